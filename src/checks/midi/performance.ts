import { FULL_COUNTS } from "../../maths/counts.ts";
import type { Random } from "../../maths/random.ts";
import { controlsOf, sentBy } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { exercisePlan } from "../../trace/kinds/all.ts";
import { type Plan, PlanBuilder } from "../../trace/plan.ts";
import type { Trace } from "../../trace/trace.ts";
import { bytesFor } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { type ButtonSurvey, surveyButtons } from "../surveys/button.ts";
import { playButtons, sendTraffic, turnPots } from "../surveys/load.ts";

const BUSY_US = 4_000_000;

/** Every control alone, then buttons that overlap, then everything at once with feedback coming in. */
function plans(profile: Profile, buttons: ButtonSurvey[], random: Random): Plan[] {
  const pots = controlsOf(profile, "pot");
  const alone = new PlanBuilder();
  const overlapping = new PlanBuilder();
  for (const { button: { id }, paceMs } of buttons) {
    for (let press = 0; press < 4; press++) {
      alone.press(id).wait(4 * paceMs).release(id).wait(4 * paceMs);
    }
  }
  for (const { id } of pots) {
    for (let counts = 0; counts <= FULL_COUNTS; counts++) alone.move(id, counts).wait(2);
    for (const counts of [FULL_COUNTS, 0, FULL_COUNTS]) alone.move(id, counts).wait(200);
  }
  const others = (profile.assemblies ?? []).filter((each) => sentBy(each).length);
  for (const edge of ["press", "release", "press", "release"] as const) {
    for (const { button, paceMs } of buttons) overlapping[edge](button.id).wait(4 * paceMs);
  }
  const busy = new PlanBuilder();
  playButtons(busy, buttons, BUSY_US, random);
  turnPots(busy, pots, BUSY_US);
  // Not for a latched button's number: feedback may rightly change what that sends next.
  const led = controlsOf(profile, "led").find(({ follows }) =>
    !buttons.some(({ button }) =>
      button.mode === "latched" && button.sends.number === follows.number
    )
  );
  if (led) {
    sendTraffic(busy, led.follows, 40, BUSY_US, random);
    busy.wait(500).send(bytesFor(led.follows, 0));
  }
  return [
    ...[alone, overlapping, busy].map((builder) => builder.build()),
    ...others.length ? [exercisePlan(others, 500)] : [],
  ]
    .map((plan) => ({ ...plan, durationUs: plan.durationUs + 1_000_000 }));
}

/** Plays the device as hard as a performer would, and lets go of everything. */
export function* perform(context: CheckContext): Playing<Trace[]> {
  const traces = [];
  for (const plan of plans(context.profile, yield* surveyButtons(context), context.random)) {
    traces.push(yield plan);
  }
  return traces;
}
