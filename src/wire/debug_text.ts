// Control Surface's debug interface: readable lines from the device, and hex digits to it.

import { fromHex, hex } from "./midi.ts";

const CHANNEL = [
  "note off",
  "note on",
  "key pressure",
  "control change",
  "program change",
  "channel pressure",
  "pitch bend",
];
/** The names that version 2 gives the status bytes from F1 on. */
const SYSTEM =
  ("mtcquarterframe songpositionpointer songselect undefinedsyscommon1 undefinedsyscommon2 tunerequest - " +
    "timingclock undefinedrealtime1 start continue stop undefinedrealtime2 activesensing systemreset")
    .split(" ");

const CHANNEL_LINE = new RegExp(`(${CHANNEL.join("|")})\\s*channel:\\s*(\\d+)`);
const SYSEX_LINE = /(?:sysex|system exclusive\s*\[\d+\+?\])((?:\s+[\da-f]{1,2}\b)+)/;
const SYSTEM_LINE = /(?:real-time|system common):?\s*(?:0x(f[89a-f])|(\w+))/;
const DATA_BYTE = /data \d:\s*0x([\da-f]{1,2})/g;

/**
 * The bytes that a line of either version stands for, whatever comes before it. It gives none for
 * other text, or for another cable than the first. A long SysEx comes in several lines.
 */
export function parseDebugLine(written: string): number[] {
  const line = written.toLowerCase();
  const cable = Number(/cable:\s*(\d+)/.exec(line)?.[1]);
  if (cable > 1) return [];

  const data = [...line.matchAll(DATA_BYTE)].map(([, digits]) => parseInt(digits, 16));

  const [, name, channelText] = CHANNEL_LINE.exec(line) ?? [];
  if (name) {
    const channel = Number(channelText);
    const status = 0x80 + 16 * CHANNEL.indexOf(name) + channel - 1;
    return channel >= 1 && channel <= 16 ? [status, ...data] : [];
  }

  const sysex = SYSEX_LINE.exec(line)?.[1];
  if (sysex) return sysex.trim().split(/\s+/).map((digits) => parseInt(digits, 16));

  const [, statusHex, word] = SYSTEM_LINE.exec(line) ?? [];
  if (statusHex) return fromHex(statusHex);
  return SYSTEM.includes(word) ? [0xf1 + SYSTEM.indexOf(word), ...data] : [];
}

/** Two digits make a byte, with no need of a space or a newline. */
export function debugInput(bytes: readonly number[]): number[] {
  return [...new TextEncoder().encode(hex(bytes).replaceAll(" ", ""))];
}

const LONGEST_LINE = 4096;

/** Reads a device's text as it comes. */
export class DebugReader {
  private line = "";

  push(byte: number): number[] {
    if (byte !== 0x0a && byte !== 0x0d) {
      if (this.line.length < LONGEST_LINE) this.line += String.fromCharCode(byte);
      return [];
    }
    const line = this.line;
    this.line = "";
    return line ? parseDebugLine(line) : [];
  }
}
