// Standard MIDI Files. An event points into the bytes that it was read from, so whatever is not
// understood here, and text in any encoding, is written back as it came.

import { InputError } from "../files/input_error.ts";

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

const hexByte = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, "0");

function readTrack(
  bytes: Uint8Array,
  [start, end]: [number, number],
  refuse: Refuse,
  warn: (text: string) => void,
): Track {
  const events: FileEvent[] = [];
  let at = start;
  let eventAt = start;
  let tick = 0;
  let running = 0;
  const next = (): number => {
    if (at < end) return bytes[at++];
    throw refuse(eventAt, "an event runs past the end of its track");
  };
  const number = (): number => {
    for (let value = 0, length = 1; length <= 4; length++) {
      const byte = next();
      value = value << 7 | byte & 0x7f;
      if (byte < 0x80) return value;
    }
    throw refuse(at - 4, "a time or a length is over four bytes long");
  };

  while (at < end) {
    eventAt = at;
    tick += number();
    let status = next();
    const isRunning = status < 0x80;
    if (isRunning) {
      // The standard ends running status at a meta or SysEx event, but many writers carry it on.
      if (!running) throw refuse(at - 1, `the data byte ${hexByte(status)} has no status byte`);
      [status, at] = [running, at - 1];
    }
    const from = at;
    if (status < 0xf0) {
      running = status;
      for (let left = (status & 0xe0) === 0xc0 ? 1 : 2; left; left--) {
        if (next() < 0x80) continue;
        throw refuse(at - 1, `the status byte ${hexByte(bytes[at - 1])} stands in place of data`);
      }
    } else if (status === META || status === 0xf0 || status === 0xf7) {
      const type = status === META ? next() : undefined;
      const length = number();
      if ((at += length) > end) {
        throw refuse(eventAt, `an event of ${length} bytes runs past the end of its track`);
      }
      if (type === END_OF_TRACK) {
        const tail = bytes.subarray(at, end);
        if (tail.some(Boolean)) warn(`has ${tail.length} bytes after its end, which are not read`);
        return { events, endTick: tick, tail };
      }
    } else {
      throw refuse(at - 1, `the status byte ${hexByte(status)} is not allowed in a file`);
    }
    events.push({ tick, status, from, to: at, isRunning });
  }
  warn("has no End of Track");
  return { events, endTick: tick, tail: new Uint8Array() };
}

/**
 * Reads a file of format 0, 1 or 2, bare or in a RIFF wrapper.
 *
 * @throws {InputError} with the cause and the offset of the damage.
 */
export function parseMidiFile(bytes: Uint8Array, file: string): MidiFile {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const tagAt = (at: number): string => String.fromCharCode(...bytes.subarray(at, at + 4));
  const refuse: Refuse = (offset, cause, mend = EXPORT_AGAIN) =>
    new InputError({ file, offset, cause, mend });
  const isWrapped = tagAt(0) === "RIFF" && tagAt(8) + tagAt(12) === "RMIDdata" && bytes.length > 20;
  const start = isWrapped ? 20 : 0;
  const end = isWrapped ? Math.min(bytes.length, start + view.getUint32(16, true)) : bytes.length;
  if (end === 0) throw refuse(0, "the MIDI file is empty");
  if (tagAt(start) !== "MThd") {
    throw refuse(
      start,
      'this is not a Standard MIDI File: it does not start with "MThd"',
      tagAt(0) === "SMF2" ? "Export it as MIDI 1.0." : "Export the clip as a .mid file.",
    );
  }
  if (end < start + 14) throw refuse(end, "the file is cut short in its header");
  const headerEnd = start + 8 + view.getUint32(start + 4);
  if (headerEnd < start + 14 || headerEnd > end) {
    throw refuse(start + 4, `the header cannot be ${headerEnd - start - 8} bytes long`);
  }
  const [format, declared, division] = [8, 10, 12].map((at) => view.getUint16(start + at));
  if (format > 2) throw refuse(start + 8, `there is no format ${format}, only 0, 1 and 2`);
  if ((division & (division & 0x8000 ? 0xff : 0x7fff)) === 0) {
    throw refuse(start + 12, "the header gives no ticks to a beat");
  }

  const tracks: Track[] = [];
  const parts: MidiFile["parts"] = [bytes.subarray(start, headerEnd)];
  const warnings: string[] = [];
  let at = headerEnd;
  while (at + 8 <= end) {
    const isTrack = tagAt(at) === "MTrk";
    const length = view.getUint32(at + 4);
    const name = `track ${tracks.length + 1}`;
    const chunkEnd = at + 8 + length;
    if (isTrack && chunkEnd > end) {
      const cause = `the file is cut short: ${name} has ${end - at - 8} of its ${length} bytes`;
      throw refuse(end, cause);
    }
    if (chunkEnd > end || !/^[ -~]{4}$/.test(tagAt(at))) break;
    if (isTrack) {
      tracks.push(readTrack(
        bytes,
        [at + 8, chunkEnd],
        (offset, cause) => refuse(offset, `in ${name}, ${cause}`),
        (text) => warnings.push(`${name} ${text}`),
      ));
    }
    parts.push(isTrack ? tracks.at(-1)! : bytes.subarray(at, chunkEnd));
    at = chunkEnd;
  }
  if (tracks.length < declared) {
    const why = at + 8 > end ? "the file is cut short" : "no chunk starts here";
    throw refuse(at, `${why}: track ${tracks.length + 1} of ${declared} is missing`);
  }
  if (tracks.length > declared) {
    warnings.push(`its header counts ${declared} of ${tracks.length} tracks`);
  }
  if (at < end) warnings.push(`what follows the last track, from offset ${at}, is not read`);
  if (isWrapped) warnings.push("only the MIDI data within its RIFF wrapper is read");
  parts.push(bytes.subarray(at, end));
  return { bytes, format, division, tracks, parts, warnings };
}

/** The data of a meta event, if it is one of this type. */
export function metaData(
  { bytes }: MidiFile,
  event: FileEvent,
  type: number,
): Uint8Array | undefined {
  if (event.status !== META || bytes[event.from] !== type) return undefined;
  let at = event.from + 1;
  while (bytes[at++] >= 0x80);
  return bytes.subarray(at, event.to);
}

function encodeTrack(bytes: Uint8Array, { events, endTick, tail }: Track): Uint8Array {
  const most = events.reduce((sum, { from, to }) => sum + 5 + to - from, 15 + tail.length);
  const chunk = new Uint8Array(most);
  let at = 8;
  let lastTick = 0;
  let running = 0;
  const putTime = (tick: number): void => {
    const delta = tick - lastTick;
    if (delta > MAX_DELTA) {
      const cause = `a rest of ${delta} ticks is too long for a MIDI file`;
      throw new InputError({ cause, mend: "Shorten the silence before the note." });
    }
    for (let shift = 21; shift; shift -= 7) if (delta >> shift) chunk[at++] = 0x80 | delta >> shift;
    chunk[at++] = delta & 0x7f;
    lastTick = tick;
  };
  for (const { tick, status, from, to, isRunning } of events) {
    putTime(tick);
    if (!isRunning || status !== running) chunk[at++] = running = status;
    for (let source = from; source < to;) chunk[at++] = bytes[source++];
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
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}
