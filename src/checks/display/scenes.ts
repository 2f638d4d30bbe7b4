import type { PlanBuilder } from "../../trace/plan.ts";
import type { Limit } from "../base/check.ts";

export const SETTLE_MS = {
  default: 500,
  description: "How long a display has to show what it was sent, in ms",
  range: [20, 10_000],
} satisfies Limit;

export const NOTHING_ARRIVED =
  "Nothing reached the display: make the firmware and the profile agree on its pins or its address.";

export interface Scene {
  name: string;
  bytes: number[];
  wanted: string;
}

/** How one kind of display is tried. */
export interface TextTrial<D> {
  scenes(display: D): Scene[];
  /** So many scenes only fill the display, and are not judged. */
  unjudged: number;
  /** The likely cause of a wrong text. */
  mend(shown: string, wanted: string): string;
}

/** Sends some bytes, and waits for them to cross the line and for the display to show them. */
export function writeScene(
  plan: PlanBuilder,
  bytes: number[],
  settleMs: number,
): { fromUs: number; toUs: number } {
  const fromUs = plan.nowUs;
  plan.send(bytes).wait(settleMs + bytes.length / 3);
  return { fromUs, toUs: plan.nowUs };
}
