// How far a port's clocks are from where a steady tempo would put them.

import { percentile } from "../../maths/statistics.ts";
import { ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { CLOCKS_PER_BEAT } from "../../wire/midi.ts";
import { type Beat, TEMPO_CHANGE } from "./beats.ts";
import type { Tally } from "./tally.ts";

const JITTER_MS = 2;
const MOST_SAMPLES = 2000;
const MEND =
  "Give the clock a port of its own, or send it from hardware. The recorder's own jitter is in this too.";

function steadyBeats(beats: Beat[], tally: Tally): Beat[] {
  return beats.filter((beat, index) => {
    // Jitter tilts a beat's line too, so only a change between its two neighbours is one of tempo.
    const before = beats[index - 1] ?? beat;
    const after = beats[index + 1] ?? beat;
    const isSteady = Math.abs(after.clockMs / before.clockMs - 1) < 2 * TEMPO_CHANGE;

    const halfMs = CLOCKS_PER_BEAT / 2 * beat.clockMs;
    return isSteady && !tally.wasStalled(beat.atMs - halfMs, beat.atMs + halfMs);
  });
}

/** Evenly spaced, and ending with the worst. */
function chartSamples(sortedMs: number[]): number[] {
  const step = Math.ceil(sortedMs.length / MOST_SAMPLES);
  return Array.from(sortedMs)
    .filter((_, index) => (sortedMs.length - 1 - index) % step === 0)
    .map((errorMs) => Math.round(1000 * errorMs) / 1000);
}

export function judgeJitter(runs: Beat[][], tally: Tally, limitMs = JITTER_MS): Finding {
  const steady = runs.flatMap((beats) => steadyBeats(beats, tally));
  if (!steady.length) return notMeasured("its tempo is never steady for a beat");

  const unsortedMs = Float64Array.from(steady.flatMap((beat) => beat.errorsMs));
  const errorsMs = unsortedMs.sort() as unknown as number[];
  const count = errorsMs.length;
  const p99 = percentile(errorsMs, 99);
  const isOver = p99 - tally.recording.resolutionMs! / 2 > limitMs;

  return {
    status: isOver ? "fail" : "pass",
    message: `99% of ${count} clocks are within ${ms(p99)} of their place, limit ${ms(limitMs)}`,
    ...(isOver && { mend: MEND }),
    measurements: { count, p50: percentile(errorsMs, 50), p99, max: errorsMs.at(-1) },
    margin: atMost("p99", p99, limitMs, "ms"),
    chart: {
      kind: "latency",
      limitMs,
      series: [{ name: "off its place", samplesMs: chartSamples(errorsMs) }],
    },
  };
}
