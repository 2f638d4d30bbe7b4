import type { Random } from "../../maths/random.ts";
import { figure, ms } from "../../maths/wording.ts";
import { atLeast, atMost } from "../../result/margin.ts";
import { type Plan, PlanBuilder } from "../../trace/plan.ts";
import type { Trace } from "../../trace/trace.ts";
import { type Check, defineCheck, type Playing } from "../base/check.ts";
import { marginFrom } from "../base/search.ts";
import { brokenButton, type ButtonSurvey, surveyButton } from "../surveys/button.ts";

// The searches stop at these. A rate is in presses a second.
const SLOWEST_RATE = 0.5;
const FASTEST_RATE = 100;
const LONGEST_TAP_MS = 1000;
const SHORTEST_TAP_MS = 1;

interface Trial {
  plan: Plan;
  trace: Trace;
  keptUp: boolean;
}

/** Plays runs of presses, each as long up as down, with a rest after each run. */
function* play(
  survey: ButtonSurvey,
  random: Random,
  { runs, presses, downMs }: { runs: number; presses: number; downMs: number },
): Playing<Trial> {
  const { id } = survey.button;
  const builder = new PlanBuilder();
  for (let run = 0; run < runs; run++) {
    for (let press = 0; press < presses; press++) {
      builder.press(id).wait(downMs).release(id).wait(downMs);
    }
    builder.wait(2 * survey.paceMs + random.between(0, 50));
  }
  const plan = builder.wait(300).build();
  const trace = yield plan;
  return { plan, trace, keptUp: survey.keptUp(plan, trace) };
}

function* findFastestRate(
  survey: ButtonSurvey,
  random: Random,
  rate: number,
  wasMet: boolean,
): Playing<number> {
  function* keepsUp(tried: number): Playing<boolean> {
    return (yield* play(survey, random, { runs: 1, presses: 20, downMs: 500 / tried })).keptUp;
  }
  return (yield* marginFrom(rate, wasMet, [SLOWEST_RATE, FASTEST_RATE], keepsUp)) ?? 0;
}

function findShortestTapMs(
  survey: ButtonSurvey,
  random: Random,
  tapMs: number,
  wasMet: boolean,
): Playing<number | undefined> {
  function* keepsUp(downMs: number): Playing<boolean> {
    return (yield* play(survey, random, { runs: 10, presses: 1, downMs })).keptUp;
  }
  return marginFrom(tapMs, wasMet, [LONGEST_TAP_MS, SHORTEST_TAP_MS], keepsUp);
}

export const buttonRepeat: Check = defineCheck({
  id: "button.repeat",
  title: "Fast presses and short taps all arrive",
  needs: ["contacts", "midi"],
  each: "button",
  budget: {
    rate: {
      default: 10,
      description: "Presses a second to keep up with",
      range: [SLOWEST_RATE, FASTEST_RATE],
    },
    tapMs: {
      default: 30,
      description: "Shortest lone tap to catch, in ms",
      range: [SHORTEST_TAP_MS, LONGEST_TAP_MS],
    },
  },
  *run(context, button) {
    const { budget: { rate, tapMs }, random } = context;
    const survey = yield* surveyButton(context, button);
    if (!survey.works) return brokenButton(survey);

    const train = yield* play(survey, random, { runs: 2, presses: 20, downMs: 500 / rate });
    const taps = yield* play(survey, random, { runs: 30, presses: 1, downMs: tapMs });
    const fastestRate = yield* findFastestRate(survey, random, rate, train.keptUp);
    const shortestTapMs = yield* findShortestTapMs(survey, random, tapMs, taps.keptUp);

    const isTapTighter = shortestTapMs !== undefined && tapMs / shortestTapMs < fastestRate / rate;
    const figures = {
      measurements: { fastestRate, shortestTapMs },
      margin: isTapTighter
        ? atMost("shortest tap", shortestTapMs, tapMs, "ms")
        : atLeast("fastest rate", fastestRate, rate, "a second"),
    };
    const manages = `keeps up with ${figure(fastestRate)} presses a second` +
      (shortestTapMs === undefined ? "" : ` and taps of ${ms(shortestTapMs)}`);
    const failed = [train, taps].find(({ keptUp }) => !keptUp);
    if (!failed) return { status: "pass", message: manages, ...figures };

    const outcomes = survey.outcomes(failed.plan, failed.trace);
    const wanted = outcomes.flatMap((outcome) => outcome.wanted).length;
    const sent = survey.signals(failed.trace).length;
    const presses = failed === train
      ? `${outcomes.length / 2} presses at ${figure(rate)} a second`
      : `${outcomes.length / 2} lone taps of ${ms(tapMs)}`;
    const markUs = (outcomes.find(({ isRight }) => !isRight) ?? outcomes[0]).atUs;
    return {
      status: "fail",
      message: `${presses} sent ${sent} messages for ${wanted}; it ${manages}`,
      mend: "Shorten the debounce time to 25 ms or less, and take delay() out of the loop.",
      ...figures,
      evidence: { trace: failed.trace, markUs, fromUs: markUs - 120_000, toUs: markUs + 250_000 },
    };
  },
});
