import type { Digits } from "../../../src/profile/kinds/digits.ts";
import { watchDisplay } from "../display_watch.ts";
import { readSegments, solderMax7219 } from "../max7219.ts";
import { type Fitting, MISSING_PINS, outputPins } from "./fitting.ts";

/** Seven-segment digits on one MAX7219 or two. */
export const DIGITS_FITTING: Fitting<Digits> = {
  pins: ({ pins }) => Object.keys(pins).length ? outputPins(pins) : MISSING_PINS,

  solder(circuit, { id, pins, length, reversed }) {
    const state = circuit.keep({ segments: [] as number[] });
    const changed = watchDisplay(circuit, id, () => {
      const fromTheLeft = reversed ? state.segments : state.segments.toReversed();
      return fromTheLeft.map(readSegments).join("");
    });

    const chain = { ...pins, latch: pins.latch, chips: Math.ceil(length / 8) };
    solderMax7219(circuit, chain, (digits) => {
      state.segments = digits.slice(0, length);
      changed();
    });
  },
};
