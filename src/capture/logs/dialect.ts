// What the readers of monitors' logs share.

import { noteNamed } from "../../files/respell.ts";
import { hasOneDataByte } from "../../wire/midi.ts";

/** A line of a log. Without `atMs`, it has no time of its own. */
export interface Entry {
  atMs?: number;
  port?: string;
  isToDevice?: boolean;
  bytes: number[];
}

/** How one monitor writes. */
export interface Dialect {
  name: string;
  /** Fits its lines of data, once they are trimmed. */
  line: RegExp;
  /** Looks at all those lines for what the log does not declare, and gives the reader of one. */
  prepare(lines: string[], context: LogContext): (parts: RegExpExecArray) => Entry | undefined;
}

/** What a dialect is told about a log, and what it finds out. */
export interface LogContext {
  /** Frames a second, for a log that counts in them. */
  rate?: number;
  resolutionMs: number;
  notes: Set<string>;
}

export const CLOCK_TIME = String.raw`\d{1,2}:\d\d:\d\d[.,]\d+`;

export function clockMs(text: string): number {
  return text.replace(",", ".").split(":").reduce((sum, part) => 60 * sum + Number(part), 0) * 1000;
}

/** "C#3", with 60 for C3. */
export function noteNumber(name: string, context: LogContext): number {
  context.notes.add("Notes are given by name, and C3 is taken for 60.");
  // A code page has no sharp sign.
  return noteNamed(name.replace("?", "#"), 3) ?? NaN;
}

export const split14 = (value: number): number[] => value >= 0 ? [value & 0x7f, value >> 7] : [NaN];

/** A channel message, if its parts are in range. Channels count from 1. */
export function channelBytes(
  status: number,
  channel: number,
  ...data: number[]
): number[] | undefined {
  const isValid = channel >= 1 && channel <= 16 &&
    data.length === (hasOneDataByte(status) ? 1 : 2) &&
    data.every((byte) => Number.isInteger(byte) && byte >= 0 && byte < 128);
  return isValid ? [status + channel - 1, ...data] : undefined;
}

const SYSTEM: [RegExp, number[]][] = [
  [/^(midi.|timing.)?clock/i, [0xf8]],
  [/^start/i, [0xfa]],
  [/^continue/i, [0xfb]],
  [/^stop/i, [0xfc]],
  [/^active.sens/i, [0xfe]],
  [/^(system.)?reset/i, [0xff]],
  [/^(sysex|system.exclusive)/i, [0xf0, 0xf7]],
  [/^(tune.request|time.code|song.|mtc|smpte|mt?c.quarter)/i, [0xf6]],
];

/** A system message by any monitor's name for it. Of those with data, only that something came is kept. */
export function systemBytes(name: string): number[] | undefined {
  return SYSTEM.find(([pattern]) => pattern.test(name))?.[1];
}
