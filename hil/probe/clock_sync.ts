import { indexAt } from "../../src/trace/trace.ts";

/** At the host's time `atUs`, the device's clock was ahead by between `lowUs` and `highUs`. */
interface Sample {
  atUs: number;
  lowUs: number;
  highUs: number;
}

/** Of the exchanges in this time, only the quickest is kept. */
const BUCKET_US = 50_000;
/** Drift is taken from this many buckets. */
const DRIFT_BUCKETS = 600;
/** An offset is taken from this many on each side. */
const NEAR_BUCKETS = 40;
/** Twice what a ceramic resonator is allowed; an RC oscillator can reach it. */
const MAX_DRIFT = 0.02;
/** How much the drift may change, with temperature, within the time that it is taken from. */
const WANDER = 50e-6;

/**
 * Relates a device's clock to the host's, by bounds and not by averages. The device read its clock
 * after the host had sent and before the host had the reply; that is all that is assumed, so an
 * uneven line widens the stated error and cannot make it wrong.
 */
export class ClockSync {
  #samples: Sample[] = [];
  #drift = [-MAX_DRIFT, MAX_DRIFT];

  /** How much faster the device's clock runs, as a share: the middle of its bounds, and half their width. */
  get drift(): { share: number; error: number } {
    const [low, high] = this.#drift;
    return { share: (low + high) / 2, error: Math.abs(high - low) / 2 };
  }

  add(sentUs: number, deviceUs: number, receivedUs: number, tickUs: number): void {
    const sample = {
      atUs: sentUs,
      lowUs: deviceUs - receivedUs,
      highUs: deviceUs + tickUs - sentUs,
    };
    // The reading was made at some time in between, and the offset has drifted by then.
    const slackUs = (receivedUs - sentUs) * Math.max(...this.#drift.map(Math.abs));
    sample.lowUs -= slackUs;
    sample.highUs += slackUs;

    const last = this.#samples.at(-1);
    if (last && Math.floor(last.atUs / BUCKET_US) === Math.floor(sentUs / BUCKET_US)) {
      if (sample.highUs - sample.lowUs >= last.highUs - last.lowUs) return;
      this.#samples.pop();
    } else if (last) this.#findDrift();
    this.#samples.push(sample);
  }

  /** The least and the most that the device's clock was ahead at a time of the host's. */
  offsetAt(hostUs: number): [lowUs: number, highUs: number] {
    const index = indexAt(this.#samples, hostUs);
    let lowUs = -Infinity;
    let highUs = Infinity;
    const [slowest, fastest] = this.#drift;
    const last = Math.min(this.#samples.length, index + NEAR_BUCKETS);
    for (let near = Math.max(0, index - NEAR_BUCKETS); near < last; near++) {
      const sample = this.#samples[near];
      const sinceUs = hostUs - sample.atUs;
      lowUs = Math.max(lowUs, sample.lowUs + sinceUs * (sinceUs < 0 ? fastest : slowest));
      highUs = Math.min(highUs, sample.highUs + sinceUs * (sinceUs < 0 ? slowest : fastest));
    }
    return lowUs <= highUs ? [lowUs, highUs] : [highUs, lowUs];
  }

  /** The best guess at the device's clock. */
  toDevice(hostUs: number): number {
    const [lowUs, highUs] = this.offsetAt(hostUs);
    return hostUs + (lowUs + highUs) / 2;
  }

  /** Lets go of what is no longer needed for times from `hostUs` on. */
  forgetBefore(hostUs: number): void {
    this.#samples = this.#samples.slice(
      Math.max(0, indexAt(this.#samples, hostUs) - DRIFT_BUCKETS),
    );
  }

  #findDrift(): void {
    const samples = this.#samples.slice(-DRIFT_BUCKETS);
    let low = -MAX_DRIFT;
    let high = MAX_DRIFT;
    for (const late of samples.slice(-3)) {
      for (const early of samples) {
        const spanUs = late.atUs - early.atUs;
        if (spanUs <= 0) break;
        low = Math.max(low, (late.lowUs - early.highUs) / spanUs - WANDER);
        high = Math.min(high, (late.highUs - early.lowUs) / spanUs + WANDER);
      }
    }
    this.#drift = [Math.min(low, high), Math.max(low, high)];
  }
}
