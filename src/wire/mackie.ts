// Mackie Control: the names of its messages, and what a host sends to its displays.

import type { Address } from "./address.ts";

const eight = (name: string): string[] =>
  Array.from({ length: 8 }, (_, index) => `${name}-${index + 1}`);

/** From note 0 on. */
const NOTES = [
  ...["rec", "solo", "mute", "select", "v-pot-push"].flatMap(eight),
  ..."track send pan plug-in eq instrument".split(" ").map((name) => `assign-${name}`),
  ..."bank-left bank-right channel-left channel-right flip global-view name-value smpte-beats"
    .split(" "),
  ...eight("f"),
  ..."midi inputs audio instruments aux busses outputs user".split(" ").map((name) =>
    `view-${name}`
  ),
  ..."shift option control alt read write trim touch latch group save undo cancel enter".split(" "),
  ..."marker nudge cycle drop replace click solo rewind fast-forward stop play record".split(" "),
  ..."up down left right zoom scrub user-a user-b".split(" "),
  ...eight("fader-touch"),
  ..."fader-touch-master smpte-led beats-led rude-solo".split(" "),
];
const V_POT = 0x10;
const JOG = 0x3c;
const RING = 0x30;
const TIME = 0x40;
const ASSIGNMENT = 0x4a;

export const MACKIE_NAMES: ReadonlyMap<string, Address> = new Map<string, Address>([
  ...NOTES.map((name, number) => [name, { kind: "note", channel: 1, number }] as const),
  ...eight("v-pot").map((name, index) =>
    [name, { kind: "cc", channel: 1, number: V_POT + index }] as const
  ),
  ["jog", { kind: "cc", channel: 1, number: JOG }],
  ...[...eight("fader"), "fader-master"].map((name, index) =>
    [name, { kind: "pitchBend", channel: index + 1, number: 0 }] as const
  ),
]);

export const RING_MODES = ["dot", "boost/cut", "wrap", "spread"] as const;
export const RING_LEDS = 11;
export const RING_CENTER = 0x40;

/** @param value the position, 16 times the mode, and {@link RING_CENTER}. */
export function ringBytes(track: number, value: number): number[] {
  return [0xb0, RING + track - 1, value];
}

/** Which of a ring's lights a value asks for. */
export function ringLit(value: number): boolean[] {
  const position = Math.min(RING_LEDS, value & 15);
  const [from, to] = position
    ? [
      [position - 1, position],
      [Math.min(position - 1, 5), Math.max(position, 6)],
      [0, position],
      [6 - position, 5 + position],
    ][value >> 4 & 3]
    : [0, 0];
  return Array.from({ length: RING_LEDS }, (_, index) => index >= from && index < to);
}

export const METER = { top: 12, overload: 14, clearOverload: 15 };

export function meterBytes(track: number, level: number): number[] {
  return [0xd0, track - 1 << 4 | level];
}

/** How many of a meter's lights a level lights. */
export function meterLit(level: number, length: number): number {
  return Math.floor((level * length + 5) / METER.top);
}

/** The controller of each seven-segment display's rightmost digit, and how many it has. */
export const DIGITS = {
  time: { first: TIME, length: 10 },
  assignment: { first: ASSIGNMENT, length: 2 },
};
export const DIGIT_POINT = 0x40;

/** A text as its digits: each character with the point that follows it. */
export function digitsIn(text: string): string[] {
  return text.match(/[^.]\.?/g) ?? [];
}

export function digitBytes(display: keyof typeof DIGITS, text: string): number[][] {
  return digitsIn(text).reverse().map((digit, index) => {
    const point = digit.length > 1 ? DIGIT_POINT : 0;
    return [0xb0, DIGITS[display].first + index, digit.charCodeAt(0) & 0x3f | point];
  });
}

export function digitOf(value: number): string {
  const code = value & 0x3f;
  return String.fromCharCode(code < 0x20 ? code + 0x40 : code) + (value & DIGIT_POINT ? "." : "");
}

export const LCD = { columns: 56, characters: 112, command: 0x12 };

/** What goes before the characters for the LCD. */
export function lcdHeader(offset: number): number[] {
  return [0xf0, 0x00, 0x00, 0x66, 0x14, LCD.command, offset];
}

export function lcdBytes(offset: number, text: string): number[] {
  return [...lcdHeader(offset), ...new TextEncoder().encode(text), 0xf7];
}
