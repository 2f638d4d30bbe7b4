// snoize MIDI Monitor's rows, with tabs or with the spaces that a forum has made of them.

import {
  CHANNEL_PRESSURE,
  CONTROL_CHANGE,
  dataBytesAfter,
  fromHex,
  PITCH_BEND,
  PROGRAM_CHANGE,
} from "../../wire/midi.ts";
import {
  channelBytes,
  CLOCK_TIME,
  clockMs,
  type Dialect,
  type LogContext,
  noteNumber,
  split14,
  systemBytes,
} from "./dialect.ts";

const TYPES = [
  "note off",
  "note on",
  "aftertouch",
  "control",
  "program",
  "channel pressure",
  "pitch wheel",
];

/** How its name for each controller starts, in runs from a number. Those below 32 have a "(fine)" twin. */
const CONTROLLERS = Object.entries({
  0: "bank select,modulation,breath",
  4: "foot,portamento time,data entry,channel volume,balance",
  10: "pan,expression,effect control 1,effect control 2",
  16: "general purpose 1,general purpose 2,general purpose 3,general purpose 4",
  64:
    "damper,portamento on,sustenuto,soft,legato,hold 2,sound variation,timbre,release,attack,brightness,decay,vibrato rate,vibrato depth,vibrato delay,sound control 10",
  80: "general purpose 5,general purpose 6,general purpose 7,general purpose 8,portamento control",
  91:
    "reverb,tremolo,chorus,celeste,phaser,data increment,data decrement,non-registered parameter lsb,non-registered parameter msb,registered parameter lsb,registered parameter msb",
  120: "all sound,reset all,local,all notes,omni mode off,omni mode on,mono,poly",
}).flatMap(([first, names]) =>
  names.split(",").map((name, index) => ({ name, number: Number(first) + index }))
);

/** A port's name may hold the word "Control", so one space ends it only where the columns have no more. */
const COLUMN = String.raw`(?:\t\s*|\s{2,}| (?!.*(?:\t|  )))`;

const TIME = String.raw`(?:(${CLOCK_TIME})|(\d+[.,]\d+)|\$?[\da-f]+|\*+ ZERO \*+)`;
const PORT = String.raw`(From|To)\s(.{1,200}?)`;
const CHANNEL_MESSAGE = String.raw`(${TYPES.join("|")})\s+(\d+)\s+(\S.*)`;
const SYSTEM_MESSAGE =
  "((?:Clock|Start|Continue|Stop|Active Sense|Reset|Tune Request)$|(?:SysEx|Song |MTC |Invalid).*)";
const HEX_MESSAGE = /^[89a-e][\da-f](\s+[0-7][\da-f]){1,2}$/i;

const numberOf = (text: string): number =>
  Number(text.replace(/^controller\s+/i, "").replace("$", "0x").replace("−", "-"));

function controllerOf(text: string): number {
  const lower = text.toLowerCase();
  const { number = numberOf(text) } = CONTROLLERS.find(({ name }) => lower.startsWith(name)) ?? {};
  return number + (lower.endsWith("(fine)") ? 32 : 0);
}

function timeMs(clock?: string, seconds?: string): number | undefined {
  if (clock) return clockMs(clock);
  return seconds ? 1000 * Number(seconds.replace(",", ".")) : undefined;
}

/** The data bytes that the last column stands for, when it is in words or numbers. */
function dataBytes(status: number, text: string, context: LogContext): number[] {
  const [, first = "", last] = /^(?:(.*\S)\s+)?(\S+)$/.exec(text)!;
  const value = numberOf(last);

  switch (status) {
    case PITCH_BEND:
      return split14(value + 8192);
    case CHANNEL_PRESSURE:
      return [value];
    case PROGRAM_CHANGE:
      context.notes.add("Its programs are taken to count from 1; here they count from 0.");
      return [value - 1];
    case CONTROL_CHANGE:
      return [controllerOf(first), value];
    default:
      return [/^[a-g]/i.test(first) ? noteNumber(first, context) : numberOf(first), value];
  }
}

export const midiMonitor: Dialect = {
  name: "MIDI Monitor",
  line: new RegExp(
    String.raw`^${TIME}\s+${PORT}${COLUMN}(?:${CHANNEL_MESSAGE}|${SYSTEM_MESSAGE})$`,
    "i",
  ),
  prepare(_lines, context) {
    return ([, clock, seconds, direction, port, type, channel, data, system]) => {
      const base = {
        atMs: timeMs(clock, seconds),
        port: `${direction} ${port.trim()}`,
        // What is sent to the monitor itself comes from something.
        isToDevice: /^to$/i.test(direction) && !port.startsWith("MIDI Monitor"),
      };
      if (system) return { ...base, bytes: systemBytes(system) ?? [] };

      const status = 0x80 + 16 * TYPES.indexOf(type.toLowerCase());
      const raw = HEX_MESSAGE.test(data) ? fromHex(data) : [];
      if (raw.length === 1 + dataBytesAfter(status)) return { ...base, bytes: raw };

      const bytes = channelBytes(status, Number(channel), ...dataBytes(status, data, context));
      return bytes && { ...base, bytes };
    };
  },
};
