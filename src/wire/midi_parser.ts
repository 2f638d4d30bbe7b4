import { END_OF_SYSEX, type MidiMessage, REALTIME, type RealtimeName, SYSEX } from "./midi.ts";

/** Bytes that make no message. */
export interface Malformed {
  kind: "malformed";
  /**
   * `stray-data`: a data byte with no status. `truncated`: a status or the end came too early.
   * `stray-end`: F7 outside SysEx. `undefined-status`: F4, F5, F9 or FD. `oversized`: SysEx past
   * {@link MAX_SYSEX_BYTES}.
   */
  problem: "stray-data" | "truncated" | "stray-end" | "undefined-status" | "oversized";
}

/** A message or a fault, with the bytes that it was made from. */
export interface Parsed {
  message: MidiMessage | Malformed;
  /** As on the wire: no status byte under running status, and no real-time bytes from within. */
  bytes: number[];
  /** The place of its first byte in the stream. */
  offset: number;
}

/** The longest SysEx that is kept. Of a longer one, the rest is dropped up to the next status. */
export const MAX_SYSEX_BYTES = 1 << 20;

const REALTIME_NAMES = new Map<number, RealtimeName>(
  Object.entries(REALTIME).map(([name, byte]) => [byte, name as RealtimeName]),
);

function dataLength(status: number): number {
  if (status < SYSEX) return (status & 0xe0) === 0xc0 ? 1 : 2;
  if (status === 0xf2) return 2;
  return status === 0xf6 ? 0 : 1;
}

function decode(status: number, [a, b]: number[]): MidiMessage {
  const channel = (status & 0x0f) + 1;
  switch (status < SYSEX ? status & 0xf0 : status) {
    case 0x80:
      return { kind: "note-off", channel, note: a, velocity: b };
    case 0x90:
      return { kind: "note-on", channel, note: a, velocity: b };
    case 0xa0:
      return { kind: "key-pressure", channel, note: a, value: b };
    case 0xb0:
      return { kind: "cc", channel, controller: a, value: b };
    case 0xc0:
      return { kind: "program", channel, program: a };
    case 0xd0:
      return { kind: "channel-pressure", channel, value: a };
    case 0xe0:
      return { kind: "pitch-bend", channel, value: a | b << 7 };
    case 0xf1:
      return { kind: "time-code", value: a };
    case 0xf2:
      return { kind: "song-position", value: a | b << 7 };
    case 0xf3:
      return { kind: "song-select", value: a };
    default:
      return { kind: "tune-request" };
  }
}

/**
 * Parses a MIDI 1.0 byte stream, however it is split. It never throws: bytes that make no message
 * come back as {@link Malformed}, and the next status byte puts it right.
 *
 * @example
 * ```ts
 * const parser = new MidiParser();
 * parser.push([0xb0, 20, 0xf8, 127, 20, 0]); // clock, CC 20 = 127, CC 20 = 0
 * parser.end(); // what was left unfinished: nothing
 * ```
 */
export class MidiParser {
  /** An ordinary field, so that it is saved with an emulated machine. */
  private readonly parsing = {
    /** The status in force, or 0. */
    status: 0,
    pending: [] as number[],
    pendingOffset: 0,
    offset: 0,
    dropping: false,
  };

  /** Takes more bytes, and returns what they complete. */
  push(bytes: Iterable<number>): Parsed[] {
    const found: Parsed[] = [];
    for (const byte of bytes) {
      if (byte >= REALTIME.clock) this.#realtime(byte, found);
      else if (byte >= 0x80) this.#statusByte(byte, found);
      else this.#dataByte(byte, found);
      this.parsing.offset++;
    }
    return found;
  }

  /** Ends the stream, and returns the unfinished message if there is one. */
  end(): Parsed[] {
    this.parsing.status = 0;
    this.parsing.dropping = false;
    return this.parsing.pending.length
      ? [this.#take({ kind: "malformed", problem: "truncated" })]
      : [];
  }

  #realtime(byte: number, found: Parsed[]): void {
    const name = REALTIME_NAMES.get(byte);
    found.push({
      message: name
        ? { kind: "realtime", name }
        : { kind: "malformed", problem: "undefined-status" },
      bytes: [byte],
      offset: this.parsing.offset,
    });
  }

  #statusByte(byte: number, found: Parsed[]): void {
    if (this.parsing.status === SYSEX) {
      // MIDI 1.0 lets any status byte but a real-time one end a SysEx.
      const data = this.parsing.pending.slice(1);
      if (byte === END_OF_SYSEX && !this.parsing.dropping) this.#hold(byte);
      if (!this.parsing.dropping) found.push(this.#take({ kind: "sysex", data }));
      this.end();
      if (byte === END_OF_SYSEX) return;
    }

    found.push(...this.end());
    this.#hold(byte);

    if (byte === END_OF_SYSEX) {
      found.push(this.#take({ kind: "malformed", problem: "stray-end" }));
    } else if (byte === 0xf4 || byte === 0xf5) {
      found.push(this.#take({ kind: "malformed", problem: "undefined-status" }));
    } else if (dataLength(byte) === 0) {
      found.push(this.#take(decode(byte, [])));
    } else {
      this.parsing.status = byte;
    }
  }

  #dataByte(byte: number, found: Parsed[]): void {
    if (this.parsing.dropping) return;
    this.#hold(byte);

    const status = this.parsing.status;
    if (status === 0) {
      found.push(this.#take({ kind: "malformed", problem: "stray-data" }));
    } else if (status === SYSEX) {
      this.parsing.dropping = this.parsing.pending.length - 1 > MAX_SYSEX_BYTES;
      if (this.parsing.dropping) {
        found.push(this.#take({ kind: "malformed", problem: "oversized" }));
      }
    } else {
      const data = this.parsing.pending.filter((held) => held < 0x80);
      if (data.length < dataLength(status)) return;
      found.push(this.#take(decode(status, data)));
      if (status > SYSEX) this.parsing.status = 0;
    }
  }

  #hold(byte: number): void {
    if (this.parsing.pending.length === 0) this.parsing.pendingOffset = this.parsing.offset;
    this.parsing.pending.push(byte);
  }

  #take(message: Parsed["message"]): Parsed {
    const bytes = this.parsing.pending;
    this.parsing.pending = [];
    return { message, bytes, offset: this.parsing.pendingOffset };
  }
}
