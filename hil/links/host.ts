import process from "node:process";
import { setImmediate } from "node:timers/promises";
import { sleepOn } from "./libc.ts";
import type { Clock } from "./link.ts";
import { NoiseMeter } from "./noise_meter.ts";

/** The longest sleep. */
const SLICE_US = 500;
/** The longest sleep while some link delivers through the event loop. */
const EVENT_SLICE_US = 50;
/** A sleep ends about this late, so the last stretch before a deadline is spent awake. */
const SPIN_US = 100;
/** While it stays awake, the event loop gets a turn this often. */
const TURN_US = 20_000;
/** An event loop that is never idle looks at its sockets only once in some 60 turns. */
const TURNS_FOR_SOCKETS = 64;

const ORIGIN_MS = performance.timeOrigin;

/** The host's clock. It is the same in every worker. */
export function nowUs(): number {
  return 1000 * (ORIGIN_MS + performance.now());
}

/** Real time, for a worker that does nothing but drive links. It sleeps its whole thread. */
export class Host implements Clock {
  readonly nowUs = nowUs;
  /** How late this thread has been, its own work included. */
  readonly noise = new NoiseMeter();
  /** Descriptors whose data ends a wait. */
  readonly descriptors: number[] = [];
  /** Some link stamps its traffic when the event loop hands it over. */
  needsEvents = false;
  /** Some such link is a socket. */
  hasSockets = false;
  /** Each stamps and keeps what has come, with no allocation, and says whether it can go on so. */
  readonly listeners: (() => boolean)[] = [];
  #lookedUs: number | undefined;
  #turnUs = 0;

  async wait(untilUs: number, isEager = false): Promise<void> {
    if (isEager && !this.needsEvents && this.listeners.length) return await this.#spin(untilUs);

    const sliceUs = this.needsEvents ? EVENT_SLICE_US : SLICE_US;
    // Windows cannot sleep for less than a millisecond.
    const sleepUs = isEager || process.platform === "win32"
      ? 0
      : Math.max(0, Math.min(sliceUs, untilUs - nowUs() - SPIN_US));

    const turns = this.hasSockets ? TURNS_FOR_SOCKETS : 1;
    for (let turn = 0; turn < turns; turn++) await setImmediate();
    if (sleepUs) sleepOn(this.descriptors, sleepUs);

    const sinceUs = this.#lookedUs;
    const atUs = nowUs();
    if (sinceUs) this.noise.note(sinceUs, atUs, Math.max(0, atUs - sinceUs - sleepUs));
    this.#lookedUs = atUs;
  }

  /** The timing loop, from one probe to the next. The event loop gets its turn just before one is due, when the last is back. */
  async #spin(untilUs: number): Promise<void> {
    const { listeners, noise } = this;
    let sinceUs = this.#lookedUs ?? nowUs();
    let canGoOn = true;
    while (canGoOn && sinceUs < untilUs - Number(sinceUs - this.#turnUs > TURN_US) * 2 * SPIN_US) {
      for (let index = 0; index < listeners.length; index++) {
        canGoOn = listeners[index]() && canGoOn;
      }
      const atUs = nowUs();
      noise.note(sinceUs, atUs, atUs - sinceUs);
      sinceUs = atUs;
    }
    this.#lookedUs = sinceUs;

    if (sinceUs - this.#turnUs <= TURN_US) return;
    await setImmediate();
    this.#turnUs = nowUs();
  }
}
