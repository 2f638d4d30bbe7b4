import type { Ring } from "../../profile/kinds/ring.ts";
import { ringBytes } from "../../wire/mackie.ts";
import type { Exercise } from "./exercise.ts";

export const exerciseRing: Exercise<Ring> = {
  write(plan, { track }, holdMs) {
    plan.send(ringBytes(track, 6)).wait(holdMs).send(ringBytes(track, 0));
  },
};
