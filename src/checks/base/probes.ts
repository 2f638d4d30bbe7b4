import { round3, summarise, type Summary } from "../../maths/statistics.ts";
import type { Finding } from "../../result/finding.ts";
import type { Chart } from "../../result/result.ts";
import { isHarmful, stallsIn } from "../../trace/trace.ts";
import type { Playing } from "./check.ts";
import { percentileBounds, type Probe, withoutStalled } from "./uncertainty.ts";

/** A pace at which an answer that has not come is not going to. */
const PATIENT_MS = 400;
/** With outliers near the limit, p99 is taken from this many times the probes. */
const CLOSER_LOOK = 4;

export function latenciesOf(probes: readonly Probe[]): number[] {
  return probes.flatMap(({ latencyMs }) => latencyMs === undefined ? [] : [round3(latencyMs)]);
}

export function summaryOf(probes: readonly Probe[]): Summary {
  const latencies = latenciesOf(probes);
  return summarise(latencies, probes.length - latencies.length);
}

/** Whether a stall in a probe, or just before it, could have pushed two of them together. */
function metAStall({ trace, atUs, untilUs }: Probe): boolean {
  const spanUs = untilUs - atUs;
  return stallsIn(trace, atUs - 2 * spanUs, untilUs).some(isHarmful);
}

/** Whether a few probes stand far out, so that luck would decide which side of the limit p99 is. */
function hasOutliers(probes: readonly Probe[], limitMs: number): boolean {
  const usualMs = percentileBounds(probes, 95).lowMs;
  const worstMs = percentileBounds(probes, 100).lowMs;
  return summaryOf(probes).lost === 0 && usualMs <= limitMs &&
    worstMs > Math.max(limitMs / 2, 2 * usualMs);
}

/**
 * Takes a series of probes, and takes more where the first series cannot be trusted: more slowly
 * if any went unanswered, to tell late from lost; and more of them if there were rare outliers.
 *
 * @returns the probes, how many a faster series lost before them, and how many a stall spoilt.
 */
export function* takeProbes<P extends Probe>(
  paceMs: number,
  limitMs: number,
  series: (paceMs: number) => Playing<P[]>,
): Playing<{ probes: P[]; lostAtPace: number; stalled: number }> {
  let probes: P[] = [];
  let lostAtPace = 0;
  let stalled = 0;

  for (let taken = 0; taken < CLOSER_LOOK; taken++) {
    if (taken > 0 && !hasOutliers(probes, limitMs)) break;

    let more = yield* series(paceMs);
    if (paceMs < PATIENT_MS && summaryOf(more).lost) {
      lostAtPace = more.filter((each) => each.latencyMs === undefined && !metAStall(each)).length;
      paceMs = PATIENT_MS;
      more = yield* series(paceMs);
    }

    const kept = withoutStalled(more, limitMs);
    stalled += more.length - kept.length;
    probes = [...probes, ...kept];
  }
  return { probes, lostAtPace, stalled };
}

/** Evidence for the first probe that was lost, or else the slowest. */
export function worstProbe(probes: readonly Probe[]): Finding["evidence"] {
  const slowness = ({ latencyMs }: Probe): number => latencyMs ?? Infinity;
  const { trace, atUs, untilUs, latencyMs } = probes.reduce((a, b) =>
    slowness(b) > slowness(a) ? b : a
  );
  const toUs = latencyMs === undefined ? untilUs : atUs + 1200 * latencyMs + 2000;
  return { trace, markUs: atUs, fromUs: atUs - 2000 - (toUs - atUs) / 10, toUs };
}

export function latencyChart(limitMs: number, series: Record<string, readonly Probe[]>): Chart {
  return {
    kind: "latency",
    limitMs,
    series: Object.entries(series)
      .map(([name, probes]) => ({ name, samplesMs: latenciesOf(probes) }))
      .filter(({ samplesMs }) => samplesMs.length),
  };
}
