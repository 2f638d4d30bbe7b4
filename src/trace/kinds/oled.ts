import type { Oled } from "../../profile/kinds/oled.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseOled: Exercise<Oled> = {
  isPossible: ({ pictures }) => pictures.some(({ send }) => send.length),
  write(plan, { pictures }, holdMs) {
    for (const { send } of pictures.slice(0, 4)) plan.send(send).wait(holdMs / 2);
  },
};
