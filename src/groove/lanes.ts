// Notes along a lane, such as one key of one channel. Times are in beats.

import { groupBy } from "../maths/ordered.ts";
import type { Sent } from "./align.ts";
import { modulo } from "./grid.ts";
import type { GrooveSettings } from "./settings.ts";

/** From a beat to its place on the line that a lane's loop has been opened into. */
export type InLine = (lane: number, beat: number) => number;

/** The notes that share some time with another of their lane. */
export function overlappingNotes<N extends { lane: number }>(
  notes: N[],
  spanOf: (note: N) => [from: number, to: number],
): Set<N> {
  const spans = notes.map((note) => ({ note, span: spanOf(note) }));
  spans.sort((a, b) => a.span[0] - b.span[0]);

  const found = new Set<N>();
  const lastToEnd = new Map<number, { note: N; to: number }>();
  for (const { note, span: [from, to] } of spans) {
    const other = lastToEnd.get(note.lane);
    if (other && from < other.to) found.add(other.note).add(note);
    if (!other || to > other.to) lastToEnd.set(note.lane, { note, to });
  }
  return found;
}

function middleOfWidestGap(notes: Sent[], loop: number, origin: number): number {
  const places = notes.map(({ expected }) => modulo(expected - origin, loop)).sort((a, b) => a - b);
  const gaps = places.map((at, i) => ({ at, width: (places[i + 1] ?? places[0] + loop) - at }));
  const { at, width } = gaps.reduce((a, b) => b.width > a.width ? b : a);
  return modulo(at + width / 2, loop);
}

/**
 * A loop is a circle, on which a note just before the end is next to one at the start. For each lane
 * this opens it where it is emptiest.
 */
export function openLoop(sent: Sent[], { loop, origin = 0 }: GrooveSettings): InLine {
  if (loop === undefined) return (_, beat) => beat;

  const cuts = new Map<number, number>();
  for (const [lane, own] of groupBy(sent, ({ lane }) => lane)) {
    cuts.set(lane, middleOfWidestGap(own, loop, origin));
  }

  return (lane, beat) =>
    beat >= origin && modulo(beat - origin, loop) >= cuts.get(lane)! ? beat - loop : beat;
}
