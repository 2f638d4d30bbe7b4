import { sentBy } from "../../profile/controls.ts";
import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { isFor } from "../../wire/address.ts";
import type { Habits } from "./habits.ts";

export const FADER_HABITS: Habits<MotorFader> = {
  // Its place, and its touch.
  isStateAtRest: (fader, message) => sentBy(fader).some((address) => isFor(address, message)),
};
