import { FULL_COUNTS, REST_COUNTS } from "../../src/maths/counts.ts";
import { mix } from "../../src/maths/random.ts";
import type { Noise } from "../../src/trace/plan.ts";

/** The noise takes a new value this often: faster than an AVR can convert. */
const NOISE_STEP_US = 4;

/** The lowest and the highest count that a position may be read as, the ends of the scale aside. */
export function readingsOf(counts: number, noise?: Noise): [low: number, high: number] {
  const spread = noise?.counts ?? 0;
  const low = Math.ceil(counts - spread);
  const high = Math.floor(counts + spread);
  return high < low ? [Math.round(counts), Math.round(counts)] : [low, high];
}

/** A pot's wiper. Its noise depends on the time alone, so reading it does not disturb it. */
export class Wiper {
  counts = REST_COUNTS;
  noise?: Noise;

  /** What a 10-bit converter reads at a time. */
  read(atUs: number): number {
    const [low, high] = readingsOf(this.counts, this.noise);
    const draw = high > low ? mix(this.noise!.seed, Math.floor(atUs / NOISE_STEP_US)) : 0;
    return Math.min(FULL_COUNTS, Math.max(0, low + draw % (high - low + 1)));
  }
}
