import { FilteredAnalog } from "../reference/filtered_analog.ts";
import { type GoldenKind, listOf, whole } from "./kind.ts";

type Input = {
  precision: number;
  shift: number;
  wideBits: number;
  init: "ctor" | "reset" | "current";
  initValue: number;
  invert: boolean;
  samples: number[];
};

const value = whole(0, 65_535);

/** A pot that is updated once for each 10-bit sample. */
export const filteredAnalog: GoldenKind = {
  inputs: {
    precision: whole(1, 16),
    shift: whole(0, 14),
    wideBits: whole(10, 16),
    init: { enum: ["ctor", "reset", "current"] },
    initValue: value,
    invert: { type: "boolean" },
    samples: listOf(whole(0, 1023)),
  },
  outputs: { valueBefore: value, values: listOf(value), changed: listOf(whole(0, 1)) },
  contradiction(input) {
    const { precision, wideBits } = input as Input;
    return precision > wideBits ? "its precision is more than its wideBits" : undefined;
  },
  reference(input) {
    const { init, initValue, samples, ...options } = input as Input;
    const pot = new FilteredAnalog({ ...options, initialValue: init === "ctor" ? initValue : 0 });
    if (init === "reset") pot.reset(initValue);
    if (init === "current") pot.resetToReading(initValue);
    const valueBefore = pot.value;
    const updates = samples.map((sample) => [Number(pot.update(sample)), pot.value]);
    return {
      valueBefore,
      values: updates.map(([, value]) => value),
      changed: updates.map(([changed]) => changed),
    };
  },
};
