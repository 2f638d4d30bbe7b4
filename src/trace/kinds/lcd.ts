import type { Lcd } from "../../profile/kinds/lcd.ts";
import { lcdBytes } from "../../wire/mackie.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseLcd: Exercise<Lcd> = {
  write(plan, { offset }, holdMs) {
    plan.send(lcdBytes(offset, "8")).wait(holdMs).send(lcdBytes(offset, " "));
  },
};
