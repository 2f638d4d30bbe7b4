import { RING_LEDS } from "../../wire/mackie.ts";
import type { WrittenPin } from "../syntax/pins.ts";
import { pin } from "../syntax/schema_parts.ts";
import type { ControlKind } from "./kind.ts";
import {
  LIGHT_ROW_SETTINGS,
  type LightRow,
  lightRowTerminals,
  readLightRow,
  type WrittenLightRow,
} from "./light_row.ts";

export interface Ring extends LightRow {
  kind: "ring";
}

export const RING: ControlKind<Ring, WrittenLightRow & { center?: WrittenPin }> = {
  settings: { ...LIGHT_ROW_SETTINGS, center: pin },
  required: [],
  read: (written, entry) => ({
    assembly: { kind: "ring", ...readLightRow(written, entry, RING_LEDS, written.center) },
  }),

  terminals: lightRowTerminals,
  onlyListens: true,
};
