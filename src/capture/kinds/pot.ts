import type { Pot } from "../../profile/kinds/pot.ts";
import { fullScale } from "../../wire/address.ts";
import type { Replay } from "./replay.ts";

/** Where a pot stands to send a value, in percent of its travel. */
function percentFor({ sends, range: [low, high], invert }: Pot, value: number): number {
  const whole = value * (sends.kind === "cc14" ? 128 : 1);
  const share = Math.max(0, Math.min(1, (whole - low) / (Math.min(high, fullScale(sends)) - low)));
  return Math.round(1000 * (invert ? 1 - share : share)) / 10;
}

export const POT_REPLAY: Replay<Pot> = {
  // The fine half of a 14-bit value.
  passesOver: ({ sends }, [, controller]) => sends.kind === "cc14" && controller >= 32,
  write: (steps, pot, value) => steps.add({ move: pot.id, to: percentFor(pot, value) }),
};
