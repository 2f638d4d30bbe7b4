import type { Random } from "../../maths/random.ts";
import { figure, ms } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atLeast, atMost } from "../../result/margin.ts";
import { type Bounce, type Plan, PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, type Trace } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { crashIn } from "../base/crash.ts";
import { marginFrom } from "../base/search.ts";
import {
  brokenButton,
  type ButtonSurvey,
  edgeEvidence,
  edgeName,
  type Outcome,
  states,
  surveyButton,
  surveyButtons,
} from "../surveys/button.ts";
import { debounceByHand } from "./by_hand.ts";

const MIN_GAP_US = 10;
const PRESSES = 72;
const SEARCH_PRESSES = 18;
/** This many times a button's pace rides out a stall. */
const SLOWER = 5;
/** The search for the margin stops at these. */
const [SHORTEST_MS, LONGEST_MS] = [0.05, 50];

/**
 * Slow bounce beats a short lock-out and a short wait; fast bounce beats interrupts; a relapse
 * beats counters and majority votes. Every other bounce is as long as is allowed.
 */
const SHAPES: Bounce["shape"][] = ["slow", "random", "slow", "relapse", "slow", "fast"];

/** A bounce for each edge of some presses. */
export function bounces(
  random: Random,
  presses: number,
  bounceMs: number,
  gapMs: number,
): Bounce[] {
  return Array.from({ length: 2 * presses }, (_, edge) => {
    const press = edge >> 1;
    const isFull = press % 2 === 0 || random.between(0, 1) < 0.5;
    return {
      durationUs: Math.round(1000 * bounceMs * (isFull ? 1 : random.between(0.05, 1))),
      minGapUs: MIN_GAP_US,
      maxGapUs: Math.round(1000 * gapMs),
      shape: SHAPES[press % SHAPES.length],
      seed: random.seed(),
    };
  });
}

interface Trial {
  plan: Plan;
  trace: Trace;
  outcomes: Outcome[];
  wrong: Outcome[];
}

function addPresses(
  plan: PlanBuilder,
  { button }: ButtonSurvey,
  random: Random,
  edges: Bounce[],
  paceMs: number,
): PlanBuilder {
  edges.forEach((bounce, index) => {
    plan[index % 2 ? "release" : "press"](button.id, bounce);
    plan.wait(bounce.durationUs / 1000 + paceMs * random.between(1, 1.25));
  });
  return plan;
}

function* play(
  survey: ButtonSurvey,
  random: Random,
  edges: Bounce[],
  paceMs: number,
): Playing<Trial> {
  const plan = addPresses(new PlanBuilder(), survey, random, edges, paceMs).build();
  const trace = yield plan;
  const outcomes = survey.outcomes(plan, trace);
  return { plan, trace, outcomes, wrong: outcomes.filter(({ isRight }) => !isRight) };
}

function surplus({ outcomes }: Trial): number {
  return outcomes.reduce((sum, { got, wanted }) => sum + got.length - wanted.length, 0);
}

/** Messages that are only late or missing may come from a stall, so those get a slower try. */
function* attempt(survey: ButtonSurvey, random: Random, edges: Bounce[]): Playing<Trial> {
  const trial = yield* play(survey, random, edges, survey.paceMs);
  if (trial.wrong.length === 0 || surplus(trial) > 0) return trial;
  return yield* play(survey, random, edges, SLOWER * survey.paceMs);
}

/**
 * Bounces every button again after a long idle, all in one plan. A time kept in an `int` stops
 * working after 33 s, and in an `unsigned int` after 66 s.
 */
function afterUptime(context: CheckContext, uptimeMs: number, edges: (random: Random) => Bounce[]) {
  return context.once("debounce after uptime", function* (random) {
    const builder = new PlanBuilder().wait(uptimeMs);
    for (const survey of yield* surveyButtons(context)) {
      if (survey.works) addPresses(builder, survey, random, edges(random), SLOWER * survey.paceMs);
    }
    const plan = builder.build();
    return { plan, trace: yield plan };
  });
}

export const buttonDebounce: Check = defineCheck({
  id: "button.debounce",
  title: "A bouncing contact gives one on and one off",
  needs: ["contacts", "bounce", "midi"],
  each: "button",
  budget: {
    bounceMs: { default: 6.2, description: "Longest bounce to survive, in ms", range: [0.1, 200] },
    gapMs: { default: 2, description: "Longest gap within a bounce, in ms", range: [0.1, 50] },
    uptimeMs: {
      default: 66_000,
      description: "Idle time before a second round, in ms; 0 for none",
      range: [0, 3_600_000],
    },
  },
  *run(context, button) {
    const { budget: { bounceMs, gapMs, uptimeMs }, random } = context;
    const survey = yield* surveyButton(context, button);
    if (!survey.works) return brokenButton(survey);

    const edges = bounces(random, PRESSES, bounceMs, gapMs);
    const trial = yield* attempt(survey, random, edges);
    const { plan, trace, outcomes, wrong } = trial;
    if (wrong.length) {
      const clean = {
        ...plan,
        stimuli: plan.stimuli.map((each) => ({ ...each, bounce: undefined })),
      };
      if (!survey.keptUp(clean, yield clean)) {
        return notMeasured("it gets the same presses wrong with no bounce (see input.latency)");
      }
    }
    if (!wrong.length && uptimeMs) {
      // A device that stays on has been running all this while.
      const runMs = trace.uptimeUs === undefined ? 0 : (trace.uptimeUs + trace.endUs) / 1000;
      const late = yield* afterUptime(
        context,
        Math.max(0, uptimeMs - runMs),
        (random) => bounces(random, SHAPES.length, bounceMs, gapMs),
      );
      const crash = crashIn(late.trace);
      if (crash) {
        // The round is shared: a crash is laid at the button that was being worked, or the first.
        const edges = late.plan.stimuli.filter((each) => each.kind === "contact");
        const { control } = lastBefore(edges, crash.evidence!.markUs) ?? edges[0];
        return control === button.id
          ? crash
          : notMeasured(`the firmware crashed in the late round (see ${control})`);
      }
      const wrongLate = survey.outcomes(late.plan, late.trace).filter(({ isRight }) => !isRight);
      if (wrongLate.length) {
        const [first] = wrongLate;
        return {
          status: "fail",
          message: `sound at first, but ${
            figure(((late.trace.uptimeUs ?? 0) + first.atUs) / 1e6)
          } s after start-up one bouncing ${edgeName(first)} sent ${states(first.got)}`,
          mend: "Keep times from millis() in an unsigned long, and compare them as now - then.",
          measurements: { wrongAfterUptime: wrongLate.length },
          margin: atMost("wrong edges after uptime", wrongLate.length, 0),
          evidence: edgeEvidence(late.trace, first),
        };
      }
    }
    const span: [number, number] = [SHORTEST_MS, Math.max(LONGEST_MS, bounceMs)];
    const survivedMs = (yield* marginFrom(bounceMs, !wrong.length, span, function* (tryMs) {
      const tried = bounces(random, SEARCH_PRESSES, tryMs, gapMs);
      return (yield* attempt(survey, random, tried)).wrong.length === 0;
    })) ?? 0;

    const wrongPresses = wrong.filter(({ closed }) => closed).length;
    const figures = {
      measurements: {
        longestBounceMs: survivedMs,
        edges: outcomes.length,
        wrongPresses,
        wrongReleases: wrong.length - wrongPresses,
      },
      margin: atLeast("bounce survived", survivedMs, bounceMs, "ms"),
    };
    const survives = `survives ${survivedMs === span[1] ? "at least " : ""}${ms(survivedMs)}`;
    if (wrong.length === 0) {
      return {
        status: "pass",
        message: `${survives} of bounce, needs ${ms(bounceMs)}`,
        ...figures,
      };
    }

    // A double trigger makes a clearer picture than a missing message.
    const shown = wrong.find(({ got, wanted }) => got.length > wanted.length) ?? wrong[0];
    const shownMs = edges[outcomes.indexOf(shown)].durationUs / 1000;
    const which = wrongPresses === 0
      ? "Releases"
      : wrongPresses === wrong.length
      ? "Presses"
      : "Both edges";
    const needs = `Ignore the pin for at least ${Math.ceil(bounceMs) + 2} ms after every change, ` +
      `or wait until it has been steady for ${Math.ceil(gapMs) + 2} ms.`;
    return {
      status: "fail",
      message: `one ${edgeName(shown)} with ${ms(shownMs)} of bounce sent ${states(shown.got)}; ` +
        `${wrong.length} of ${outcomes.length} edges went wrong, and it ${survives}`,
      mend: surplus(trial) > 0
        ? `${which} look ${
          survivedMs < 0.5 ? "undebounced" : "debounced for too short a time"
        }. ${needs}`
        : "Bounce makes it miss an edge. Read the pin again when the lock-out ends.",
      ...figures,
      evidence: edgeEvidence(trace, shown),
    };
  },
  byHand: debounceByHand,
});
