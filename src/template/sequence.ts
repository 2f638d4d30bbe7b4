// Comparing two orders of the same things, in n log n.

import { firstWhere } from "../maths/ordered.ts";

/** Counts marks below a place, as marks come and go: a Fenwick tree. */
export class Marks {
  readonly #sums: Int32Array;

  constructor(places: number) {
    this.#sums = new Int32Array(places + 1);
  }

  add(place: number, count: number): void {
    for (let at = place + 1; at < this.#sums.length; at += at & -at) this.#sums[at] += count;
  }

  below(place: number): number {
    let sum = 0;
    for (let at = place; at > 0; at -= at & -at) sum += this.#sums[at];
    return sum;
  }
}

export function placesOf<T>(order: readonly T[]): Map<T, number> {
  return new Map(order.map((each, place) => [each, place]));
}

/** How many pairs are the other way round in the second order. */
export function turnedPairs<T>(a: readonly T[], b: readonly T[]): number {
  const places = placesOf(a);
  const seen = new Marks(a.length);
  return b.reduce((turned, each, count) => {
    seen.add(places.get(each)!, 1);
    return turned + count - seen.below(places.get(each)!);
  }, 0);
}

/** The most things that two lists have in the same order: those that were not moved. */
export function unmoved<T>(a: readonly T[], b: readonly T[]): Set<T> {
  type Link = { thing: T; place: number; before: Link | undefined };
  const places = placesOf(a);
  const ends: Link[] = [];
  for (const thing of b) {
    const place = places.get(thing);
    if (place === undefined) continue;
    const length = firstWhere(ends.length, (i) => ends[i].place > place);
    ends[length] = { thing, place, before: ends[length - 1] };
  }
  const kept = new Set<T>();
  for (let link = ends.at(-1); link; link = link.before) kept.add(link.thing);
  return kept;
}

/**
 * Puts things into a list, each after what it follows in another. It looks past what the two
 * lists have in different places, so that a newcomer does not go along with a neighbour that moved.
 */
export function weave<T>(
  list: readonly T[],
  other: readonly T[],
  isWanted: (thing: T) => boolean,
): T[] {
  const anchors = unmoved(list, other);
  const after = new Map<T | undefined, T[]>([[undefined, []]]);
  let anchor: T | undefined;
  for (const thing of other) {
    if (anchors.has(thing)) after.set(anchor = thing, []);
    else if (isWanted(thing)) after.get(anchor)!.push(thing);
  }
  return after.get(undefined)!.concat(
    list.flatMap((thing) => [thing].concat(after.get(thing) ?? [])),
  );
}
