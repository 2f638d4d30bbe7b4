import type { AnyControl, ControlOf } from "../../../../src/profile/kinds/all.ts";
import { BANK_MODEL } from "./bank.ts";
import { BUTTON_MODEL } from "./button.ts";
import { DIGITS_MODEL } from "./digits.ts";
import { ENCODER_MODEL } from "./encoder.ts";
import { LCD_MODEL } from "./lcd.ts";
import { LED_MODEL } from "./led.ts";
import type { Model } from "./loop.ts";
import { METER_MODEL } from "./meter.ts";
import { FADER_MODEL } from "./motor_fader.ts";
import { OLED_MODEL } from "./oled.ts";
import { POT_MODEL } from "./pot.ts";
import { RING_MODEL } from "./ring.ts";

/** A matrix and a strip have none: their members stand for them. */
const MODELS: { [K in AnyControl["kind"]]?: Model<ControlOf<K>> } = {
  button: BUTTON_MODEL,
  pot: POT_MODEL,
  led: LED_MODEL,
  encoder: ENCODER_MODEL,
  bank: BANK_MODEL,
  meter: METER_MODEL,
  ring: RING_MODEL,
  lcd: LCD_MODEL,
  digits: DIGITS_MODEL,
  oled: OLED_MODEL,
  "motor-fader": FADER_MODEL,
};

export function modelOf({ kind }: AnyControl): Model<AnyControl> {
  return MODELS[kind] ?? {};
}
