// Cuts a port's MIDI clock into beats, and finds where it broke off.

import { percentile } from "../../maths/statistics.ts";
import { CLOCKS_PER_BEAT } from "../../wire/midi.ts";
import type { Span } from "./tally.ts";

/** A beat this much unlike its neighbour, as a share, is a change of tempo. */
export const TEMPO_CHANGE = 0.015;

/** A straight line through the clocks of one beat. */
export interface Beat {
  /** Its middle. */
  atMs: number;
  /** From one clock to the next. */
  clockMs: number;
  /** How far each clock is off the line. */
  errorsMs: number[];
}

export interface ClockRuns {
  /** Beats that follow one another with no break. None is empty. */
  runs: Beat[][];
  /** The breaks that no Start, Continue or Stop explains. */
  gaps: Span[];
}

export function median(values: number[]): number {
  return percentile(values.toSorted((a, b) => a - b), 50);
}

/** By least squares. */
function fitBeat(clocksMs: number[]): Beat {
  const middle = (CLOCKS_PER_BEAT - 1) / 2;
  const meanMs = clocksMs.reduce((sum, atMs) => sum + atMs, 0) / CLOCKS_PER_BEAT;

  const products = clocksMs.reduce((sum, atMs, index) => {
    return sum + (index - middle) * (atMs - meanMs);
  }, 0);
  const squares = CLOCKS_PER_BEAT * (CLOCKS_PER_BEAT ** 2 - 1) / 12;
  const clockMs = products / squares;

  const errorsMs = clocksMs.map((atMs, index) =>
    Math.abs(atMs - meanMs - (index - middle) * clockMs)
  );
  return { atMs: meanMs, clockMs, errorsMs };
}

/** The usual time between clocks, over the nine from an index on. */
function periodMsFrom(clocksMs: number[], at: number): number {
  const periodsMs = Array.from(
    { length: 9 },
    (_, index) => (clocksMs[at + index + 1] - clocksMs[at + index - 1]) / 2,
  );
  return median(periodsMs.filter(Number.isFinite));
}

/** A late clock that the next ones make up for is jitter, and no gap. */
function isGapBefore(clocksMs: number[], at: number): boolean {
  const beforeMs = periodMsFrom(clocksMs, at - 11);
  const afterMs = periodMsFrom(clocksMs, at + 1);
  const periodMs = Math.max(beforeMs, afterMs ?? 0);

  const delaysMs = [0, 1, 2, 3].map((ahead) =>
    clocksMs[at + ahead] - clocksMs[at - 1] - (ahead + 1) * periodMs
  );
  return Math.min(...delaysMs.filter(Number.isFinite)) > 0.6 * periodMs;
}

/** @param clocksMs with NaN at a Start, a Continue or a Stop. */
export function clockRuns(clocksMs: number[]): ClockRuns {
  const runs: Beat[][] = [[]];
  const gaps: Span[] = [];
  let beatStart = 0;
  let usualMs = 0;

  for (let at = 1; at < clocksMs.length; at++) {
    const sinceMs = clocksMs[at] - clocksMs[at - 1];
    const isGap = sinceMs > 1.5 * usualMs && isGapBefore(clocksMs, at);
    if (isGap) gaps.push({ fromMs: clocksMs[at - 1], toMs: clocksMs[at] });

    if (isGap || Number.isNaN(sinceMs)) {
      beatStart = at;
      if (runs.at(-1)!.length) runs.push([]);
      continue;
    }

    usualMs += (sinceMs - usualMs) / 8;
    if (at - beatStart === CLOCKS_PER_BEAT) {
      runs.at(-1)!.push(fitBeat(clocksMs.slice(beatStart, at)));
      beatStart = at;
    }
  }
  return { runs: runs.filter(({ length }) => length), gaps };
}
