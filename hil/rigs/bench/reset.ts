import { midiMessages } from "../../../src/trace/messages.ts";
import { type Plan, PlanBuilder } from "../../../src/trace/plan.ts";
import { between, observed, type Trace } from "../../../src/trace/trace.ts";
import type { ProbeEvent } from "../../probe/client.ts";
import { OP } from "../../probe/protocol.ts";
import type { Channels } from "./channels.ts";

/** How long the reset line is held. */
export const RESET_US = 50_000;

export function holdReset(atUs: number, isHeld: boolean): ProbeEvent {
  return { atUs, op: OP.reset, operands: [Number(isHeld)] };
}

/** Works every control at once. A controller that is held in reset can answer none of them. */
export function resetTrial({ inputs, lights }: Channels): Plan {
  const plan = new PlanBuilder();
  for (const { control: { kind, id } } of inputs) {
    if (kind === "contact") plan.press(id);
    else plan.move(id, 900);
  }
  for (const { control: { litBy } } of lights) {
    if (litBy) plan.send(litBy);
  }
  return plan.wait(300).build();
}

export function hasAnswered(trace: Trace): boolean {
  return between(observed(trace, "light"), 0, Infinity).length > 0 ||
    midiMessages(trace).some(({ startUs }) => startUs >= 0);
}
