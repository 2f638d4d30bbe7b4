// A capture: a CBOR sequence of records, each wrapped with its length. docs/captures.md has the format.

import { Buffer } from "node:buffer";
import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import { Encoder } from "cbor-x/index-no-eval";
import { Appender } from "../../files/appender.ts";
import { InputError } from "../../files/input_error.ts";
import type { Listener, RecordedPort, Recording } from "./recording.ts";

const cbor = new Encoder({ tagUint8Array: false, useRecords: false });
const FORMAT = "linecheck capture";
const VERSION = 1;
/** Tag 24, an item within a byte string, and that string's head with a length of 32 bits. */
const WRAPPER = Buffer.from([0xd8, 0x18, 0x5a]);
const HEAD_BYTES = 7;
const LARGEST_RECORD = 16 << 20;
const MOST_PORTS = 64;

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

/** Each whole item, with the offset that follows it. */
function* itemsIn(file: string): Generator<[item: unknown, end: number, size: number]> {
  const descriptor = openSync(file, "r");
  try {
    const { size } = fstatSync(descriptor);
    const head = Buffer.alloc(HEAD_BYTES);
    for (
      let at = 0;
      readSync(descriptor, head, 0, HEAD_BYTES, at) === HEAD_BYTES && isCapture(head);
    ) {
      const length = head.readUInt32BE(WRAPPER.length);
      if (length > LARGEST_RECORD || at + HEAD_BYTES + length > size) return;
      const body = Buffer.allocUnsafe(length);
      readSync(descriptor, body, 0, length, at + HEAD_BYTES);
      let item;
      try {
        item = cbor.decode(body);
      } catch {
        return;
      }
      yield [item, at += HEAD_BYTES + length, size];
    }
  } finally {
    closeSync(descriptor);
  }
}

/** @returns the time of its end, or nothing if it is damaged. */
function playRecord(item: unknown, recording: Recording, listener: Listener): number | undefined {
  if (!Array.isArray(item) || typeof item[0] !== "string" || !(Number(item[1]) >= 0)) {
    return undefined;
  }
  const record = item as CaptureRecord;
  let atUs = Number(record[1]);
  if (record[0] === "stall") listener.stall?.(atUs / 1000, Number(record[2]) / 1000);
  if (record[0] === "end" && record[2]) recording.lost = String(record[2]);
  if (record[0] !== "midi") return atUs;
  const [, , gapsUs, ports, lengths, bytes] = record;
  if (
    !Array.isArray(gapsUs) || !Array.isArray(lengths) || !(ports instanceof Uint8Array) ||
    !(bytes instanceof Uint8Array)
  ) return undefined;
  for (let index = 0, from = 0; index < gapsUs.length; index++) {
    const to = from + lengths[index];
    if (
      !(gapsUs[index] >= 0 && to >= from && to <= bytes.length &&
        ports[index] < recording.ports.length)
    ) return undefined;
    listener.bytes((atUs += Number(gapsUs[index])) / 1000, ports[index], bytes, from, to);
    from = to;
  }
  return atUs;
}

/** It is read a record at a time, so it may be of any length. @throws {InputError} */
export function openCapture(file: string): Recording {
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
  return {
    format: "a linecheck capture",
    ports: ports.map((port) => ({
      name: String(port?.name),
      isToDevice: port?.isToDevice === true,
    })),
    resolutionMs: 0.001,
    notes: [],
    play(listener) {
      let read = 0;
      let left = 0;
      let hasEnded = false;
      for (const [item, end, size] of itemsIn(file)) {
        const atUs = read ? playRecord(item, this, listener) : 0;
        if (atUs === undefined) break;
        [read, left, hasEnded] = [end, size - end, (item as CaptureRecord)[0] === "end"];
        this.endMs = Math.max(this.endMs ?? 0, atUs / 1000);
      }
      if (left) {
        this.notes.push(
          `The capture is read up to its last whole record, at offset ${read}; ${left} more bytes are not.`,
        );
      } else if (!hasEnded) {
        this.notes.push(
          "The recorder was stopped before it could close the capture, so its last moment may be missing.",
        );
      }
    },
  };
}
