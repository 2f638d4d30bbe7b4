// What kind of control would send some messages.

import { groupBy } from "../../maths/ordered.ts";
import { writtenMessage } from "../../profile/syntax/message.ts";
import { type Address, isFor, sameAddress, valueOf } from "../../wire/address.ts";
import type { MidiMessage } from "../../wire/midi.ts";
import { ParameterDecoder } from "../../wire/midi_parameters.ts";
import type { Malformed } from "../../wire/midi_parser.ts";

type Message = MidiMessage | Malformed;

/** A pot has at least so many values. */
const LEAST_VALUES = 5;

export function addressOf(message: Message): Address | undefined {
  if (!("channel" in message)) return undefined;
  const { channel } = message;
  if (message.kind === "note-on" || message.kind === "note-off") {
    return { kind: "note", channel, number: message.note };
  }
  if (message.kind === "cc") return { kind: "cc", channel, number: message.controller };
  if (message.kind === "program") return { kind: "program", channel, number: message.program };
  return message.kind === "pitch-bend" ? { kind: "pitchBend", channel, number: 0 } : undefined;
}

/** The addresses of some messages, the most used first. */
export function addressesIn(messages: Message[]): Address[] {
  return [
    ...groupBy(messages.flatMap((each) => addressOf(each) ?? []), (each) => JSON.stringify(each))
      .values(),
  ].sort((a, b) => b.length - a.length).map(([first]) => first);
}

export function alsoIn(messages: Message[], own: Address): object {
  const others = addressesIn(messages.filter((each) => !isFor(own, each))).filter((each) =>
    !sameAddress(each, own)
  );
  return others.length ? { also: others.slice(0, 16).map(writtenMessage) } : {};
}

/** The address and the values of a sweep, if the messages are one. */
export function sweepIn(messages: Message[]): { sends: Address; values: number[] } | undefined {
  const all = addressesIn(messages);
  const [first] = all;
  if (first?.kind !== "cc" && first?.kind !== "pitchBend") return undefined;
  const has = (number: number): boolean =>
    all.some((each) => sameAddress(each, { ...first, number }));
  const decoder = new ParameterDecoder();
  const changes = messages.flatMap((each) => each.kind !== "malformed" && decoder.push(each) || [])
    .filter(({ channel }) => channel === first.channel);
  const parameter = changes.find(({ kind }) => kind === "nrpn");
  const coarse = first.number % 32;
  const sends: Address = first.kind === "cc" && parameter && has(99)
    ? { ...first, kind: "nrpn", number: parameter.number }
    : first.kind === "cc" && first.number < 64 && has(coarse) && has(coarse + 32)
    ? { ...first, kind: "cc14", number: coarse }
    : first;
  const values = sends === first
    ? messages.filter((each) => isFor(sends, each)).map(valueOf)
    : changes.filter(({ kind, number }) => kind === sends.kind && number === sends.number).map((
      { value },
    ) => value);
  return new Set(values).size >= LEAST_VALUES ? { sends, values } : undefined;
}

/** The relative mode in which an encoder sends these values for its two ways, in either order. */
export function modeOf(values: number[]): string | undefined {
  const low = Math.min(...values);
  const high = Math.max(...values);
  if (
    values.some((value) => value === 0 || value === 64) || new Set(values).size * 2 > values.length
  ) return undefined;
  if (low >= 48 && low < 64 && high > 64 && high < 80) return "binary-offset";
  const within = (from: number): boolean =>
    low < 16 && high > from &&
    values.every((value) => value < 16 || (value > from && value < from + 16));
  return within(112) ? "twos-complement" : within(64) ? "sign-magnitude" : undefined;
}
