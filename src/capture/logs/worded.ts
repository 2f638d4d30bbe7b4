// The monitors that write messages in words: ReceiveMIDI and aseqdump.

import { CONTROL_CHANGE, NOTE_OFF, NOTE_ON, PITCH_BEND } from "../../wire/midi.ts";
import {
  channelBytes,
  CLOCK_TIME,
  clockMs,
  type Dialect,
  noteNumber,
  split14,
  systemBytes,
} from "./dialect.ts";

const RECEIVE_MIDI_STATUSES: Record<string, number> = {
  "note-off": 0x80,
  "note-on": 0x90,
  "poly-pressure": 0xa0,
  "control-change": 0xb0,
  "program-change": 0xc0,
  "channel-pressure": 0xd0,
  "pitch-bend": 0xe0,
};

/** Several control changes, if all are in range. */
function controlChanges(channel: number, ...pairs: number[][]): number[] | undefined {
  const messages = pairs.map((pair) => channelBytes(CONTROL_CHANGE, channel, ...pair));
  return messages.includes(undefined) ? undefined : (messages as number[][]).flat();
}

function receiveMidiBytes(
  name: string,
  channel: number,
  [first, second]: number[],
): number[] | undefined {
  const [low, high] = split14(second);
  if (name === "cc14") return controlChanges(channel, [first, high], [first + 32, low]);

  if (name === "nrpn" || name === "rpn") {
    const selector = name === "nrpn" ? 99 : 101;
    const selection = [[selector, first >> 7], [selector - 1, first & 0x7f]];
    return controlChanges(channel, ...selection, [6, high], [38, low]);
  }

  if (!Object.hasOwn(RECEIVE_MIDI_STATUSES, name)) return undefined;
  const status = RECEIVE_MIDI_STATUSES[name];
  if (status === PITCH_BEND) return channelBytes(status, channel, ...split14(first));

  const data = second === undefined ? [first] : [first, second];
  return channelBytes(status, channel, ...data);
}

export const receiveMidi: Dialect = {
  name: "ReceiveMIDI",
  line: new RegExp(
    String
      .raw`^(?:(${CLOCK_TIME})\s+)?(?:channel\s+([\da-f]{1,2})\s+([a-z\d-]+)\s+(.+)|((?:midi-clock|start|stop|continue|active-sensing|reset|tune-request)$|(?:time-code|song-position|song-select|system-exclusive)\b.*))$`,
    "i",
  ),
  prepare(lines, context) {
    // Only in hex is a number padded with a zero.
    const isHex = lines.some((line) =>
      /channel\s+(0[\da-f]|[a-f])\s|\s(0[\da-f]+|[0-7][a-f])$/i.test(line) && /channel/i.test(line)
    );
    if (isHex) context.notes.add("Its numbers are taken for hex.");

    const numberOf = (text: string): number => {
      if (/^[a-g]/i.test(text)) return noteNumber(text, context);
      return Number(isHex ? `0x${text}` : text);
    };

    return ([, time, channelText, word, rest, system]) => {
      const atMs = time ? clockMs(time) : undefined;
      if (system) return { atMs, bytes: systemBytes(system)! };

      const channel = parseInt(channelText, isHex ? 16 : 10);
      const bytes = receiveMidiBytes(word.toLowerCase(), channel, rest.split(/\s+/).map(numberOf));
      return bytes && { atMs, bytes };
    };
  },
};

const ASEQDUMP_TYPES = [
  "note off",
  "note on",
  "polyphonic aftertouch",
  "control change",
  "program change",
  "channel aftertouch",
  "pitch bend",
];

function aseqdumpBytes(name: string, channel: number, rest: string): number[] | undefined {
  const type = ASEQDUMP_TYPES.indexOf(name.toLowerCase());
  if (type < 0) return systemBytes(name);

  const status = 0x80 + 16 * type;
  const data = rest.split(",").map((part) => Number(/\s(-?\d+)$/.exec(part)?.[1]));
  if (status === NOTE_OFF && data.length === 1) return channelBytes(NOTE_ON, channel, data[0], 0);
  if (status === PITCH_BEND) return channelBytes(status, channel, ...split14(data[0] + 8192));
  return channelBytes(status, channel, ...data);
}

export const aseqdump: Dialect = {
  name: "aseqdump",
  line:
    /^(\d{1,3}:\d{1,3})\s+([a-z][a-z-]+(?: [a-z]+){0,2}?)(?:\s+(?:\d+\s*,\s*)?(\d+)\s*,\s*([a-z].*)|\s\s.*|\s+F0\b.*)?$/i,
  prepare(lines, context) {
    const firstChannel = lines.some((line) => /\s16\s*,\s*[a-z]/i.test(line)) ? 1 : 0;
    if (firstChannel === 0) {
      context.notes.add("aseqdump counts channels from 0; here they count from 1.");
    }

    return ([, port, name, channel, rest = ""]) => {
      if (/^(port|client) /i.test(name)) return { port, bytes: [] };

      const bytes = aseqdumpBytes(name, Number(channel) + 1 - firstChannel, rest);
      return bytes && { port, bytes };
    };
  },
};
