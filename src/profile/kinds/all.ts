import { BANK, type Bank } from "./bank.ts";
import { BUTTON, type Button } from "./button.ts";
import { type Digits, SEGMENT_DIGITS } from "./digits.ts";
import { ENCODER, type Encoder } from "./encoder.ts";
import type { ControlKind } from "./kind.ts";
import { CHARACTER_LCD, type Lcd } from "./lcd.ts";
import { LED, type Led } from "./led.ts";
import { MATRIX, type Matrix } from "./matrix.ts";
import { LEVEL_METER, type Meter } from "./meter.ts";
import { MOTOR_FADER, type MotorFader } from "./motor_fader.ts";
import { OLED, type Oled } from "./oled.ts";
import { POT, type Pot } from "./pot.ts";
import { RING, type Ring } from "./ring.ts";
import { STRIP, type Strip } from "./strip.ts";

/** A control with one pin. */
export type Control = Button | Pot | Led;

/** A control with several pins or lights, or one that has plain controls as its members. */
export type Assembly =
  | Encoder
  | Matrix
  | Bank
  | Strip
  | Meter
  | Ring
  | Lcd
  | Digits
  | Oled
  | MotorFader;

export type AnyControl = Control | Assembly;

export type ControlOf<K extends AnyControl["kind"]> = Extract<AnyControl, { kind: K }>;

/** Every kind of control, by the name that a profile gives it. */
export const CONTROL_KINDS: { [K in AnyControl["kind"]]: ControlKind<ControlOf<K>> } = {
  button: BUTTON,
  pot: POT,
  led: LED,
  encoder: ENCODER,
  matrix: MATRIX,
  bank: BANK,
  strip: STRIP,
  meter: LEVEL_METER,
  ring: RING,
  lcd: CHARACTER_LCD,
  digits: SEGMENT_DIGITS,
  oled: OLED,
  "motor-fader": MOTOR_FADER,
};

export function kindOf(control: Pick<AnyControl, "kind">): ControlKind<AnyControl> {
  return CONTROL_KINDS[control.kind];
}
