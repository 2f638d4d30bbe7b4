// What the rig and its worker tell each other. A script's loop never returns, so the worker cannot
// take messages: both sides block on shared memory, and take turns.

import type { Noise } from "../../../src/trace/plan.ts";
import type { Clue, Observation } from "../../../src/trace/trace.ts";
import type { PortName } from "./ports.ts";
import type { Wire } from "./wiring.ts";

export interface Setup {
  module: WebAssembly.Module;
  script: string;
  wires: Wire[];
  shared: SharedArrayBuffer;
}

/** Something done to the board, at a time from power-on. */
export type Event =
  | [atUs: number, kind: "contact", control: string, closed: boolean]
  | [atUs: number, kind: "wiper", control: string, counts: number, noise?: Noise | null]
  | [atUs: number, kind: "byte", port: PortName, byte: number];

export interface Order {
  /** Set on the first order after power-on: the port that carries its MIDI. */
  start?: PortName;
  events: Event[];
  untilUs: number;
  isLast: boolean;
}

export interface Report {
  /** It has not got to the order's time, because it has much to report. Order again, with no events. */
  isPartial: boolean;
  observations: Observation[];
  /** What it wrote to `usb_cdc.data`. */
  data: number[];
  clues: Clue[];
  assumptions: string[];
  used: PortName[];
  uartByteUs: number;
  /** The script needs something that the rig does not have. */
  limit?: string;
}

const TURN = 0;
const LENGTH = 1;
const PULSE = 2;
const HEAD_BYTES = 16;
export const SHARED_BYTES = 8 << 20;
/** Neither side sends more events or observations at once than this, so that they fit. */
export const MOST_ITEMS = 20_000;

/** One side's end of the shared memory. */
export class Mailbox<Out, In> {
  readonly #head: Int32Array;
  readonly #body: Uint8Array;
  readonly #own: number;

  constructor(shared: SharedArrayBuffer, side: "rig" | "worker") {
    this.#head = new Int32Array(shared, 0, HEAD_BYTES / 4);
    this.#body = new Uint8Array(shared, HEAD_BYTES);
    this.#own = Number(side === "worker");
  }

  /** A sign of life. */
  pulse(): void {
    this.#head[PULSE]++;
  }

  send(message: Out): void {
    const bytes = new TextEncoder().encode(JSON.stringify(message));
    this.#body.set(bytes);
    this.#head[LENGTH] = bytes.length;
    Atomics.store(this.#head, TURN, 1 - this.#own);
    Atomics.notify(this.#head, TURN);
  }

  /** Blocks until the other side has sent, or has shown no sign of life for a time. */
  receive(silentMs = Infinity): In | undefined {
    while (Atomics.load(this.#head, TURN) !== this.#own) {
      const pulse = Atomics.load(this.#head, PULSE);
      const woken = Atomics.wait(this.#head, TURN, 1 - this.#own, silentMs);
      if (woken === "timed-out" && pulse === Atomics.load(this.#head, PULSE)) return undefined;
    }
    return JSON.parse(new TextDecoder().decode(this.#body.slice(0, this.#head[LENGTH])));
  }
}
