import type { MidiMessage } from "./midi.ts";
import { encodeMessage } from "./midi_encoder.ts";
import { encodeParameter } from "./midi_parameters.ts";
import type { Malformed } from "./midi_parser.ts";

/** What a control sends or follows. Channels count from 1; pitch bend has the number 0. */
export interface Address {
  kind: "note" | "cc" | "program" | "cc14" | "nrpn" | "pitchBend";
  channel: number;
  number: number;
}

/** Number selection and data entry. */
const NRPN_CONTROLLERS = [99, 98, 101, 100, 6, 38];

/** The highest value that an address carries. */
export function fullScale({ kind }: Address): number {
  return kind === "cc14" || kind === "nrpn" || kind === "pitchBend" ? 16383 : 127;
}

export function sameAddress(a: Address, b: Address): boolean {
  return a.kind === b.kind && a.channel === b.channel && a.number === b.number;
}

/** Whether a message is for an address, or is a part of one that is. */
export function isFor(address: Address, message: MidiMessage | Malformed): boolean {
  if (!("channel" in message) || message.channel !== address.channel) return false;
  const { kind, number } = address;
  switch (message.kind) {
    case "note-on":
    case "note-off":
      return kind === "note" && message.note === number;
    case "program":
      return kind === "program" && message.program === number;
    case "pitch-bend":
      return kind === "pitchBend";
    case "cc":
      if (kind === "nrpn") return NRPN_CONTROLLERS.includes(message.controller);
      if (kind === "cc14" && message.controller === number + 32) return true;
      return (kind === "cc" || kind === "cc14") && message.controller === number;
    default:
      return false;
  }
}

/** Whether a message is for an address but for its channel. */
export function isForAnyChannel(address: Address, message: MidiMessage | Malformed): boolean {
  return "channel" in message && isFor({ ...address, channel: message.channel }, message);
}

/** The value of a single message: 0 for either form of note-off, 127 for a program change. */
export function valueOf(message: MidiMessage | Malformed): number {
  if (message.kind === "note-on") return message.velocity;
  if (message.kind === "program") return 127;
  return "value" in message ? message.value : 0;
}

/** The bytes that set an address to a value. A note at 0 is a true Note Off. */
export function bytesFor({ kind, channel, number }: Address, value: number): number[] {
  switch (kind) {
    case "note":
      return encodeMessage({
        kind: value ? "note-on" : "note-off",
        channel,
        note: number,
        velocity: value,
      });
    case "cc":
      return encodeMessage({ kind, channel, controller: number, value });
    case "program":
      return encodeMessage({ kind, channel, program: number });
    case "pitchBend":
      return encodeMessage({ kind: "pitch-bend", channel, value });
    default:
      return encodeParameter({ kind, channel, number, value }).flatMap(encodeMessage);
  }
}

const NAMES = { note: "note", cc: "CC", program: "program", cc14: "14-bit CC", nrpn: "NRPN" };

/** An address in words: "CC 20 on channel 1". */
export function describeAddress({ kind, channel, number }: Address): string {
  const what = kind === "pitchBend" ? "pitch bend" : `${NAMES[kind]} ${number}`;
  return `${what} on channel ${channel}`;
}

/** The plain messages that an address is made of, for a host that binds each by itself. */
export function partsOf(address: Address): Address[] {
  const { kind, channel, number } = address;
  if (kind !== "cc14" && kind !== "nrpn") return [address];

  const controllers = kind === "cc14" ? [number, number + 32] : NRPN_CONTROLLERS;
  return controllers.map((number) => ({ kind: "cc", channel, number }));
}

/** The next notes or controllers; or the next channels, as always for pitch bend. */
export function addressAfter(address: Address, places: number, byChannel = false): Address {
  return byChannel || address.kind === "pitchBend"
    ? { ...address, channel: address.channel + places }
    : { ...address, number: address.number + places };
}

function highestNumber(kind: Address["kind"]): number {
  if (kind === "nrpn") return 16383;
  return kind === "cc14" ? 31 : 127;
}

export function isPossible({ kind, channel, number }: Address): boolean {
  return channel <= 16 && number <= highestNumber(kind);
}
