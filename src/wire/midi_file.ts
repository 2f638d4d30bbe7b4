// Standard MIDI Files. An event points into the bytes that it was read from, so whatever is not
// understood here, and text in any encoding, is written back as it came.

import { InputError } from "../files/input_error.ts";
import { END_OF_SYSEX, hasOneDataByte, hex, SYSEX } from "./midi.ts";

/** The type of the meta event that sets the tempo. */
const TEMPO = 0x51;

/** The length of a beat until a file sets its tempo. */
export const DEFAULT_BEAT_MS = 500;

/** One event of a track. `from` and `to` span what follows its status byte. */
export interface FileEvent {
  tick: number;
  status: number;
  from: number;
  to: number;
  /** Its status byte was left out. */
  isRunning: boolean;
}

export interface Track {
  /** In order, without the End of Track. */
  events: FileEvent[];
  endTick: number;
  /** Bytes of the chunk that follow the End of Track. */
  tail: Uint8Array;
}

export interface MidiFile {
  bytes: Uint8Array;
  format: number;
  /** Ticks in a quarter note; or, with the top bit set, a frame rate and the ticks in a frame. */
  division: number;
  tracks: Track[];
  /** The file in order: the tracks, and the bytes around them. */
  parts: (Track | Uint8Array)[];
  /** What is amiss, but did not stop it from being read. */
  warnings: string[];
}

export const META = 0xff;
const END_OF_TRACK = 0x2f;
const MAX_DELTA = 0x0fff_ffff;
const EXPORT_AGAIN = "The file is damaged: export it again, or restore it from a copy.";

type Refuse = (offset: number, cause: string, mend?: string) => InputError;

/** Reads the events of one track chunk. */
class TrackReader {
  #at: number;
  #eventAt: number;
  #runningStatus = 0;

  constructor(
    readonly bytes: Uint8Array,
    start: number,
    readonly end: number,
    readonly refuse: Refuse,
  ) {
    this.#at = start;
    this.#eventAt = start;
  }

  read(warn: (text: string) => void): Track {
    const events: FileEvent[] = [];
    let tick = 0;

    while (this.#at < this.end) {
      this.#eventAt = this.#at;
      tick += this.#variableLength();
      const isRunning = this.bytes[this.#at] < 0x80;
      const status = this.#status();
      const from = this.#at;

      if (status < SYSEX) this.#skipChannelData(status);
      else this.#skipMetaOrSysex(status);

      if (status === META && this.bytes[from] === END_OF_TRACK) {
        const tail = this.bytes.subarray(this.#at, this.end);
        if (tail.some(Boolean)) warn(`has ${tail.length} bytes after its end, which are not read`);
        return { events, endTick: tick, tail };
      }
      events.push({ tick, status, from, to: this.#at, isRunning });
    }

    warn("has no End of Track");
    return { events, endTick: tick, tail: new Uint8Array() };
  }

  #byte(): number {
    if (this.#at < this.end) return this.bytes[this.#at++];
    throw this.refuse(this.#eventAt, "an event runs past the end of its track");
  }

  #variableLength(): number {
    let value = 0;
    for (let length = 1; length <= 4; length++) {
      const byte = this.#byte();
      value = value << 7 | byte & 0x7f;
      if (byte < 0x80) return value;
    }
    throw this.refuse(this.#at - 4, "a time or a length is over four bytes long");
  }

  /** The standard ends running status at a meta or SysEx event, but many writers carry it on. */
  #status(): number {
    const byte = this.#byte();
    if (byte >= 0x80) return byte;

    this.#at--;
    if (this.#runningStatus) return this.#runningStatus;
    throw this.refuse(this.#at, `the data byte ${hex([byte])} has no status byte`);
  }

  #skipChannelData(status: number): void {
    this.#runningStatus = status;
    for (let left = hasOneDataByte(status) ? 1 : 2; left; left--) {
      const byte = this.#byte();
      if (byte < 0x80) continue;
      throw this.refuse(this.#at - 1, `the status byte ${hex([byte])} stands in place of data`);
    }
  }

  #skipMetaOrSysex(status: number): void {
    if (status !== META && status !== SYSEX && status !== END_OF_SYSEX) {
      throw this.refuse(this.#at - 1, `the status byte ${hex([status])} is not allowed in a file`);
    }

    // A meta event has its type before its length.
    if (status === META) this.#byte();
    const length = this.#variableLength();
    this.#at += length;
    if (this.#at <= this.end) return;
    throw this.refuse(this.#eventAt, `an event of ${length} bytes runs past the end of its track`);
  }
}

function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

function tagAt(bytes: Uint8Array, at: number): string {
  return String.fromCharCode(...bytes.subarray(at, at + 4));
}

/** Where the MIDI data is: in all of the file, or within its RIFF wrapper. */
function midiSpan(bytes: Uint8Array): { start: number; end: number; isWrapped: boolean } {
  const isWrapped = bytes.length > 20 && tagAt(bytes, 0) === "RIFF" &&
    tagAt(bytes, 8) === "RMID" && tagAt(bytes, 12) === "data";
  if (!isWrapped) return { start: 0, end: bytes.length, isWrapped };

  const end = Math.min(bytes.length, 20 + viewOf(bytes).getUint32(16, true));
  return { start: 20, end, isWrapped };
}

function readHeader(
  bytes: Uint8Array,
  start: number,
  end: number,
  refuse: Refuse,
): { format: number; trackCount: number; division: number; headerEnd: number } {
  if (end === 0) throw refuse(0, "the MIDI file is empty");
  if (tagAt(bytes, start) !== "MThd") {
    throw refuse(
      start,
      'this is not a Standard MIDI File: it does not start with "MThd"',
      tagAt(bytes, 0) === "SMF2" ? "Export it as MIDI 1.0." : "Export the clip as a .mid file.",
    );
  }
  if (end < start + 14) throw refuse(end, "the file is cut short in its header");

  const view = viewOf(bytes);
  const headerEnd = start + 8 + view.getUint32(start + 4);
  if (headerEnd < start + 14 || headerEnd > end) {
    throw refuse(start + 4, `the header cannot be ${headerEnd - start - 8} bytes long`);
  }

  const format = view.getUint16(start + 8);
  if (format > 2) throw refuse(start + 8, `there is no format ${format}, only 0, 1 and 2`);

  const division = view.getUint16(start + 12);
  const ticks = division & 0x8000 ? division & 0xff : division;
  if (ticks === 0) throw refuse(start + 12, "the header gives no ticks to a beat");

  return { format, trackCount: view.getUint16(start + 10), division, headerEnd };
}

/** Adds chunks to `midi` for as long as they are whole, and gives the offset after the last. */
function readChunks(midi: MidiFile, start: number, end: number, refuse: Refuse): number {
  const { bytes, tracks, parts, warnings } = midi;
  const view = viewOf(bytes);
  let at = start;

  while (at + 8 <= end) {
    const tag = tagAt(bytes, at);
    const length = view.getUint32(at + 4);
    const chunkEnd = at + 8 + length;

    if (tag === "MTrk") {
      const name = `track ${tracks.length + 1}`;
      if (chunkEnd > end) {
        const cause = `the file is cut short: ${name} has ${end - at - 8} of its ${length} bytes`;
        throw refuse(end, cause);
      }

      const refuseTrack: Refuse = (offset, cause) => refuse(offset, `in ${name}, ${cause}`);
      const reader = new TrackReader(bytes, at + 8, chunkEnd, refuseTrack);
      const track = reader.read((text) => warnings.push(`${name} ${text}`));
      tracks.push(track);
      parts.push(track);
    } else {
      if (chunkEnd > end || !/^[ -~]{4}$/.test(tag)) break;
      parts.push(bytes.subarray(at, chunkEnd));
    }
    at = chunkEnd;
  }
  return at;
}

/**
 * Reads a file of format 0, 1 or 2, bare or in a RIFF wrapper.
 *
 * @throws {InputError} with the cause and the offset of the damage.
 */
export function parseMidiFile(bytes: Uint8Array, file: string): MidiFile {
  const refuse: Refuse = (offset, cause, mend = EXPORT_AGAIN) =>
    new InputError({ file, offset, cause, mend });
  const { start, end, isWrapped } = midiSpan(bytes);
  const { format, trackCount, division, headerEnd } = readHeader(bytes, start, end, refuse);

  const header = bytes.subarray(start, headerEnd);
  const midi: MidiFile = { bytes, format, division, tracks: [], parts: [header], warnings: [] };
  const at = readChunks(midi, headerEnd, end, refuse);
  midi.parts.push(bytes.subarray(at, end));

  const { tracks, warnings } = midi;
  if (tracks.length < trackCount) {
    const why = at + 8 > end ? "the file is cut short" : "no chunk starts here";
    throw refuse(at, `${why}: track ${tracks.length + 1} of ${trackCount} is missing`);
  }
  if (tracks.length > trackCount) {
    warnings.push(`its header counts ${trackCount} of ${tracks.length} tracks`);
  }
  if (at < end) warnings.push(`what follows the last track, from offset ${at}, is not read`);
  if (isWrapped) warnings.push("only the MIDI data within its RIFF wrapper is read");
  return midi;
}

/** The data of a meta event, if it is one of this type. */
export function metaData(
  { bytes }: MidiFile,
  event: FileEvent,
  type: number,
): Uint8Array | undefined {
  if (event.status !== META || bytes[event.from] !== type) return undefined;

  let lastOfLength = event.from + 1;
  while (bytes[lastOfLength] >= 0x80) lastOfLength++;
  return bytes.subarray(lastOfLength + 1, event.to);
}

/** The length of a beat that a meta event sets, in µs; 0 if it sets none. */
export function beatUsOf(file: MidiFile, event: FileEvent): number {
  const [high, middle, low] = metaData(file, event, TEMPO) ?? [];
  return high << 16 | middle << 8 | low;
}

function encodeTrack(bytes: Uint8Array, { events, endTick, tail }: Track): Uint8Array {
  const mostBytes = events.reduce((sum, { from, to }) => sum + 5 + to - from, 15 + tail.length);
  const chunk = new Uint8Array(mostBytes);
  let at = 8;
  let lastTick = 0;
  let runningStatus = 0;

  const putTime = (tick: number): void => {
    const delta = tick - lastTick;
    if (delta > MAX_DELTA) {
      const cause = `a rest of ${delta} ticks is too long for a MIDI file`;
      throw new InputError({ cause, mend: "Shorten the silence before the note." });
    }

    for (let shift = 21; shift; shift -= 7) {
      if (delta >> shift) chunk[at++] = 0x80 | delta >> shift;
    }
    chunk[at++] = delta & 0x7f;
    lastTick = tick;
  };

  for (const { tick, status, from, to, isRunning } of events) {
    putTime(tick);
    if (!isRunning || status !== runningStatus) chunk[at++] = status;
    runningStatus = status;
    for (let source = from; source < to; source++) chunk[at++] = bytes[source];
  }

  putTime(Math.max(endTick, lastTick));
  chunk.set([META, END_OF_TRACK, 0], at);
  chunk.set(tail, at + 3);

  const length = at + 3 + tail.length;
  new TextEncoder().encodeInto("MTrk", chunk);
  new DataView(chunk.buffer).setUint32(4, length - 8);
  return chunk.subarray(0, length);
}

/** Writes a file, with running status only where it had it and the standard allows it. */
export function encodeMidiFile({ bytes, parts }: MidiFile): Uint8Array {
  const pieces = parts.map((part) => "events" in part ? encodeTrack(bytes, part) : part);
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));

  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}
