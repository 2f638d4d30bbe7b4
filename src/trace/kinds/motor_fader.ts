import { FULL_COUNTS } from "../../maths/counts.ts";
import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { bytesFor, fullScale } from "../../wire/address.ts";
import { setpointBytes, tuningCommand } from "../../wire/motor_fader.ts";
import type { PlanBuilder } from "../plan.ts";
import type { Exercise } from "./exercise.ts";

/** Tells a fader where to go, by MIDI or on I²C. */
export function aim(plan: PlanBuilder, fader: MotorFader, counts: number): PlanBuilder {
  const { via, follows, address, index } = fader;
  if (via === "i2c") return plan.i2c(address, setpointBytes(index, counts));

  const value = Math.round(counts / FULL_COUNTS * fullScale(follows!));
  return plan.send(bytesFor(follows!, value));
}

export const exerciseFader: Exercise<MotorFader> = {
  write(plan, fader, holdMs) {
    if (fader.via === "tuning") {
      plan.send(tuningCommand("start", fader.index, 0.25));
      return;
    }
    aim(plan, fader, 900).wait(holdMs);
    aim(plan, fader, 100);
  },
};
