import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { pathFrom } from "../../files/paths.ts";
import { type Picture, readPicture } from "../../files/picture.ts";
import { fromHex } from "../../wire/midi.ts";
import { I2C_ADDRESS, namedPins } from "../syntax/pins.ts";
import { byName, bytes, object, text } from "../syntax/schema_parts.ts";
import { type Display, readDisplay, type WrittenDisplay } from "./display.ts";
import type { ControlKind, Entry, ReadEntry } from "./kind.ts";

export interface Oled extends Display {
  kind: "oled";
  width: number;
  height: number;
  /** Each is what it should show after those before it and its own bytes. */
  pictures: { name: string; send: number[]; file: string; golden?: Picture }[];
}

interface WrittenOled extends WrittenDisplay {
  height?: number;
  pictures: Record<string, { send?: string; golden: string }>;
}

const WIDTH = 128;

function read(written: WrittenOled, entry: Entry): ReadEntry {
  const { height = 64 } = written;
  const pictures = Object.entries(written.pictures).map(([name, { send = "", golden }]) => {
    const place = entry.placeOf(["pictures", name, "golden"]);
    const file = pathFrom(dirname(place.file), golden);
    return {
      name,
      send: fromHex(send),
      file,
      ...(existsSync(file) && { golden: readPicture(file, WIDTH, height, place) }),
    };
  });

  const oled: Oled = {
    kind: "oled",
    ...readDisplay(written, entry, 0x3c),
    width: WIDTH,
    height,
    pictures,
  };
  return { assembly: oled };
}

export const OLED: ControlKind<Oled, WrittenOled> = {
  settings: {
    pins: namedPins('"select": "D10", "dc": "D9"', ["select", "dc"], ["data", "clock"]),
    address: I2C_ADDRESS,
    height: { enum: [32, 64], description: "32, or 64, which is the default." },
    pictures: {
      ...byName(
        "What it should show, by name, in order.",
        object('A picture, as in { "send": "90 10 7F", "golden": "muted.png" }.', {
          send: bytes,
          golden: text("The path of a PNG file, relative to the profile."),
        }, ["golden"]),
      ),
      minProperties: 1,
    },
  },
  required: ["pictures"],
  read,

  hardware: "display",
  onlyListens: true,
};
