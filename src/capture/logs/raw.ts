// The monitors that write bytes in hex: amidi, jack_midi_dump and MIDI-OX.

import { fromHex, hasOneDataByte } from "../../wire/midi.ts";
import type { Dialect } from "./dialect.ts";

const BYTES = String.raw`[\da-f]{2}(?:\s+[\da-f]{2})*`;
/** No JACK period is longer. */
const LONGEST_PERIOD = 8192;

export const amidi: Dialect = {
  name: "amidi",
  line: new RegExp(String.raw`^(?:(\d+)\.(\d+)\)\s+)?(${BYTES})$`, "i"),
  prepare(_lines, context) {
    context.resolutionMs = 0.001;
    return ([, seconds, fraction, bytes]) => ({
      atMs: seconds ? 1000 * Number(seconds) + 1000 * Number(`0.${fraction}`) : undefined,
      bytes: fromHex(bytes),
    });
  },
};

export const jackMidiDump: Dialect = {
  name: "jack_midi_dump",
  line: new RegExp(
    String.raw`^([+-]?\d+):\s+([89a-f][\da-f](?:\s[\da-f]{2}\b)*)(?:\s+[a-z].*)?$`,
    "i",
  ),
  prepare(lines, context) {
    const frames = lines.map((line) => parseInt(line));
    const isRelative = lines.some((line) => line[0] === "+");
    const isAbsolute = frames.at(-1)! >= LONGEST_PERIOD &&
      frames.every((frame, index) => frame >= (frames[index - 1] ?? 0));
    const isTimed = isRelative || isAbsolute;

    if (!isTimed) {
      context.notes.add(
        "Its numbers are places within an audio period, and no times. For times, run jack_midi_dump -a.",
      );
    } else if (!context.rate) {
      context.notes.add(
        "It counts frames, which are taken to be 48,000 a second. If not, give --rate.",
      );
    }

    const { rate = 48_000 } = context;
    context.resolutionMs = 1000 / rate;

    let frame = 0;
    return ([, number, bytes]) => {
      frame = Number(number) + (isRelative ? frame : 0);
      return { atMs: isTimed ? 1000 * frame / rate : undefined, bytes: fromHex(bytes) };
    };
  },
};

/** How many of MIDI-OX's three columns of bytes are taken. */
function columnsFor(status: number): number {
  if (hasOneDataByte(status)) return 2;
  return status > 0xf3 ? 1 : 3;
}

export const midiOx: Dialect = {
  name: "MIDI-OX",
  line:
    /^(?:([\da-f]{6,10})\s+(\S+)\s+(?:\S+\s+)??([89a-f][\da-f]|[12]\d\d)\s+(?:(buffer:)|([\da-f]{1,3}|--)\s+([\da-f]{1,3}|--)\s+(?:\d+|--)\s).*|SYSX:.*)$/i,
  prepare(_lines, context) {
    return ([, time, port, status, buffer, ...data]) => {
      if (!time) return { bytes: [] };

      const base = status.length === 3 ? 10 : 16;
      if (base === 10) {
        context.notes.add(
          "Its numbers are taken for decimal, and its times for milliseconds in decimal.",
        );
      }

      const bytes = buffer
        ? [0xf0, 0xf7]
        : [status, ...data].filter((text) => text !== "--").map((text) => parseInt(text, base));
      const isValid = bytes[0] < 256 && (buffer || bytes.slice(1).every((byte) => byte < 128));
      if (!isValid) return undefined;

      return {
        atMs: parseInt(time, base),
        port: `input ${port}`,
        bytes: bytes.slice(0, columnsFor(bytes[0])),
      };
    };
  },
};
