import { Expectation, performance } from "../../checks/groove/performance.ts";
import { FULL_COUNTS } from "../../maths/counts.ts";
import { Random } from "../../maths/random.ts";
import { terminalsOf } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Plan, PlanBuilder } from "../../trace/plan.ts";

/** Plans that use each part of a device once. */
export function warmUp(profile: Profile): [Plan, ...Plan[]] {
  const { quantizer } = profile;
  const builder = new PlanBuilder().wait(300);
  for (const { id, kind } of profile.controls.flatMap(terminalsOf)) {
    if (kind === "contact") builder.press(id).wait(50).release(id).wait(50);
    if (kind === "wiper") builder.move(id, FULL_COUNTS).wait(50).move(id, 0).wait(50);
  }

  const plan = builder.send([0xb0, 0, 0]).wait(2000).build();
  if (!quantizer) return [plan];
  return [plan, performance(new Expectation(quantizer), quantizer.bpm ?? 120, 8, new Random(1))];
}
