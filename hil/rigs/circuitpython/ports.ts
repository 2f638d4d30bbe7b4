import { encodeMessage } from "../../../src/wire/midi_encoder.ts";
import { MidiParser } from "../../../src/wire/midi_parser.ts";

/** The ports that a script can use, by the numbers that the stand-in modules give them. */
export const PORTS = ["usb", "uart", "data"] as const;

export type PortName = typeof PORTS[number];

/** One of a board's byte streams. */
export class Port {
  /** It was opened, read or written. */
  isUsed = false;
  /** On a UART: a byte's time, and the bytes that it holds. USB is held back by its host, and loses none. */
  byteUs = 0;
  capacity = Infinity;
  lost = 0;
  #waiting: number[] = [];
  #taken = 0;
  #freeUs = 0;
  readonly #parser: MidiParser | undefined;

  constructor(name: PortName, readonly send: (byte: number, atUs: number) => void) {
    if (name === "usb") this.#parser = new MidiParser();
    if (name === "uart") this.capacity = 0;
  }

  get count(): number {
    return this.#waiting.length - this.#taken;
  }

  /** USB MIDI carries whole messages, each with its status byte. */
  arrive(byte: number): void {
    const bytes =
      this.#parser?.push([byte]).flatMap(({ message }) =>
        message.kind === "malformed" ? [] : encodeMessage(message)
      ) ?? [byte];
    for (const each of bytes) {
      if (this.count < this.capacity) this.#waiting.push(each);
      else if (this.capacity) this.lost++;
    }
  }

  read(into: Uint8Array): number {
    this.isUsed = true;
    const count = Math.min(into.length, this.count);
    for (let index = 0; index < count; index++) into[index] = this.#waiting[this.#taken++];
    if (count && this.count === 0) [this.#waiting, this.#taken] = [[], 0];
    return count;
  }

  /** Gives the time at which the last byte has left. */
  write(bytes: Uint8Array, atUs: number): number {
    this.isUsed = true;
    for (const byte of bytes) {
      this.send(byte, this.#freeUs = Math.max(this.#freeUs, atUs) + this.byteUs);
    }
    return this.#freeUs;
  }
}
