import type { Led } from "../../profile/kinds/led.ts";
import type { PlanBuilder } from "../../trace/plan.ts";
import { type Address, bytesFor, describeAddress, sameAddress } from "../../wire/address.ts";
import { isLitAt, surveyLight } from "../surveys/light.ts";
import type { Habits } from "./habits.ts";

export const LED_HABITS: Habits<Led> = {
  *addressTrial(context, led) {
    const light = yield* surveyLight(context, led);
    if (!light.works) return undefined;

    /** Gives the time at which it would be lit. */
    const blink = (plan: PlanBuilder, address: Address): number => {
      const litUs = plan.send(bytesFor(address, led.on)).wait(light.holdMs).nowUs;
      plan.send(bytesFor(address, led.off)).wait(light.holdMs);
      return litUs;
    };

    return {
      write(plan, address, other) {
        const otherUs = blink(plan, other);
        const ownUs = blink(plan, address);

        return ({ trace }) => {
          const switches = light.switches(trace);
          if (!isLitAt(switches, ownUs)) return "stayed dark";

          const isStray = isLitAt(switches, otherUs) && !sameAddress(address, other);
          return isStray ? `also lit for ${describeAddress(other)}` : undefined;
        };
      },
    };
  },
};
