import { percentile, round3 } from "../../maths/statistics.ts";
import { ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { stallsIn, type Trace } from "../../trace/trace.ts";

/** A rig that is unsure by more than this share of a limit cannot be said to have come close to it. */
const COARSE = 0.25;
const MOSTLY = 0.8;

/** The least and the most that a figure can truly be. On a simulated rig they are the same. */
export interface Bounds {
  lowMs: number;
  highMs: number;
}

/** How much of a probe's time the rig was stalled for. */
function stalledUs({ trace, atUs, latencyMs = 0 }: Probe): number {
  const untilUs = atUs + 1000 * latencyMs;
  return stallsIn(trace, atUs, untilUs).reduce((sum, stall) => {
    const overlapUs = Math.min(stall.untilUs, untilUs) - Math.max(stall.atUs, atUs);
    return sum + Math.min(overlapUs, stall.heldUs ?? Infinity);
  }, 0);
}

function boundsOf(probe: Probe): Bounds {
  const { trace, latencyMs } = probe;
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};
  return {
    lowMs: round3(Math.max(0, latencyMs! - (overUs + stalledUs(probe)) / 1000)),
    highMs: round3(latencyMs! + underUs / 1000),
  };
}

function answered(probes: readonly Probe[]): Bounds[] {
  return probes.filter(({ latencyMs }) => latencyMs !== undefined).map(boundsOf);
}

/** A percentile of some latencies, once the rig's own error and stalls are allowed for. */
export function percentileBounds(probes: readonly Probe[], percent: number): Bounds {
  const all = answered(probes);
  const at = (values: number[]): number => percentile(values.sort((a, b) => a - b), percent) ?? 0;
  return { lowMs: at(all.map(({ lowMs }) => lowMs)), highMs: at(all.map(({ highMs }) => highMs)) };
}

/** A JACK cycle that runs late keeps its time, so an answer dated within a stall may be from its end. */
function mayReadShort({ trace, atUs, latencyMs = 0 }: Probe): boolean {
  const answerUs = atUs + 1000 * latencyMs;
  return stallsIn(trace, answerUs, answerUs + 1).some(({ heldUs }) => heldUs === undefined);
}

/** The jitter that cannot be the rig's. */
export function sureJitterMs(probes: readonly Probe[]): number {
  const sure = probes.filter((probe) => !mayReadShort(probe));
  return percentileBounds(sure, 100).lowMs - percentileBounds(sure, 0).highMs;
}

/** The finding for a figure that may lie on either side of its limit, or `undefined` if it does not. */
export function tooClose(
  { lowMs, highMs }: Bounds,
  limitMs: number,
): { status: Finding["status"]; more: string; mend: string } | undefined {
  if (lowMs > limitMs || highMs <= limitMs) return undefined;

  const between = `the rig can only place it between ${ms(lowMs)} and ${ms(highMs)}`;
  const mend = "Measure more finely: a jig, a shorter JACK period, or a host with less to do.";
  return highMs - lowMs > COARSE * limitMs
    ? { status: "skip", more: `; not judged: ${between}`, mend }
    : { status: "marginal", more: `; too close to call: ${between}`, mend };
}

/** How much too long the rig says that a latency may read, stalls aside. Simulated ones say nothing. */
export function uncertaintyMs(probes: readonly Probe[]): number | undefined {
  const overUs = probes.reduce((most, { trace }) => Math.max(most, trace.doubt?.overUs ?? -1), -1);
  return overUs < 0 ? undefined : overUs / 1000;
}

/**
 * Sets aside the samples that are over a limit only because the rig stalled in them: they measured
 * the rig. If there are many, none is, and the doubt shows in the verdict.
 */
export function withoutStalled<P extends Probe>(probes: P[], limitMs: number): P[] {
  const kept = probes.filter((probe) => {
    const { latencyMs = 0 } = probe;
    return latencyMs <= limitMs || latencyMs - stalledUs(probe) / 1000 > limitMs;
  });
  return kept.length >= MOSTLY * probes.length ? kept : probes;
}

/** One timed stimulus. */
export interface Probe {
  trace: Trace;
  atUs: number;
  /** When the next one came. */
  untilUs: number;
  /** Missing if it was not answered by then. */
  latencyMs?: number;
}
