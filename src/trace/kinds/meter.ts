import type { Meter } from "../../profile/kinds/meter.ts";
import { METER, meterBytes } from "../../wire/mackie.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseMeter: Exercise<Meter> = {
  write(plan, { track }, holdMs) {
    plan.send(meterBytes(track, METER.top)).wait(holdMs).send(meterBytes(track, 0));
  },
};
