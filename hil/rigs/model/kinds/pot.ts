import type { Pot } from "../../../../src/profile/kinds/pot.ts";
import { valueOnCurve } from "../../../../src/reference/curve.ts";
import { FilteredAnalog } from "../../../../src/reference/filtered_analog.ts";
import { bytesFor, fullScale } from "../../../../src/wire/address.ts";
import { Wiper } from "../../../parts/wiper.ts";
import type { Model } from "./loop.ts";

/** A 14-bit pot keeps 8 bits: the most whose hysteresis holds against ±2 counts of noise. */
const FINE_BITS = 8;

export const POT_MODEL: Model<Pot> = {
  add(loop, { id, sends, invert, range: [min, max], curve }) {
    const precision = fullScale(sends) > 127 ? FINE_BITS : 7;
    const filter = new FilteredAnalog({ precision, invert: invert && !curve });
    const top = 2 ** precision - 1;
    const value = (): number =>
      Math.round(
        curve
          ? valueOnCurve(curve, 100 * filter.value / top)
          : min + filter.value / top * (max - min),
      );

    const wiper = new Wiper();
    loop.wipers.set(id, wiper);
    filter.resetToReading(wiper.read(0));

    const pickupBank = [...loop.banks.keys()].find((bank) =>
      bank.pickup && bank.controls.includes(id)
    );
    const leftWith = new Map<number | undefined, number>();
    let last = value();

    loop.poll(() => {
      filter.update(wiper.read(loop.nowUs));
      // Waiting for the line keeps a fast move from queueing values that are already stale.
      if (value() === last || !loop.isLineFree) return;

      const bank = pickupBank && loop.banks.get(pickupBank);
      const awaited = leftWith.get(bank) ?? last;
      const hasMet = (last - awaited) * (value() - awaited) <= 0;
      last = value();
      if (!hasMet) return;

      leftWith.set(bank, last);
      loop.send(bytesFor(loop.banked(id, sends), last));
    });
  },
};
