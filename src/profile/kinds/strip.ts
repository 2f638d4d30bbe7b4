import { colorOf, dimmed, partsOf } from "../../maths/color.ts";
import { addressAfter } from "../../wire/address.ts";
import type { WrittenMessage } from "../syntax/message.ts";
import type { WrittenPin } from "../syntax/pins.ts";
import { color, flag, integer, message, pin, sample } from "../syntax/schema_parts.ts";
import { asGroup, ownPin, type Sample } from "./group.ts";
import type { ControlKind, Entry, ReadEntry } from "./kind.ts";
import { type Led, ledFrom, readColors } from "./led.ts";

/** Its pixels are LEDs of the profile, in the order of their messages. */
export interface Strip {
  kind: "strip";
  id: string;
  pin?: string;
  /** The colours in the order that the chips take them: "GRB". */
  order: string;
  pixels: string[];
  /** By value. */
  colors: Record<number, number>;
  /** From 0 to 255. Without it, only hues are judged. */
  brightness?: number;
  /** What white is turned into, to make up for the strip. */
  correction?: number;
}

/** The colour that a strip should show for a value that it declares. */
export function stripColor(
  { colors, correction = 0xffffff, brightness = 255 }: Strip,
  value: number,
): number {
  const corrected = partsOf(colors[value]).reduce(
    (all, part, index) => all << 8 | Math.round(part * partsOf(correction)[index] / 255),
    0,
  );
  return dimmed(corrected, brightness);
}

/** Some of the 128 colours of a Launchpad, which Control Surface uses. */
const LAUNCHPAD = {
  0: 0,
  1: 0x252525,
  2: 0x8f8f8f,
  3: 0xfdfdfd,
  5: 0xff2900,
  13: 0xfdfa00,
  21: 0x00f800,
};

interface WrittenStrip {
  pin?: WrittenPin;
  length: number;
  follows: WrittenMessage;
  order?: string;
  colors?: "launchpad" | Record<string, string>;
  brightness?: number;
  correction?: string;
  index?: "reversed" | number[];
  sample?: Sample;
}

/** Each message's place on the strip. */
function readPlaces({ index, length }: WrittenStrip, entry: Entry): number[] {
  const inOrder = Array.from({ length }, (_, place) => place);
  const places = index === "reversed" ? inOrder.reverse() : index ?? inOrder;

  if (new Set(places).size < places.length || places.some((place) => place >= length)) {
    const mend = `Give each message its own place, from 0 to ${length - 1}.`;
    throw entry.refuse(["index"], "has a place twice, or one past its end", mend);
  }
  return places;
}

function readPixels(written: WrittenStrip, colors: Strip["colors"], entry: Entry): Led[] {
  const { pin } = ownPin(written);
  const first = ledFrom(entry.id, { follows: written.follows });

  // The value for on is one that is known to light it.
  const lit = Object.keys(colors).map(Number).filter((value) => colors[value] !== (colors[0] ?? 0));
  const on = lit.at(-1) ?? first.on;

  // Pixels past the last note follow none.
  const places = readPlaces(written, entry).slice(0, 128 - first.follows.number);
  const members = places.map((place, index) => ({
    ...first,
    on,
    follows: addressAfter(first.follows, index),
    ...(pin && { pin: `${pin}/${place}` }),
  }));
  return asGroup(entry.id, members, written.sample ?? Math.min(2, written.length));
}

function read(written: WrittenStrip, entry: Entry): ReadEntry {
  const { order = "GRB", brightness, correction } = written;
  const colors = written.colors === "launchpad" ? LAUNCHPAD : readColors(written.colors ?? {});
  const pixels = readPixels(written, colors, entry);

  const strip: Strip = {
    id: entry.id,
    kind: "strip",
    pin: ownPin(written).pin,
    order: order.toUpperCase(),
    pixels: pixels.map(({ id }) => id),
    colors,
    brightness,
    ...(correction && { correction: colorOf(correction) }),
  };
  return { controls: pixels, assembly: strip };
}

export const STRIP: ControlKind<Strip, WrittenStrip> = {
  settings: {
    pin,
    length: integer(1, 1024, "How many pixels, from 1 to 1024."),
    follows: message(["note", "cc"], { omni: flag("true if any channel lights it.") }),
    order: {
      type: "string",
      pattern:
        "^([gG][rR][bB]|[rR][gG][bB]|[bB][rR][gG]|[rR][bB][gG]|[gG][bB][rR]|[bB][gG][rR])[wW]?$",
      description: 'The order in which its chips take colours; the default is "GRB".',
    },
    colors: {
      type: ["object", "string"],
      pattern: "^launchpad$",
      propertyNames: {
        pattern: "^(\\d\\d?|1[01]\\d|12[0-7])$",
        description: "A value is a number from 0 to 127.",
      },
      additionalProperties: color,
      description: 'Colours by value, as in { "127": "#ff0000" }; or "launchpad".',
    },
    brightness: integer(1, 255, "What its colours are scaled by, from 1 to 255."),
    correction: color,
    index: {
      type: ["array", "string"],
      pattern: "^reversed$",
      items: integer(0, 1023, "A place from 0."),
      description: 'Each message\'s place on the strip, or "reversed".',
    },
    sample,
  },
  required: ["length", "follows"],
  read,

  ofMembers: ({ id, order }) => ({ strip: { id, order } }),
  hardware: "pixels",
  onlyListens: true,
  triesAllMembers: true,
};
