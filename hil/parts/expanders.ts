// The chips of a profile's `parts`, which stand between the board and its controls.

import type { Part } from "../../src/profile/parts.ts";
import type { Circuit } from "../circuit/circuit.ts";
import { solderMax7219 } from "./max7219.ts";
import { type Multiplexer, solderMultiplexer } from "./multiplexer.ts";
import type { PinJob, PinUse } from "./pin_use.ts";
import { outputsOf, solderChain } from "./shift_chain.ts";

/** How a kind of chip is put on a board. */
export interface Expander<P> {
  /** The board's pins that it is on. */
  pins(part: P): PinUse[];
  /** How many pins of its own it has, as "ID/0" and on, and what they can do. */
  count(part: P): number;
  jobs: PinJob[];
  /** The board's pin through which those are read. */
  readThrough?(part: P): string;
  solder(circuit: Circuit, part: P): void;
}

type ChainPart = Extract<Part, { chips: number }>;

function sharedOutputs(lines: (string | undefined)[]): PinUse[] {
  return lines.filter(Boolean).map((pin) => ({ pin, job: "output", isShared: true }));
}

function chainPins({ latch, data, clock }: ChainPart): PinUse[] {
  return [{ pin: latch, job: "output" }, ...sharedOutputs([data, clock])];
}

const MULTIPLEXER: Expander<Multiplexer> = {
  pins: (
    { signal, enable, select },
  ) => [{ pin: signal, job: "input" }, ...sharedOutputs([enable, ...select])],
  count: ({ select }) => 1 << select.length,
  jobs: ["input", "analog"],
  readThrough: ({ signal }) => signal,
  solder: solderMultiplexer,
};

const HC595: Expander<ChainPart> = {
  pins: chainPins,
  count: ({ chips }) => 8 * chips,
  jobs: ["output"],
  solder: (circuit, part) => solderChain(circuit, part, 8, outputsOf(circuit, part.id, part.chips)),
};

const MAX7219: Expander<ChainPart> = {
  pins: chainPins,
  count: ({ chips }) => 64 * chips,
  jobs: ["output"],
  solder: (circuit, part) =>
    solderMax7219(circuit, part, outputsOf(circuit, part.id, 8 * part.chips)),
};

const EXPANDERS: Record<Part["kind"], Expander<Part>> = {
  "4051": MULTIPLEXER,
  "4067": MULTIPLEXER,
  "74hc595": HC595,
  max7219: MAX7219,
};

export function expanderOf({ kind }: Part): Expander<Part> {
  return EXPANDERS[kind];
}
