import { END_OF_SYSEX, type MidiMessage, REALTIME, SYSEX } from "./midi.ts";

function within(name: string, value: number, low: number, high: number): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new RangeError(`${name} must be a whole number from ${low} to ${high}, not ${value}`);
}

const seven = (name: string, value: number): number => within(name, value, 0, 127);

/** Splits a 14-bit value into its coarse and fine bytes. @throws {RangeError} */
export function split14(name: string, value: number): [msb: number, lsb: number] {
  return [within(name, value, 0, 16383) >> 7, value & 0x7f];
}

/**
 * The bytes of one message, status byte included.
 *
 * @throws {RangeError} if a field does not fit its bytes.
 * @example
 * ```ts
 * encodeMessage({ kind: "cc", channel: 1, controller: 20, value: 127 }); // B0 14 7F
 * ```
 */
export function encodeMessage(message: MidiMessage): number[] {
  const channel = "channel" in message ? within("channel", message.channel, 1, 16) - 1 : 0;
  switch (message.kind) {
    case "note-off":
    case "note-on": {
      const status = message.kind === "note-on" ? 0x90 : 0x80;
      return [status | channel, seven("note", message.note), seven("velocity", message.velocity)];
    }
    case "key-pressure":
      return [0xa0 | channel, seven("note", message.note), seven("value", message.value)];
    case "cc":
      return [
        0xb0 | channel,
        seven("controller", message.controller),
        seven("value", message.value),
      ];
    case "program":
      return [0xc0 | channel, seven("program", message.program)];
    case "channel-pressure":
      return [0xd0 | channel, seven("value", message.value)];
    case "pitch-bend":
      return [0xe0 | channel, ...split14("value", message.value).reverse()];
    case "sysex":
      return [SYSEX, ...message.data.map((byte) => seven("a SysEx byte", byte)), END_OF_SYSEX];
    case "time-code":
      return [0xf1, seven("value", message.value)];
    case "song-position":
      return [0xf2, ...split14("value", message.value).reverse()];
    case "song-select":
      return [0xf3, seven("value", message.value)];
    case "tune-request":
      return [0xf6];
    case "realtime":
      return [REALTIME[message.name]];
  }
}

/** Options for {@link MidiEncoder}. */
export interface MidiEncoderOptions {
  /** Leave out a status byte that repeats the one in force. Off by default. */
  runningStatus?: boolean;
}

/** Encodes the messages of one stream, in order. */
export class MidiEncoder {
  readonly #runningStatus: boolean;
  #status = 0;

  constructor(options: MidiEncoderOptions = {}) {
    this.#runningStatus = options.runningStatus ?? false;
  }

  /** @throws {RangeError} if a field does not fit its bytes. */
  encode(message: MidiMessage): number[] {
    const bytes = encodeMessage(message);
    if (message.kind === "realtime") return bytes;
    const repeats = bytes[0] === this.#status;
    this.#status = bytes[0] < SYSEX ? bytes[0] : 0;
    return repeats && this.#runningStatus ? bytes.slice(1) : bytes;
  }
}
