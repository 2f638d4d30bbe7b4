import { type Address, describeAddress } from "../../wire/address.ts";
import type { Gesture } from "../model/setup.ts";

/** What sets a binding off. `text` is as it is stored, with any hex in lower case. */
export type Trigger =
  & { text: string }
  & (
    /** With `value`, only that value counts as on. */
    | { kind: "message"; address: Address; gesture: Gesture; value?: number }
    | { kind: "event"; object: number; event: string }
    /** A key, an event of the whole project, or a form that is not known. */
    | { kind: "other" }
  );

export type MessageTrigger = Extract<Trigger, { kind: "message" }>;

const KINDS: Record<string, Address["kind"]> = {
  8: "note",
  9: "note",
  b: "cc",
  c: "program",
  e: "pitchBend",
};
/** `H` is a hold of some kind: a long one, or one that defers. */
const PREFIXES: Record<string, Gesture> = {
  h: "hold",
  H: "hold",
  d: "double-tap",
  D: "double-tap",
};

const EVENT = /^(\d+):(.+)$/;
const MESSAGE = /^(?:([hd]):)?([89bce][\da-f](?:[0-7][\da-f]){0,2})$/i;

/** The gesture of a message that has no prefix to say it. */
function plainGesture(status: number, kind: Address["kind"], value: number | undefined): Gesture {
  const isNoteOff = status >> 4 === 8;
  if (isNoteOff || value === 0) return "release";
  return kind === "cc" && value === undefined ? "value" : "tap";
}

export function parseTrigger(stored: string, source: string): Trigger {
  const [, object, event] = EVENT.exec(stored) ?? [];
  if (source === "internal" && object) {
    return { text: stored, kind: "event", object: Number(object), event };
  }

  const [, prefix, digits] = MESSAGE.exec(stored) ?? [];
  if (source !== "midi" || !digits) return { text: stored, kind: "other" };

  const hex = digits.toLowerCase();
  const text = prefix ? `${prefix}:${hex}` : hex;
  const [status, ...data] = hex.match(/../g)!.map((byte) => parseInt(byte, 16));
  const kind = KINDS[hex[0]];
  const channel = (status & 15) + 1;
  if (kind === "pitchBend") {
    return { text, kind: "message", address: { kind, channel, number: 0 }, gesture: "value" };
  }

  const number = data.at(0);
  const value = data.at(1);
  if (number === undefined) return { text, kind: "other" };
  return {
    text,
    kind: "message",
    address: { kind, channel, number },
    gesture: PREFIXES[prefix] ?? plainGesture(status, kind, value),
    ...(kind === "cc" && value && value < 127 && { value }),
  };
}

/** A trigger in words, given a way to name objects. */
export function describeTrigger(trigger: Trigger, titleOf: (id: number) => string): string {
  if (trigger.kind === "other") return trigger.text;
  if (trigger.kind === "event") return `${trigger.event} of ${titleOf(trigger.object)}`;

  const atValue = trigger.value ? ` at ${trigger.value}` : "";
  return `${trigger.gesture} of ${describeAddress(trigger.address)}${atValue}`;
}
