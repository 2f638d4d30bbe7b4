/**
 * Scrambles two integers into one of 32 bits. Stored seeds depend on it: a change here changes
 * every measurement that anyone has recorded.
 */
export function mix(a: number, b: number): number {
  let x = Math.imul(a ^ (a >>> 15), 0x2c1b3c6d) + Math.imul(b, 0x9e3779b9) | 0;
  x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}

/** Seeds are whole numbers from 0 to this. */
export const MAX_SEED = 2 ** 32 - 1;

/** A seeded stream of numbers. Streams with different labels do not affect one another. */
export class Random {
  readonly #key: number;
  #drawn = 0;

  constructor(seed: number, label = "") {
    this.#key = [...label].reduce((key, letter) => mix(key, letter.codePointAt(0)!), mix(seed, 1));
  }

  /** A seed for another stream or a part. */
  seed(): number {
    return mix(this.#key, ++this.#drawn);
  }

  /** A number from `low` up to, but not at, `high`. */
  between(low: number, high: number): number {
    return low + (high - low) * this.seed() / 2 ** 32;
  }

  /** A whole number from `low` to `high`, both included. */
  integer(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    return items.map((item) => ({ item, key: this.seed() }))
      .sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  }
}
