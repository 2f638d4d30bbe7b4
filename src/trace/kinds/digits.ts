import type { Digits } from "../../profile/kinds/digits.ts";
import { digitBytes } from "../../wire/mackie.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseDigits: Exercise<Digits> = {
  write(plan, { shows }, holdMs) {
    plan.send(digitBytes(shows, "8")[0]).wait(holdMs).send(digitBytes(shows, " ")[0]);
  },
};
