import { FULL_COUNTS } from "../../maths/counts.ts";
import { figure } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import { valueOnCurve } from "../../reference/curve.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { brokenPot, stepOf } from "../surveys/pot.ts";
import { transferCurve } from "./sweep.ts";

/** Hysteresis and a filter may put a value this many counts from where the curve has it. */
const SLACK_COUNTS = 16;

export const potCurve: Check = defineCheck({
  id: "pot.curve",
  title: "A pot follows its declared curve",
  needs: ["wipers", "midi"],
  each: "pot",
  appliesTo: (profile) => controlsOf(profile, "pot").some(({ curve }) => curve),
  budget: {
    steps: {
      default: 2,
      description: "How far a value may be from the curve, in steps of 128",
      range: [0, 127],
    },
  },
  *run(context, pot) {
    const { curve } = pot;
    if (!curve) return notMeasured('it has no "curve"');
    const { trace, up, down, crash } = yield* transferCurve(context, pot);
    if (crash || !up.length) return brokenPot(pot, crash);
    const percentOf = (counts: number): number => 100 * counts / FULL_COUNTS;
    // Both ends of each step, so that a value that is held too long counts too.
    const errors = [...up, ...down].flatMap((step) =>
      [step.from, step.value].map((value) => {
        const ends = [-SLACK_COUNTS, SLACK_COUNTS].map((slack) =>
          valueOnCurve(curve, percentOf(step.counts + slack))
        );
        return {
          ...step,
          value,
          error: Math.max(0, Math.min(...ends) - value, value - Math.max(...ends)) / stepOf(pot),
        };
      })
    );
    const { error, counts, value, atUs } = errors.reduce((a, b) => b.error > a.error ? b : a);
    const isRight = error <= context.budget.steps;
    return {
      status: isRight ? "pass" : "fail",
      message: isRight
        ? `within ${figure(error)} steps of its curve`
        : `at ${Math.round(percentOf(counts))}% of travel it is at ${value}; its curve has ${
          Math.round(valueOnCurve(curve, percentOf(counts)))
        }`,
      ...(!isRight && { mend: "Make the firmware's mapping and the profile's \"curve\" agree." }),
      measurements: { largestError: error },
      margin: atMost("distance from the curve", error, context.budget.steps, "steps"),
      chart: {
        kind: "lines",
        x: "percent of travel",
        y: "value",
        series: [{ name: "declared", points: curve }, {
          name: "sent, turning up",
          isStepped: true,
          points: up.map((step) => [percentOf(step.counts), step.value]),
        }],
      },
      evidence: { trace, markUs: atUs, fromUs: atUs - 100_000, toUs: atUs + 100_000 },
    };
  },
});
