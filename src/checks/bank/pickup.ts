import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import { assembliesOf } from "../../profile/controls.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between, lastBefore, observed } from "../../trace/trace.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { brokenPot, potReadings, stepOf, surveyPot } from "../surveys/pot.ts";
import { movedOfKind, Selector } from "./selector.ts";

/** How far from the value that was left the first one may be, in steps of 128. */
const NEAR_STEPS = 4;
/** Where it is left, where it is taken in another bank, and how far past the first it then goes. */
const TRIES = [[300, 900, 150], [700, 100, 850]];

export const bankPickup: Check = defineCheck({
  id: "bank.pickup",
  title: "After a change of bank a pot waits until it meets its value",
  needs: ["contacts", "wipers", "midi"],
  each: "bank",
  appliesTo: (profile) => assembliesOf(profile, "bank").some(({ pickup }) => pickup),
  *run(context, bank) {
    const pots = movedOfKind(context.profile, bank, "pot");
    if (!bank.pickup || !pots.length) return notMeasured('it has no "pickup", or moves no pot');
    const findings: Finding[] = [];
    for (const pot of pots) {
      const survey = yield* surveyPot(context, pot);
      if (!survey.works) {
        findings.push({ ...brokenPot(pot, survey.crash), control: pot.id });
        continue;
      }
      const selector = yield* Selector.of(context, bank);
      const { plan } = selector;
      const restMs = survey.settleMs + 50;
      const tries = TRIES.map(([left, away, past]) => {
        for (const counts of [0, FULL_COUNTS, left]) plan.move(pot.id, counts).wait(restMs);
        const leftUs = plan.nowUs;
        selector.goTo(selector.neighbour);
        plan.move(pot.id, away).wait(restMs);
        const backUs = plan.nowUs;
        selector.goTo(bank.start);
        selector.slide(pot.id, away, past, Math.max(8, survey.firstMs, survey.settleMs / 3));
        return { leftUs, backUs, endUs: plan.wait(restMs).nowUs };
      });
      const trace = yield plan.move(pot.id, REST_COUNTS).build();
      const readings = potReadings(trace, pot);
      const outcomes = tries.map(({ leftUs, backUs, endUs }) => {
        const left = lastBefore(readings, leftUs)?.value ?? NaN;
        const first = between(readings, backUs, endUs).at(0);
        return {
          left,
          first,
          backUs,
          endUs,
          jump: first ? Math.abs(first.value - left) / stepOf(pot) : 128,
        };
      });
      const { left, first, backUs, endUs, jump } = outcomes.reduce((a, b) =>
        b.jump > a.jump ? b : a
      );
      const isRight = jump <= NEAR_STEPS;
      findings.push({
        control: pot.id,
        status: isRight ? "pass" : "fail",
        message: first
          ? `left at ${left}, it ${isRight ? "picks up at" : "jumps to"} ${first.value}`
          : `left at ${left}, it stays silent as it is turned past that`,
        ...(!isRight &&
          {
            mend:
              "Keep each bank's last value, and send nothing until the pot reaches or crosses it.",
          }),
        measurements: { jump },
        margin: atMost("jump", jump, NEAR_STEPS, "steps"),
        chart: {
          kind: "lines",
          x: "s",
          y: "percent",
          series: [
            {
              name: "wiper",
              isStepped: true,
              points: observed(trace, "wiper", pot.id).map((
                { atUs, counts },
              ) => [atUs / 1e6, 100 * counts / FULL_COUNTS]),
            },
            {
              name: `value in bank ${bank.start + 1}`,
              isStepped: true,
              points: between(readings, 0, Infinity).map((
                { atUs, value },
              ) => [atUs / 1e6, value / stepOf(pot) / 1.27]),
            },
          ],
        },
        evidence: { trace, markUs: first?.atUs ?? backUs, fromUs: backUs, toUs: endUs },
      });
    }
    return findings;
  },
});
