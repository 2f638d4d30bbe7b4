import { firstWhere, groupBy } from "../maths/ordered.ts";

/** A note that went in. Times are in beats; notes pair only within a lane, such as a key of a channel. */
export interface Sent {
  lane: number;
  played: number;
  expected: number;
  velocity: number;
}

/** A note that came out. */
export interface Heard {
  lane: number;
  actual: number;
  velocity: number;
}

/** No more notes of a lane than this, on each side, are tried as a note's partner. */
const CANDIDATES = 12;

/** A pairing, and the best one before it. */
interface Chain {
  score: number;
  sent: number;
  heard: number;
  before: Chain | undefined;
}

/** What it adds to a pairing's score to take two notes for the same one. */
function pairScore(sent: Sent, heard: Heard, reach: number, tolerance: number): number {
  const fromExpected = Math.abs(heard.actual - sent.expected);
  const fromPlayed = Math.abs(heard.actual - sent.played);
  const timeBonus = fromExpected <= tolerance ? 0.5 : 0;
  const velocityBonus = heard.velocity === sent.velocity ? 0.2 : 0;

  const reward = reach * (1 + timeBonus + velocityBonus);
  return reward - 0.9 * Math.min(fromExpected, fromPlayed) - 0.05 * fromExpected;
}

/** The best pairing of one lane in which no two pairs cross. It takes time in line with the notes. */
function alignLane(
  sent: Sent[],
  heard: Heard[],
  reach: number,
  tolerance: number,
): Chain | undefined {
  /** For each count of heard notes up to `known`: the best pairing that uses no later one. */
  const best: (Chain | undefined)[] = [undefined];
  let known = 0;
  let low = 0;
  const firstHeardFrom = (beat: number): number =>
    firstWhere(heard.length, (i) => heard[i].actual >= beat);

  sent.forEach((note, index) => {
    // In a pile of notes at one time, the search goes on from where the last pair was made.
    const next = (best[known]?.heard ?? -1) + 1;
    const centre = Math.max(next, firstHeardFrom(note.expected - tolerance));
    low = Math.max(low, firstHeardFrom(note.expected - reach), centre - CANDIDATES);
    const high = Math.min(firstHeardFrom(note.expected + reach), centre + CANDIDATES);

    for (; known < high; known++) best[known + 1] = best[known];

    for (let at = high - 1; at >= low; at--) {
      const score = (best[at]?.score ?? 0) + pairScore(note, heard[at], reach, tolerance);
      if (score > (best[at + 1]?.score ?? 0)) {
        best[at + 1] = { score, sent: index, heard: at, before: best[at] };
      }
    }

    for (let at = low; at < known; at++) {
      if ((best[at]?.score ?? 0) >= (best[at + 1]?.score ?? 0) - 1e-9) best[at + 1] = best[at];
    }
  });
  return best[known];
}

/**
 * Finds which note became which, so that one lost or added note does not put all the later ones off.
 *
 * @param reach how far from its expected place a note is still taken for the same one, in beats.
 * @param inLine where a beat counts as being, for a loop.
 */
export function align<S extends Sent, H extends Heard>(
  sent: S[],
  heard: H[],
  reach: number,
  tolerance: number,
  inLine?: (lane: number, beat: number) => number,
): Map<S, H> {
  if (inLine) {
    const own = sent.map((note) => ({
      ...note,
      of: note,
      played: inLine(note.lane, note.played),
      expected: inLine(note.lane, note.expected),
    }));
    const theirs = heard.map((note) => ({
      ...note,
      of: note,
      actual: inLine(note.lane, note.actual),
    }));
    return new Map([...align(own, theirs, reach, tolerance)].map(([a, b]) => [a.of, b.of]));
  }

  const pairs = new Map<S, H>();
  const heardLanes = groupBy(heard, ({ lane }) => lane);
  for (const [lane, own] of groupBy(sent, ({ lane }) => lane)) {
    own.sort((a, b) => a.expected - b.expected || a.played - b.played);
    const theirs = heardLanes.get(lane)?.sort((a, b) => a.actual - b.actual) ?? [];
    for (let link = alignLane(own, theirs, reach, tolerance); link; link = link.before) {
      pairs.set(own[link.sent], theirs[link.heard]);
    }
  }
  return pairs;
}

/** How many pairs are within the tolerance. */
function hits(pairs: Map<Sent, Heard>, tolerance: number): number {
  return [...pairs].filter(([{ expected }, { actual }]) => Math.abs(actual - expected) <= tolerance)
    .length;
}

/** A whole number of steps by which all that was heard is shifted, as by a count-in, if that explains it. */
export function commonShift(
  sent: Sent[],
  heard: Heard[],
  step: number,
  tolerance: number,
): number | undefined {
  const earliest = (times: number[]): number => times.reduce((a, b) => Math.min(a, b), Infinity);
  const apart = earliest(heard.map(({ actual }) => actual)) -
    earliest(sent.map(({ expected }) => expected));
  const shift = step * Math.round(apart / step);
  if (!shift || !Number.isFinite(shift) || sent.length < 4 || heard.length > 1.1 * sent.length) {
    return undefined;
  }

  const shifted = heard.map((note) => ({ ...note, actual: note.actual - shift }));
  const asItIs = hits(align(sent, heard, step, tolerance), tolerance);
  const ifShifted = hits(align(sent, shifted, step, tolerance), tolerance);
  return ifShifted > asItIs && ifShifted >= 0.9 * sent.length ? shift : undefined;
}
