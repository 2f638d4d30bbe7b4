import type { Control } from "../profile/kinds/all.ts";
import type { Profile } from "../profile/profile.ts";
import type { Plan } from "./plan.ts";
import type { Trace } from "./trace.ts";

/** What is put on some pins for one plan. */
export type Tried = Pick<Profile, "controls" | "assemblies">;

/** A board with unknown firmware, on whose pins anything can be put for one plan. */
export interface PinTrial {
  /** What the firmware has made of each pin once it has started. */
  readonly outputs: string[];
  readonly pulledUp: string[];
  readonly open: string[];
  /** The pins that the ADC has, and the serial ports that are on. */
  readonly analog: string[];
  readonly uarts: number[];
  /** What is on the pins that are not being tried. */
  others: Control[];
  wire: "midi" | "debug";
  play(tried: Tried, plan: Plan): Promise<Trace>;
}

/** Unknown firmware, on whatever board can run it. */
export interface PinTrials {
  /** Gives it some time to start, with MIDI on one of its serial ports. */
  start(leadUs: number, uart: number): PinTrial;
  /** What a profile's rig should say for a board that has these pins. */
  rigFor(pins: string[]): { kind: string; board: string };
}
