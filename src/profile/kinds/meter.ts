import type { WrittenPin } from "../syntax/pins.ts";
import { integer, pin } from "../syntax/schema_parts.ts";
import type { ControlKind } from "./kind.ts";
import {
  LIGHT_ROW_SETTINGS,
  type LightRow,
  lightRowTerminals,
  readLightRow,
  type WrittenLightRow,
} from "./light_row.ts";

export interface Meter extends LightRow {
  kind: "meter";
  /** For each level of 12; with 0 it holds. */
  decayMs: number;
}

interface WrittenMeter extends WrittenLightRow, Partial<Pick<Meter, "length" | "decayMs">> {
  overload?: WrittenPin;
}

export const LEVEL_METER: ControlKind<Meter, WrittenMeter> = {
  settings: {
    ...LIGHT_ROW_SETTINGS,
    length: integer(1, 64, "How many lights, from 1 to 64; the default is 12."),
    overload: pin,
    decayMs: integer(
      0,
      2000,
      "How long it takes to fall one level, from 0 (it holds) to 2000 ms; the default is 150.",
    ),
  },
  required: [],
  read(written, entry) {
    const { length = written.pins?.length ?? 12, overload, decayMs = 150 } = written;
    const meter: Meter = {
      kind: "meter",
      ...readLightRow(written, entry, length, overload),
      decayMs,
    };
    return { assembly: meter };
  },

  terminals: lightRowTerminals,
  onlyListens: true,
};
