// Whether a port's clock holds its tempo.

import { duration, figure } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { type Beat, median, TEMPO_CHANGE } from "./beats.ts";

const DRIFT_PERCENT = 0.1;
const LEAST_BEATS = 8;
const MOST_POINTS = 500;

/** The tempo of a stretch of beats, in its first and its last quarter. */
interface Drift {
  beats: Beat[];
  earlyBpm: number;
  lateBpm: number;
  driftPercent: number;
  /** Widened by what jitter and the step of the times leave uncertain. */
  limitPercent: number;
}

function bpmOf(beats: Beat[]): number {
  return 60_000 * (beats.length - 1) / (beats.at(-1)!.atMs - beats[0].atMs);
}

/** Stretches with no jump of tempo. The beat that has the jump in it belongs to neither. */
function splitAtJumps(beats: Beat[]): Beat[][] {
  const lengthMs = (index: number): number => beats[index + 1]?.atMs - beats[index]?.atMs;
  const jumps = [...beats.keys()].filter((index) =>
    Math.abs(lengthMs(index + 1) / lengthMs(index - 2) - 1) > TEMPO_CHANGE / 2
  );
  return [-1, ...jumps].map((jump, index) => beats.slice(jump + 1, jumps[index]));
}

function measureDrift(beats: Beat[], resolutionMs: number, wantedBpm?: number): Drift {
  const quarter = Math.max(4, Math.floor(beats.length / 4));
  const earlyBpm = bpmOf(beats.slice(0, quarter));
  const lateBpm = bpmOf(beats.slice(-quarter));
  const drift = wantedBpm
    ? Math.max(Math.abs(earlyBpm / wantedBpm - 1), Math.abs(lateBpm / wantedBpm - 1))
    : Math.abs(lateBpm / earlyBpm - 1);

  const uncertaintyMs = median(beats.map(({ errorsMs }) => Math.max(...errorsMs))) + resolutionMs;
  const quarterMs = (quarter - 1) * 60_000 / earlyBpm;
  const limitPercent = DRIFT_PERCENT + 100 * uncertaintyMs / quarterMs;

  return { beats, earlyBpm, lateBpm, driftPercent: 100 * drift, limitPercent };
}

function worseOf(a: Drift, b: Drift): Drift {
  return b.driftPercent - b.limitPercent > a.driftPercent - a.limitPercent ? b : a;
}

function tempoPoints(stretches: Beat[][]): [seconds: number, bpm: number][] {
  const stride = Math.max(4, Math.ceil(stretches.flat().length / MOST_POINTS));

  const points: [number, number][] = [];
  for (const beats of stretches) {
    for (let from = 0; from + stride < beats.length; from += stride) {
      const bpm = bpmOf(beats.slice(from, from + stride + 1));
      points.push([Math.round(beats[from].atMs) / 1000, Number(bpm.toFixed(2))]);
    }
  }
  return points;
}

function describeDrift(drift: Drift, wantedBpm?: number): string {
  const start = duration(drift.beats[0].atMs / 1000);
  const tempos = `${drift.earlyBpm.toFixed(2)} to ${drift.lateBpm.toFixed(2)} BPM`;
  const off = wantedBpm ? `, ${figure(drift.driftPercent)}% off ${wantedBpm}` : "";
  return `from ${start} on it goes from ${tempos}${off}`;
}

/** With no tempo to hold it to, a drift may be meant, and is only marginal. */
export function judgeDrift(runs: Beat[][], resolutionMs: number, wantedBpm?: number): Finding {
  const stretches = runs.flatMap(splitAtJumps).filter(({ length }) => length >= LEAST_BEATS);
  if (!stretches.length) return notMeasured("it takes eight beats at one tempo");

  const drifts = stretches.map((beats) => measureDrift(beats, resolutionMs, wantedBpm));
  const worst = drifts.reduce(worseOf);
  const { beats, earlyBpm, lateBpm, driftPercent, limitPercent } = worst;

  const isOff = driftPercent > limitPercent;
  const statusIfOff = wantedBpm ? "fail" : "marginal";
  const mend = wantedBpm
    ? "Look at the tempo that is set, and at how the sender rounds the time of a clock."
    : "If the tempo was meant to hold, say so with --bpm, and this fails.";

  return {
    status: isOff ? statusIfOff : "pass",
    message: describeDrift(worst, wantedBpm),
    ...(isOff && { mend }),
    measurements: { bpm: bpmOf(beats), earlyBpm, lateBpm, driftPercent },
    margin: atMost("drift", driftPercent, Math.round(1000 * limitPercent) / 1000, "%"),
    chart: {
      kind: "lines",
      x: "s",
      y: "BPM",
      series: [{ name: "tempo", points: tempoPoints(stretches) }],
    },
  };
}
