import { FULL_COUNTS, type Noise, REST_COUNTS } from "../../src/trace/plan.ts";
import { mix } from "../../src/trace/random.ts";

/** The noise takes a new value this often: faster than an AVR can convert. */
const NOISE_STEP_US = 4;

/** A pot's wiper. Its noise depends on the time alone, so reading it does not disturb it. */
export class Wiper {
  counts = REST_COUNTS;
  noise?: Noise;

  /** What a 10-bit converter reads at a time. */
  read(atUs: number): number {
    let reading = Math.round(this.counts);
    if (this.noise) {
      const low = Math.ceil(this.counts - this.noise.counts);
      const choices = Math.floor(this.counts + this.noise.counts) - low + 1;
      const draw = mix(this.noise.seed, Math.floor(atUs / NOISE_STEP_US));
      if (choices > 0) reading = low + draw % choices;
    }
    return Math.min(FULL_COUNTS, Math.max(0, reading));
  }
}
