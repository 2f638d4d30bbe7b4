import type { Button } from "../../profile/kinds/button.ts";
import { writtenMessage } from "../../profile/syntax/message.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import { type Address, isFor, valueOf } from "../../wire/address.ts";
import { addressesIn, alsoIn, modeOf } from "../base/messages.ts";
import {
  type Found,
  type Heard,
  type Learner,
  type PinSearch,
  standInButton,
  type Worked,
} from "./learner.ts";

const HOLD_MS = 300;
const PRESSES = 3;

/** What two presses and releases send in each mode: 1 for on and 0 for off, with a comma between edges. */
const MODES: Record<string, Button["mode"] | undefined> = {
  "1,0,1,0": "momentary",
  "1,,0,": "latched",
  "0,,1,": "latched",
  "1,,1,": "trigger",
  "10,10,10,10": "latching",
};
const INVERTED = "0,1,0,1";

function offValue(sends: Address, values: number[]): number {
  return sends.kind === "cc" && new Set(values).size > 1 ? Math.min(...values) : 0;
}

/** A pot's or an encoder's pin, pressed as a switch; or a button that steps through programs. */
function isNoButton([sends, ...others]: Address[], values: number[]): boolean {
  if (sends.kind === "program") return others.length > 1;
  if (sends.kind !== "cc") return sends.kind === "pitchBend";
  return new Set(values).size > 2 || (modeOf(values) !== undefined && !values.includes(0));
}

/** The values that went to an address after each edge. */
function valuesByEdge(sent: TimedMessage[], sends: Address): number[][] {
  const own = sent.filter(({ message }) => isFor(sends, message));
  return Array.from({ length: 2 * PRESSES }, (_, edge) => {
    const after = between(own, 1000 * HOLD_MS * edge, 1000 * HOLD_MS * (edge + 1));
    return after.map(({ message }) => valueOf(message));
  });
}

function shapeOf(values: number[], off: number): string {
  return values.map((value) => value === off ? "0" : "1").join("").replace(/(.)\1+/g, "$1");
}

async function onPin(
  search: PinSearch,
  pin: string,
  active: Button["active"] = "low",
): Promise<Found | undefined> {
  const plan = new PlanBuilder();
  for (let press = 0; press < PRESSES; press++) {
    plan.press(pin).wait(HOLD_MS).release(pin).wait(HOLD_MS);
  }
  const sent = await search.responseTo({ controls: [standInButton(pin, active)] }, plan);
  search.sentOnPresses.push(...sent.slice(0, 200));

  const messages = sent.map(({ message }) => message);
  const addresses = addressesIn(messages);
  const [sends] = addresses;
  if (!sends) return undefined;

  const edges = valuesByEdge(sent, sends);
  if (isNoButton(addresses, edges.flat())) return undefined;

  // The first press is only for seeing that the firmware has started.
  const off = offValue(sends, edges.flat());
  const [firstPress, firstRelease, ...shapes] = edges.map((values) => shapeOf(values, off));
  search.wasEarly ||= !firstPress && !firstRelease;

  const pattern = shapes.join();
  const fitting = MODES[pattern];
  const mode = fitting === "trigger" && sends.kind === "program" ? "momentary" : fitting;
  const mayCloseHigh = pattern === INVERTED || pattern.startsWith(",");
  if (!mode && mayCloseHigh && active === "low" && search.trial.open.includes(pin)) {
    return await onPin(search, pin, "high");
  }

  const isInverted = pattern === INVERTED && active === "low";
  const seen = edges.slice(2).map((values) => values.join(" ") || "nothing").join(", ");
  return {
    id: `button-${pin.toLowerCase()}`,
    pins: [pin],
    entry: {
      kind: "button",
      pin,
      ...((active === "high" || isInverted) && { active: "high" }),
      ...(mode && mode !== "momentary" && { mode }),
      sends: { ...writtenMessage(sends), ...(off && { off }) },
      ...alsoIn(messages, sends),
    },
    ...(!mode && !isInverted &&
      { comment: `It fits no mode: two presses and releases sent ${seen}.` }),
  };
}

/** Two presses: two messages for each if it is momentary, and one if it latches or only triggers. */
function unusualMode({ sends, values }: Heard, off: number): Button["mode"] | undefined {
  if (sends.kind === "program") return undefined;
  if (!values.includes(off)) return "trigger";
  return values.length < 4 ? "latched" : undefined;
}

function byHand(heard: Heard): Worked {
  const { messages, sends, values, name } = heard;
  const off = offValue(sends, values);
  const mode = unusualMode(heard, off);

  return {
    id: `button-${name}`,
    entry: {
      kind: "button",
      ...(mode && { mode }),
      sends: { ...writtenMessage(sends), ...(off && { off }) },
      ...alsoIn(messages, sends),
    },
    ...(mode && { comment: `Two presses sent ${values.join(", ")}.` }),
    mayHaveLight: sends.kind !== "program",
  };
}

export const BUTTON_LEARNER: Learner = { onPin, byHand };
