import type { PlanBuilder } from "../plan.ts";

/** How a control of one kind is worked once, there and back, to see whether the device answers. */
export interface Exercise<C> {
  /** False if this one has nothing that it must answer. */
  isPossible?(control: C): boolean;
  write(plan: PlanBuilder, control: C, holdMs: number): void;
}
