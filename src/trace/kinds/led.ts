import type { Led } from "../../profile/kinds/led.ts";
import { bytesFor } from "../../wire/address.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseLed: Exercise<Led> = {
  write(plan, { follows, on, off }, holdMs) {
    plan.send(bytesFor(follows, on)).wait(holdMs).send(bytesFor(follows, off));
  },
};
