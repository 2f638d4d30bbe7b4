// The frames of the probe protocol. docs/probe-protocol.md describes it for other implementers.

import { Encoder } from "cbor-x/index-no-eval";
import { encodeSlip } from "../../src/wire/slip.ts";

export const PROTOCOL_VERSION = 1;
export const PROBE_BAUD = 250_000;
/** Sequence numbers stay within what CBOR writes as one byte. */
export const SEQUENCES = 24;
/** A device that hears nothing for this long lets go of the controls. */
export const SESSION_SILENCE_US = 3_000_000;

export const TYPE = { hello: 0, step: 1, stop: 2, bye: 3, stranger: 4 } as const;
export const OP = { clock: 0, input: 1, light: 2, set: 3, run: 4, midi: 5, reset: 6 } as const;
export const ROLE = { closesLow: 0, closesHigh: 1, wiper: 2 } as const;
const KINDS = ["probe", "jig", "served"] as const;
const CARRIES_MIDI = 1;
const RESETS = 2;

/** How many operands follow the time of each event, by its op. */
export const OPERANDS = [0, 4, 2, 3, 4, 1, 1];

export type Item = number | string | Uint8Array;

/** What a device says of itself. */
export interface Hello {
  version: number;
  kind: typeof KINDS[number];
  carriesMidi: boolean;
  resets: boolean;
  /** The longest frame that it takes at once, as on the wire. */
  frameBytes: number;
  inputs: number;
  lights: number;
  /** The finest time that it can tell or make. */
  tickUs: number;
  /** The numbers of its pins A0, A1 and so on; or the names of its controls. */
  pins: (number | string)[];
}

export interface Request {
  type: number;
  sequence: number;
  events: Uint8Array;
}

export interface Reply {
  type: number;
  sequence: number;
  /** When it took the request, on its own clock of 32 bits. */
  clockUs: number;
  /** Free bytes in its queue of events. */
  room: number;
  /** Observations that it has had no room for since hello. */
  lost: number;
  /** The longest that it held anything up since its last reply. */
  busyUs: number;
  items: Item[];
}

const cbor = new Encoder({ tagUint8Array: false, useRecords: false });

/** One CBOR item. */
export function encodeItem(item: Item | Item[]): number[] {
  return [...cbor.encode(item)];
}

/** Items one after another, as the byte string of a request or a reply holds them. */
export function encodeItems(items: readonly Item[]): Uint8Array {
  return Uint8Array.from(items.flatMap(encodeItem));
}

/** The item in a payload, or `undefined` if it is not just one. */
export function decodeItem(payload: Uint8Array): unknown {
  try {
    return cbor.decode(payload);
  } catch {
    return undefined;
  }
}

/** The items of a byte string, or `undefined` if they are not whole. */
export function decodeItems(bytes: Uint8Array): Item[] | undefined {
  try {
    return bytes.length ? cbor.decodeMultiple(Uint8Array.from(bytes)) as Item[] : [];
  } catch {
    return undefined;
  }
}

/** A payload as some whole numbers and then a byte string. */
function fieldsOf(payload: Uint8Array, count: number): [number[], Uint8Array] | undefined {
  const fields = decodeItem(payload);
  if (!Array.isArray(fields) || fields.length !== count + 1) return undefined;
  const bytes = fields.pop();
  return bytes instanceof Uint8Array && fields.every(Number.isInteger)
    ? [fields, bytes]
    : undefined;
}

export function requestFrame({ type, sequence, events }: Request): number[] {
  return [...encodeSlip(encodeItem([type, sequence, events]))];
}

export function parseRequest(payload: Uint8Array): Request | undefined {
  const fields = fieldsOf(payload, 2);
  return fields && { type: fields[0][0], sequence: fields[0][1], events: fields[1] };
}

export function replyFrame(
  { type, sequence, clockUs, room, lost, busyUs, items }: Reply,
): number[] {
  return [
    ...encodeSlip(encodeItem([type, sequence, clockUs, room, lost, busyUs, encodeItems(items)])),
  ];
}

export function parseReply(payload: Uint8Array): Reply | undefined {
  const fields = fieldsOf(payload, 6);
  const items = fields && decodeItems(fields[1]);
  if (!items) return undefined;
  const [type, sequence, clockUs, room, lost, busyUs] = fields[0];
  return { type, sequence, clockUs, room, lost, busyUs, items };
}

export function helloItems(hello: Hello): Item[] {
  const { version, kind, carriesMidi, resets, frameBytes, inputs, lights, tickUs, pins } = hello;
  const features = (carriesMidi ? CARRIES_MIDI : 0) | (resets ? RESETS : 0);
  return [version, KINDS.indexOf(kind), features, frameBytes, inputs, lights, tickUs, ...pins];
}

export function parseHello(items: Item[]): Hello {
  const [version, kind, features, frameBytes, inputs, lights, tickUs] = items.map(Number);
  return {
    version,
    kind: KINDS[kind] ?? "probe",
    carriesMidi: (features & CARRIES_MIDI) > 0,
    resets: (features & RESETS) > 0,
    frameBytes,
    inputs,
    lights,
    tickUs,
    pins: items.slice(7) as Hello["pins"],
  };
}

/** A time as the wire carries it. */
export function wrapped(us: number): number {
  return Math.round(us) >>> 0;
}

/** The time nearest to `nearUs` that the wire would carry as `clockUs`. */
export function unwrapped(clockUs: number, nearUs: number): number {
  return Math.round(nearUs) + (clockUs - wrapped(nearUs) | 0);
}
