import { withoutChatter } from "../../checks/surveys/chatter.ts";
import { FULL_COUNTS } from "../../maths/counts.ts";
import { writtenMessage } from "../../profile/syntax/message.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { isFor } from "../../wire/address.ts";
import { addressesIn, alsoIn, sweepIn } from "../base/messages.ts";
import {
  type Found,
  type Heard,
  type Learner,
  type PinSearch,
  standInPot,
  type Worked,
} from "./learner.ts";

/** How long it stays at each end of its travel, and at each stop between. */
const END_MS = 300;
const STOP_MS = 120;

function seenRange(values: number[]): string {
  return `It was seen from ${Math.min(...values)} to ${Math.max(...values)}.`;
}

async function onPin(search: PinSearch, pin: string): Promise<Found | undefined> {
  if (!search.trial.analog.includes(pin)) return undefined;

  const plan = new PlanBuilder();
  for (let stop = 0; stop <= 8; stop++) {
    plan.move(pin, Math.min(FULL_COUNTS, 128 * stop)).wait(stop % 8 ? STOP_MS : END_MS);
  }
  const timed = await search.play({ controls: [standInPot(pin)] }, plan);
  const all = timed.map(({ message }) => message);
  const response = withoutChatter(timed, search.chatter).map(({ message }) => message);

  // A pot that is sent all the time is chatter too.
  const byAddress = addressesIn(all).map((address) => all.filter((each) => isFor(address, each)));
  const sweep = [response, ...byAddress].map(sweepIn).find(Boolean);
  if (!sweep) return undefined;

  const { sends, values } = sweep;
  const invert = values.at(-1)! < (Math.min(...values) + Math.max(...values)) / 2;
  return {
    id: `pot-${pin.toLowerCase()}`,
    pins: [pin],
    entry: {
      kind: "pot",
      pin,
      sends: writtenMessage(sends),
      ...(invert && { invert }),
      ...alsoIn(response, sends),
    },
    comment: seenRange(values),
  };
}

function byHand({ messages, sends, values, name }: Heard): Worked | undefined {
  const sweep = sweepIn(messages);
  if (!sweep && sends.kind !== "pitchBend") return undefined;

  return {
    id: `pot-${name}`,
    entry: { kind: "pot", sends: writtenMessage(sends), ...alsoIn(messages, sends) },
    comment: seenRange(sweep?.values ?? values),
  };
}

export const POT_LEARNER: Learner = { onPin, byHand };
