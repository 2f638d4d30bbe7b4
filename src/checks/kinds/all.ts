import type { AnyControl, ControlOf } from "../../profile/kinds/all.ts";
import { BUTTON_HABITS } from "./button.ts";
import { ENCODER_HABITS } from "./encoder.ts";
import type { Habits } from "./habits.ts";
import { LED_HABITS } from "./led.ts";
import { FADER_HABITS } from "./motor_fader.ts";
import { POT_HABITS } from "./pot.ts";

/** The other kinds send nothing, and no bank moves them. */
const HABITS: { [K in AnyControl["kind"]]?: Habits<ControlOf<K>> } = {
  button: BUTTON_HABITS,
  pot: POT_HABITS,
  led: LED_HABITS,
  encoder: ENCODER_HABITS,
  "motor-fader": FADER_HABITS,
};

export function habitsOf({ kind }: AnyControl): Habits<AnyControl> {
  return HABITS[kind] ?? {};
}
