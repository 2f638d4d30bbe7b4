// A user's own steps, and the golden trace of them.

import { type Address, describeAddress, fullScale } from "../wire/address.ts";

export type Expectation =
  /** `values` are the lowest and the highest that will do. */
  | { of: "message"; address: Address; values: [number, number] }
  | { of: "light"; control: string; isLit: boolean }
  | { of: "nothing" };

export type Step =
  | { does: "press" | "release"; control: string }
  | { does: "tap"; control: string; ms: number }
  | { does: "move" | "turn"; control: string; to: number; ms: number }
  | { does: "send"; bytes: number[] }
  | { does: "wait"; ms: number }
  | { does: "expect" | "until"; what: Expectation; ms: number };

/** Something that the device did, some time after the start of a step. Steps count from 1. */
export type GoldenEvent =
  & { step: number; afterMs: number }
  & ({ midi: string } | { light: string; on: boolean });

export interface Scenario {
  name: string;
  file: string;
  steps: Step[];
  /** It has no events until its file exists. */
  golden?: { file: string; toleranceMs: number; events?: GoldenEvent[] };
}

export const MOST_STEPS = 20_000;

export function goldenText(events: GoldenEvent[]): string {
  const lines = events.map((event) => `    ${JSON.stringify(event)}`);
  return `{\n  "version": 1,\n  "events": [\n${lines.join(",\n")}\n  ]\n}\n`;
}

export function describeExpectation(what: Expectation): string {
  if (what.of === "nothing") return "nothing";
  if (what.of === "light") return `${what.control} ${what.isLit ? "on" : "off"}`;

  const [low, high] = what.values;
  const message = describeAddress(what.address);
  if (high - low === fullScale(what.address)) return message;
  return low === high ? `${message} at ${low}` : `${message} at ${low} to ${high}`;
}
