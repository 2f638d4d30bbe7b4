import { FULL_COUNTS } from "../../maths/counts.ts";
import type { Random } from "../../maths/random.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import type { PlanBuilder } from "../../trace/plan.ts";
import { type Address, bytesFor } from "../../wire/address.ts";
import { REALTIME } from "../../wire/midi.ts";
import type { ButtonSurvey } from "./button.ts";

// Each of these writes a performer's or a host's doings over a plan from zero to `untilUs`.

/** Turns pots up and down, one after another, at a full turn in about 0.6 s. */
export function turnPots(plan: PlanBuilder, pots: Pot[], untilUs: number): void {
  plan.nowUs = 0;
  for (let step = 0; pots.length && plan.nowUs < untilUs; step++) {
    const { id } = pots[Math.floor(step / 256) % pots.length];
    // A triangle that starts and ends near the middle, where the wiper rests.
    const counts = Math.abs((step + 192) % 256 - 128) * 8;
    plan.move(id, Math.min(FULL_COUNTS, counts)).wait(5);
  }
}

/** Plays buttons one after another, each twice so that a latched one ends as it began. */
export function playButtons(
  plan: PlanBuilder,
  buttons: ButtonSurvey[],
  untilUs: number,
  random: Random,
): void {
  plan.nowUs = 0;
  for (let turn = 0; buttons.length && plan.nowUs < untilUs; turn++) {
    const { button: { id }, paceMs } = buttons[turn % buttons.length];
    const waitMs = (): number => paceMs * random.between(1.5, 2.5);
    for (let press = 0; press < 2; press++) {
      plan.press(id).wait(waitMs()).release(id).wait(waitMs());
    }
  }
}

/** Sends changing values to an address, on average every `everyMs`. */
export function sendTraffic(
  plan: PlanBuilder,
  address: Address,
  everyMs: number,
  untilUs: number,
  random: Random,
): void {
  for (plan.nowUs = 0; plan.nowUs < untilUs;) {
    plan.send(bytesFor(address, random.integer(0, 127))).wait(everyMs * random.between(0.5, 1.5));
  }
}

/** Sends MIDI clock at 120 beats a minute. */
export function sendClock(plan: PlanBuilder, untilUs: number): void {
  for (plan.nowUs = 0; plan.nowUs < untilUs;) plan.send([REALTIME.clock]).wait(500 / 24);
}
