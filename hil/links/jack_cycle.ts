import { nowUs } from "./host.ts";
import { libjack } from "./libjack.ts";
import type { SharedQueue } from "./shared_queue.ts";

/**
 * What a client puts in its queue, each followed by its numbers. `received` and `sent`: the time,
 * the length, the bytes. `cycle`: when it was due, when it ran, how late it began, when it ends.
 * `xrun`: from when to when. `unplugged` and `stopped`: none.
 */
export const RECORD = {
  received: 0,
  sent: 1,
  cycle: 2,
  xrun: 3,
  unplugged: 4,
  stopped: 5,
} as const;

/** The share of a cycle's lateness that is put down to drift. */
const FOLLOW = 0.02;
/** The most of its lateness that counts. */
const FOLLOW_US = 200;
const SLIP_CYCLES = 3;

/** A JACK client's work in each cycle. Events are placed and stamped to the frame, as in C. */
export class JackCycle {
  /** In order of time. */
  readonly outgoing: { atUs: number; bytes: Uint8Array<ArrayBuffer> }[] = [];
  readonly #jack = libjack();
  readonly #client: Deno.PointerObject;
  readonly #ports: Deno.PointerValue[];
  readonly #queue: SharedQueue;
  readonly #frameUs: number;
  /** A `jack_midi_event_t`: the frame, the size, and where the bytes are. */
  readonly #event = new DataView(new ArrayBuffer(24));
  #periodUs = 0;
  #endUs = 0;
  #slipUs = 0;
  #lateCycles = 0;

  constructor(
    client: Deno.PointerObject,
    input: Deno.PointerValue,
    output: Deno.PointerValue,
    queue: SharedQueue,
  ) {
    this.#client = client;
    this.#ports = [input, output];
    this.#queue = queue;
    this.#frameUs = 1e6 / this.#jack.jack_get_sample_rate(client);
  }

  run(frames: number): void {
    // In this order, being put off the processor between the two can only make it seem late.
    const sinceUs = this.#jack.jack_frames_since_cycle_start(this.#client) * this.#frameUs;
    const atUs = nowUs();
    const dueUs = this.#endUs;
    const periodUs = frames * this.#frameUs;
    this.#periodUs = periodUs;

    // Cycles follow one another exactly, however unevenly their threads wake. Only when several in
    // a row are late has the server slipped, and then by the least of that.
    const offUs = atUs - sinceUs - dueUs;
    this.#slipUs = this.#lateCycles ? Math.min(this.#slipUs, offUs) : offUs;
    this.#lateCycles = offUs > FOLLOW_US ? this.#lateCycles + 1 : 0;
    const hasSlipped = !dueUs || this.#lateCycles === SLIP_CYCLES;
    if (hasSlipped) this.#lateCycles = 0;
    const startUs = dueUs + (hasSlipped ? this.#slipUs : FOLLOW * Math.min(offUs, FOLLOW_US));
    this.#endUs = startUs + periodUs;

    this.#receive(frames, startUs);
    this.#send(frames, startUs);
    this.note(RECORD.cycle, dueUs || atUs, atUs, dueUs && Math.max(0, offUs), this.#endUs);
  }

  noteXrun(): void {
    this.note(
      RECORD.xrun,
      Math.min(this.#endUs || Infinity, nowUs()) - 2 * this.#periodUs,
      nowUs(),
    );
  }

  note(...record: number[]): void {
    for (const number of record) this.#queue.put(number);
    this.#queue.publish();
  }

  #noteBytes(kind: number, atUs: number, bytes: Uint8Array): void {
    const queue = this.#queue;
    queue.put(kind);
    queue.put(atUs);
    queue.put(bytes.length);
    for (const byte of bytes) queue.put(byte);
  }

  #receive(frames: number, startUs: number): void {
    const jack = this.#jack;
    const event = this.#event;
    const buffer = jack.jack_port_get_buffer(this.#ports[0], frames);
    for (let index = 0, count = jack.jack_midi_get_event_count(buffer); index < count; index++) {
      jack.jack_midi_event_get(event, buffer, index);
      const data = Deno.UnsafePointer.create(event.getBigUint64(16, true));
      if (!data) continue;
      const bytes = new Uint8Array(event.getUint32(8, true));
      Deno.UnsafePointerView.copyInto(data, bytes);
      this.#noteBytes(RECORD.received, startUs + event.getUint32(0, true) * this.#frameUs, bytes);
    }
  }

  #send(frames: number, startUs: number): void {
    const jack = this.#jack;
    const outgoing = this.outgoing;
    const buffer = jack.jack_port_get_buffer(this.#ports[1], frames);
    jack.jack_midi_clear_buffer(buffer);
    for (let frame = 0, written = 0; outgoing.length && outgoing[0].atUs < this.#endUs; written++) {
      const { atUs, bytes } = outgoing[0];
      frame = Math.min(frames - 1, Math.max(frame, Math.ceil((atUs - startUs) / this.#frameUs)));
      const isRefused = jack.jack_midi_event_write(buffer, frame, bytes, BigInt(bytes.length));
      // What a full buffer refuses waits for the next cycle; what an empty one refuses is dropped.
      if (isRefused && written) return;
      outgoing.shift();
      if (!isRefused) this.#noteBytes(RECORD.sent, startUs + frame * this.#frameUs, bytes);
    }
  }
}
