import { DIGITS } from "../../wire/mackie.ts";
import { namedPins, readPins } from "../syntax/pins.ts";
import { choice, flag, integer } from "../syntax/schema_parts.ts";
import type { Display, WrittenDisplay } from "./display.ts";
import type { ControlKind } from "./kind.ts";

export interface Digits extends Display {
  kind: "digits";
  shows: "time" | "assignment";
  length: number;
  /** The MAX7219's digit 0 is the leftmost. */
  reversed: boolean;
}

type WrittenDigits = WrittenDisplay & Partial<Pick<Digits, "shows" | "length" | "reversed">>;

export const SEGMENT_DIGITS: ControlKind<Digits, WrittenDigits> = {
  settings: {
    pins: namedPins('"latch": "D10"', ["latch"], ["data", "clock"]),
    shows: choice(["time", "assignment"], "The default is time."),
    length: integer(
      1,
      10,
      "How many digits, from 1 to 10; the default is 8, or 2 for the assignment.",
    ),
    reversed: flag("true if the MAX7219's digit 0 is the leftmost."),
  },
  required: [],
  read(written, entry) {
    const { shows = "time", reversed = false } = written;
    const most = DIGITS[shows].length;
    const length = written.length ?? Math.min(8, most);
    if (length > most) {
      const cause = `has more digits than the ${shows} display`;
      throw entry.refuse(["length"], cause, `Give at most ${most}.`);
    }

    const pins = readPins(written.pins);
    const digits: Digits = { id: entry.id, kind: "digits", pins, shows, length, reversed };
    return { assembly: digits };
  },

  hardware: "display",
  onlyListens: true,
};
