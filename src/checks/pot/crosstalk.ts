import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import { count, figure } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore } from "../../trace/trace.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { brokenPot, potReadings, stepOf, surveyPot } from "../surveys/pot.ts";

/** The pots of each multiplexer that has two or more. */
function multiplexed(profile: Profile): [id: string, pots: Pot[]][] {
  return (profile.parts ?? []).map((
    { id },
  ): [string, Pot[]] => [
    id.toLowerCase(),
    controlsOf(profile, "pot", true).filter(({ pin }) => pin?.startsWith(`${id}/`)),
  ])
    .filter(([, pots]) => pots.length > 1);
}

export const potCrosstalk: Check = defineCheck({
  id: "pot.crosstalk",
  title: "A multiplexed pot stays still while its neighbours move",
  needs: ["wipers", "midi"],
  appliesTo: (profile) => multiplexed(profile).length > 0,
  budget: {
    steps: {
      default: 1,
      description: "How far a pot that stands still may move, in steps of 128",
      range: [0, 127],
    },
  },
  *run(context) {
    const findings: Finding[] = [];
    for (const [control, pots] of multiplexed(context.profile)) {
      const survey = yield* surveyPot(context, pots[0]);
      if (!survey.works) {
        findings.push({ ...brokenPot(pots[0], survey.crash), control });
        continue;
      }
      // All their values may have to wait their turn on the line.
      const restMs = 2 * survey.settleMs + 100 + 30 * pots.length;
      const plan = new PlanBuilder();
      const move = (some: Pot[], counts: number): number =>
        some.reduce((each, { id }) => each.move(id, counts), plan).wait(restMs).nowUs;
      // Split by each bit of their places, any two are once on different sides, in whatever order they are read.
      const rounds = Array.from({ length: 2 * Math.ceil(Math.log2(pots.length)) }, (_, round) => {
        const still = pots.filter((_, index) => (index >> (round >> 1) & 1) === round % 2);
        const moving = pots.filter((pot) => !still.includes(pot));
        if (round === 0) move(pots, 200);
        const fromUs = move(pots, REST_COUNTS);
        move(moving, 0);
        return { still, fromUs, toUs: move(moving, FULL_COUNTS) };
      });
      const trace = yield plan.build();
      const shifts = pots.map((pot) => {
        const readings = potReadings(trace, pot);
        const all = rounds.filter(({ still }) => still.includes(pot)).flatMap(
          ({ fromUs, toUs }) => {
            const rest = lastBefore(readings, fromUs)?.value;
            return between(readings, fromUs, toUs).map(({ atUs, value }) => ({
              atUs,
              steps: Math.abs(value - (rest ?? value)) / stepOf(pot),
            }));
          },
        );
        return {
          pot,
          isHeard: readings.length > 0,
          ...all.reduce((a, b) => b.steps > a.steps ? b : a, { atUs: 0, steps: 0 }),
        };
      });
      const heard = shifts.filter(({ isHeard }) => isHeard);
      const worst = shifts.reduce((a, b) => b.steps > a.steps ? b : a);
      const isRight = worst.steps <= context.budget.steps;
      findings.push({
        control,
        status: isRight ? "pass" : "fail",
        message: isRight
          ? `none of ${count(heard.length, "pot")} moves by more than ${
            count(worst.steps, "step")
          } as the others swing`
          : `${worst.pot.id} stood still, and its value moved by ${
            figure(worst.steps)
          } steps as others swung`,
        ...(!isRight &&
          {
            mend:
              "Choose the channel, wait for it to settle or throw one reading away, and only then start the conversion.",
          }),
        measurements: { pots: heard.length, largestShift: worst.steps },
        margin: atMost("shift", worst.steps, context.budget.steps, "steps"),
        chart: {
          kind: "grid",
          columns: pots.map(({ pin }) => pin!.split("/")[1]),
          rows: [{
            name: "steps moved",
            cells: shifts.map(({ steps, isHeard }) => ({
              text: isHeard ? figure(steps) : "silent",
              isWrong: steps > context.budget.steps,
            })),
          }],
        },
        evidence: { trace, markUs: worst.atUs, fromUs: worst.atUs - 1000 * restMs },
      });
    }
    return findings.length
      ? findings
      : notMeasured("no multiplexer has two pots that the rig reaches");
  },
});
