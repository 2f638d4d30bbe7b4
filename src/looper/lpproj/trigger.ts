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

export function parseTrigger(stored: string, source: string): Trigger {
  const [, object, event] = /^(\d+):(.+)$/.exec(stored) ?? [];
  if (source === "internal" && object) {
    return { text: stored, kind: "event", object: Number(object), event };
  }
  const [, prefix, digits] = /^(?:([hd]):)?([89bce][\da-f](?:[0-7][\da-f]){0,2})$/i.exec(stored) ??
    [];
  if (source !== "midi" || !digits) return { text: stored, kind: "other" };
  const hex = digits.toLowerCase();
  const text = `${prefix ? `${prefix}:` : ""}${hex}`;
  const kind = KINDS[hex[0]];
  const [status, number, value] = hex.match(/../g)!.map((byte): number | undefined =>
    parseInt(byte, 16)
  );
  const channel = (status! & 15) + 1;
  if (kind === "pitchBend") {
    return { text, kind: "message", address: { kind, channel, number: 0 }, gesture: "value" };
  }
  if (number === undefined) return { text, kind: "other" };
  const isOff = value === 0 || hex[0] === "8";
  const gesture = PREFIXES[prefix] ??
    (isOff ? "release" : value === undefined && kind === "cc" ? "value" : "tap");
  return {
    text,
    kind: "message",
    address: { kind, channel, number },
    gesture,
    ...(kind === "cc" && value && value < 127 && { value }),
  };
}

/** A trigger in words, given a way to name objects. */
export function describeTrigger(trigger: Trigger, titleOf: (id: number) => string): string {
  if (trigger.kind === "other") return trigger.text;
  if (trigger.kind === "event") return `${trigger.event} of ${titleOf(trigger.object)}`;
  return `${trigger.gesture} of ${describeAddress(trigger.address)}${
    trigger.value ? ` at ${trigger.value}` : ""
  }`;
}
