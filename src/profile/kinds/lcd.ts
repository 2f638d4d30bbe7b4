import { LCD } from "../../wire/mackie.ts";
import { I2C_ADDRESS, pinList } from "../syntax/pins.ts";
import { integer, object, pin } from "../syntax/schema_parts.ts";
import { type Display, readDisplay, type WrittenDisplay } from "./display.ts";
import type { ControlKind } from "./kind.ts";

export interface Lcd extends Display {
  kind: "lcd";
  columns: number;
  rows: number;
  /** The column of the Mackie LCD that its first shows. */
  offset: number;
}

type WrittenLcd = WrittenDisplay & Partial<Pick<Lcd, "columns" | "rows" | "offset">>;

export const CHARACTER_LCD: ControlKind<Lcd, WrittenLcd> = {
  settings: {
    pins: object(
      'The pins of an HD44780, as in { "rs": "D8", "enable": "D9", "data": ["D4", "D5", "D6", "D7"] }.',
      { rs: pin, enable: pin, data: pinList("Its D4 to D7.", 4, 4) },
      ["rs", "enable", "data"],
    ),
    address: I2C_ADDRESS,
    columns: integer(1, 40, "From 1 to 40; the default is 16."),
    rows: integer(1, 2, "1, or 2, which is the default."),
    offset: integer(0, 55, "The first column of the Mackie LCD that it shows, from 0 to 55."),
  },
  required: [],
  read(written, entry) {
    const { columns = 16, rows = 2, offset = 0 } = written;
    if (offset + columns > LCD.columns) {
      const cause = `runs past the ${LCD.columns} columns of a Mackie LCD`;
      throw entry.refuse(["offset"], cause, "Lessen its offset.");
    }

    const lcd: Lcd = { kind: "lcd", ...readDisplay(written, entry, 0x27), columns, rows, offset };
    return { assembly: lcd };
  },

  hardware: "display",
  onlyListens: true,
};
