import { BUTTON_LEARNER } from "./button.ts";
import { ENCODER_LEARNER } from "./encoder.ts";
import type { Learner } from "./learner.ts";
import { LED_LEARNER } from "./led.ts";
import { POT_LEARNER } from "./pot.ts";

/** The kinds that can be learned, in the order that they are tried: almost anything passes for a button. */
export const LEARNERS: readonly Learner[] = [
  ENCODER_LEARNER,
  POT_LEARNER,
  BUTTON_LEARNER,
  LED_LEARNER,
];
