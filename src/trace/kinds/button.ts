import type { Button } from "../../profile/kinds/button.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseButton: Exercise<Button> = {
  write(plan, { id }, holdMs) {
    plan.press(id).wait(holdMs).release(id);
  },
};
