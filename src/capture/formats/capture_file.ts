// A capture: a CBOR sequence of records, each wrapped with its length. docs/captures.md has the format.

import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { Encoder } from "cbor-x/index-no-eval";
import { Appender } from "../../files/appender.ts";
import { InputError } from "../../files/input_error.ts";
import { type Listener, MOST_PORTS, type RecordedPort, type Recording } from "./recording.ts";

const cbor = new Encoder({ tagUint8Array: false, useRecords: false });
const FORMAT = "linecheck capture";
const VERSION = 1;
/** Tag 24, an item within a byte string, and that string's head with a length of 32 bits. */
const WRAPPER = Buffer.from([0xd8, 0x18, 0x5a]);
const HEAD_BYTES = 7;
const LARGEST_RECORD = 16 << 20;

/** Times are whole microseconds from the start. */
export type CaptureRecord =
  /** For each arrival: the time since the one before or since `atUs`, its port, and how many of the bytes are its. */
  | [
    "midi",
    atUs: number,
    gapsUs: number[],
    ports: Uint8Array,
    lengths: number[],
    bytes: Uint8Array,
  ]
  | ["stall", fromUs: number, toUs: number]
  | ["end", atUs: number, fault?: string];

export function midiRecord(
  arrivals: readonly { atUs: number; port: number; bytes: number[] }[],
): CaptureRecord {
  const timesUs = arrivals.map(({ atUs }) => Math.round(atUs));
  return [
    "midi",
    timesUs[0],
    timesUs.map((atUs, index) => atUs - (timesUs[index - 1] ?? atUs)),
    Uint8Array.from(arrivals, ({ port }) => port),
    arrivals.map(({ bytes }) => bytes.length),
    Uint8Array.from(arrivals.flatMap(({ bytes }) => bytes)),
  ];
}

export class CaptureWriter {
  readonly #appender: Appender;

  /** @param file an empty file that has been claimed. @throws {InputError} */
  constructor(readonly file: string, ports: RecordedPort[], startedAt: Date) {
    this.#appender = new Appender(file);
    this.#put({ format: FORMAT, version: VERSION, startedAt: startedAt.toISOString(), ports });
  }

  write(record: CaptureRecord): void {
    this.#put(record);
  }

  /** Has what was written outlast a power cut. */
  sync(): void {
    this.#appender.sync();
  }

  close(): void {
    this.#appender.close();
  }

  #put(item: unknown): void {
    const body = cbor.encode(item);
    const whole = Buffer.concat([WRAPPER, Buffer.alloc(4), body]);
    whole.writeUInt32BE(body.length, WRAPPER.length);
    this.#appender.append(whole);
  }
}

export function isCapture(start: Uint8Array): boolean {
  return WRAPPER.equals(start.subarray(0, WRAPPER.length));
}

/** Each whole item, with the offset that follows it and the size of the file. */
function* itemsIn(file: string): Generator<[item: unknown, end: number, size: number]> {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    const head = Buffer.alloc(HEAD_BYTES);
    let at = 0;

    while (readSync(descriptor, head, 0, HEAD_BYTES, at) === HEAD_BYTES && isCapture(head)) {
      const length = head.readUInt32BE(WRAPPER.length);
      const end = at + HEAD_BYTES + length;
      if (length > LARGEST_RECORD || end > size) return;

      const body = Buffer.allocUnsafe(length);
      readSync(descriptor, body, 0, length, at + HEAD_BYTES);
      let item;
      try {
        item = cbor.decode(body);
      } catch {
        return;
      }

      yield [item, end, size];
      at = end;
    }
  } finally {
    closeSync(descriptor);
  }
}

function isTime(us: number): boolean {
  return us >= 0 && us <= Number.MAX_SAFE_INTEGER;
}

/** @returns the time of its last arrival, or nothing if it is damaged. */
function playMidiRecord(
  [, startUs, gapsUs, ports, lengths, bytes]: Extract<CaptureRecord, { 0: "midi" }>,
  portCount: number,
  listener: Listener,
): number | undefined {
  const hasArrays = Array.isArray(gapsUs) && Array.isArray(lengths) &&
    ports instanceof Uint8Array && bytes instanceof Uint8Array;
  if (!hasArrays) return undefined;

  let atUs = Number(startUs);
  let from = 0;
  for (let index = 0; index < gapsUs.length; index++) {
    const to = from + lengths[index];
    const isValid = isTime(gapsUs[index]) && to >= from && to <= bytes.length &&
      ports[index] < portCount;
    if (!isValid) return undefined;

    atUs += Number(gapsUs[index]);
    listener.bytes(atUs / 1000, ports[index], bytes, from, to);
    from = to;
  }
  return atUs;
}

/** @returns the time of its end, or nothing if it is damaged. */
function playRecord(item: unknown, recording: Recording, listener: Listener): number | undefined {
  const isRecord = Array.isArray(item) && typeof item[0] === "string" && isTime(Number(item[1]));
  if (!isRecord) return undefined;

  const record = item as CaptureRecord;
  if (record[0] === "midi") return playMidiRecord(record, recording.ports.length, listener);

  const atUs = Number(record[1]);
  if (record[0] === "stall") listener.stall?.(atUs / 1000, Number(record[2]) / 1000);
  if (record[0] === "end" && record[2]) recording.lost = String(record[2]);
  return atUs;
}

function playCapture(file: string, recording: Recording, listener: Listener): void {
  let readBytes = 0;
  let unreadBytes = 0;
  let hasEnded = false;

  for (const [item, end, size] of itemsIn(file)) {
    const isHeader = readBytes === 0;
    const atUs = isHeader ? 0 : playRecord(item, recording, listener);
    if (atUs === undefined) break;

    readBytes = end;
    unreadBytes = size - end;
    hasEnded = (item as CaptureRecord)[0] === "end";
    recording.endMs = Math.max(recording.endMs ?? 0, atUs / 1000);
  }

  if (unreadBytes) {
    recording.notes.push(
      `The capture is read up to its last whole record, at offset ${readBytes}; ${unreadBytes} more bytes are not.`,
    );
  } else if (!hasEnded) {
    recording.notes.push(
      "The recorder was stopped before it could close the capture, so its last moment may be missing.",
    );
  }
}

/** The ports that the header names. @throws {InputError} */
function readPorts(file: string): RecordedPort[] {
  const [[header] = []] = itemsIn(file);
  const { format, version, ports } = Object(header);

  if (format === FORMAT && version > VERSION) {
    throw new InputError({
      file,
      cause: `this capture is of version ${version}`,
      mend: "Update linecheck: this one reads version 1.",
    });
  }
  if (format !== FORMAT || !Array.isArray(ports) || ports.length > MOST_PORTS) {
    throw new InputError({
      file,
      offset: 0,
      cause: "this capture's first record is damaged",
      mend: "Restore it from a copy.",
    });
  }

  return ports.map((port) => ({ name: String(port?.name), isToDevice: port?.isToDevice === true }));
}

/** It is read a record at a time, so it may be of any length. @throws {InputError} */
export function openCapture(file: string): Recording {
  return {
    format: "a linecheck capture",
    ports: readPorts(file),
    resolutionMs: 0.001,
    notes: [],
    play(listener) {
      playCapture(file, this, listener);
    },
  };
}
