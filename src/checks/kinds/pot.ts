import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { isFor } from "../../wire/address.ts";
import { surveyPot } from "../surveys/pot.ts";
import { type Habits, notFor, wrongAddress } from "./habits.ts";

export const POT_HABITS: Habits<Pot> = {
  isStateAtRest: ({ sends, also }, message) =>
    [sends, ...also].some((address) => isFor(address, message)),

  touch: "nudge",

  *addressTrial(context, pot) {
    const restMs = (yield* surveyPot(context, pot)).settleMs + 40;
    const pots = controlsOf(context.profile, "pot", true);

    return {
      write(plan, address) {
        // To both ends, which picks up any value.
        for (const counts of [0, FULL_COUNTS, REST_COUNTS]) plan.move(pot.id, counts).wait(restMs);

        return ({ sent, addressNow }) => {
          const got = notFor(sent, pot.also);
          // A neighbour that moves with it is for pot.crosstalk.
          const hasAnswered = got.some(({ message }) => isFor(address, message));
          return wrongAddress(got, [address], hasAnswered ? pots.map(addressNow) : []);
        };
      },
    };
  },
};
