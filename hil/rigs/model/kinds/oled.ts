import type { Oled } from "../../../../src/profile/kinds/oled.ts";
import type { Model } from "./loop.ts";

export const OLED_MODEL: Model<Oled> = {
  obstacle: () => "only firmware can draw its pictures",
};
