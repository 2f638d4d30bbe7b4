import type { SchemaObject } from "ajv";
import type { Address } from "../../wire/address.ts";
import { MACKIE_NAMES } from "../../wire/mackie.ts";
import { integer, list, message, MESSAGE_KINDS } from "./schema_parts.ts";

export type WrittenMessage =
  & Partial<Record<Address["kind"], number | true>>
  & { mackie?: string; channel?: number; on?: number; off?: number; omni?: boolean };

export function readAddress(written: WrittenMessage): Address {
  const named = MACKIE_NAMES.get(written.mackie!);
  if (named) return { ...named, channel: written.channel ?? named.channel };
  const kind = MESSAGE_KINDS.find((kind) => kind in written)!;
  const number = written[kind];
  return { kind, channel: written.channel ?? 1, number: typeof number === "number" ? number : 0 };
}

/** An address as a profile has it. */
export function writtenMessage({ kind, channel, number }: Address): WrittenMessage {
  return { [kind]: kind === "pitchBend" || number, ...(channel !== 1 && { channel }) };
}

/** The schema of a list of messages of any kind. */
export function messageList(description: string): SchemaObject {
  return list(`${description}, as in [{ "cc": 0 }].`, message(MESSAGE_KINDS));
}

/** The settings of a message that switches something. */
export const ON_AND_OFF: Record<string, SchemaObject> = {
  on: integer(0, 127, "The value for on, from 0 to 127."),
  off: integer(0, 127, "The value for off, from 0 to 127; the default is 0."),
};

export const ALSO: SchemaObject = messageList("Other messages that this control may send");
