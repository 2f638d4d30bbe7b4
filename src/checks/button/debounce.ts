import type { Random } from "../../maths/random.ts";
import { figure, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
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
/** The search for the margin goes no shorter than this. */
const SHORTEST_MS = 0.05;
/** The search goes no longer than this, or than a budget that is longer. */
const LONGEST_MS = 50;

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

type Limits = Record<"bounceMs" | "gapMs" | "uptimeMs", number>;

interface Trial {
  /** The bounce of each edge. */
  edges: Bounce[];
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
  return { edges, plan, trace, outcomes, wrong: outcomes.filter(({ isRight }) => !isRight) };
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

function* keepsUpWithoutBounce(survey: ButtonSurvey, plan: Plan): Playing<boolean> {
  const clean = { ...plan, stimuli: plan.stimuli.map((each) => ({ ...each, bounce: undefined })) };
  return survey.keptUp(clean, yield clean);
}

/**
 * Bounces every button again after a long idle, all in one plan. A time kept in an `int` stops
 * working after 33 s, and in an `unsigned int` after 66 s.
 */
function playLateRound(
  context: CheckContext,
  idleMs: number,
  { bounceMs, gapMs }: Limits,
): Playing<{ plan: Plan; trace: Trace }> {
  return context.once("debounce after uptime", function* (random) {
    const builder = new PlanBuilder().wait(idleMs);
    for (const survey of yield* surveyButtons(context)) {
      if (!survey.works) continue;
      const edges = bounces(random, SHAPES.length, bounceMs, gapMs);
      addPresses(builder, survey, random, edges, SLOWER * survey.paceMs);
    }

    const plan = builder.build();
    return { plan, trace: yield plan };
  });
}

/** How long a device that stays on has been running, by the end of a trace. */
function runningMs({ uptimeUs, endUs }: Trace): number {
  return uptimeUs === undefined ? 0 : (uptimeUs + endUs) / 1000;
}

/** What went wrong for one button in the late round, if anything did. */
function lateFault(survey: ButtonSurvey, plan: Plan, trace: Trace): Finding | undefined {
  const crash = crashIn(trace);
  if (crash) {
    // The round is shared: a crash is laid at the button that was being worked, or the first.
    const edges = plan.stimuli.filter((each) => each.kind === "contact");
    const { control } = lastBefore(edges, crash.evidence!.markUs) ?? edges[0];
    if (control === survey.button.id) return crash;
    return notMeasured(`the firmware crashed in the late round (see ${control})`);
  }

  const wrong = survey.outcomes(plan, trace).filter(({ isRight }) => !isRight);
  if (!wrong.length) return undefined;

  const [first] = wrong;
  const seconds = ((trace.uptimeUs ?? 0) + first.atUs) / 1e6;
  return {
    status: "fail",
    message: `sound at first, but ${figure(seconds)} s after start-up ` +
      `one bouncing ${edgeName(first)} sent ${states(first.got)}`,
    mend: "Keep times from millis() in an unsigned long, and compare them as now - then.",
    measurements: { wrongAfterUptime: wrong.length },
    margin: atMost("wrong edges after uptime", wrong.length, 0),
    evidence: edgeEvidence(trace, first),
  };
}

function* longestSurvivedMs(
  survey: ButtonSurvey,
  random: Random,
  { bounceMs, gapMs }: Limits,
  wasMet: boolean,
): Playing<number> {
  function* survives(tryMs: number): Playing<boolean> {
    const { wrong } = yield* attempt(survey, random, bounces(random, SEARCH_PRESSES, tryMs, gapMs));
    return wrong.length === 0;
  }

  const longestMs = Math.max(LONGEST_MS, bounceMs);
  return (yield* marginFrom(bounceMs, wasMet, [SHORTEST_MS, longestMs], survives)) ?? 0;
}

function whichEdges(wrong: Outcome[]): string {
  if (wrong.every(({ closed }) => !closed)) return "Releases";
  return wrong.every(({ closed }) => closed) ? "Presses" : "Both edges";
}

function likelyCause(trial: Trial, survivedMs: number, { bounceMs, gapMs }: Limits): string {
  if (surplus(trial) <= 0) {
    return "Bounce makes it miss an edge. Read the pin again when the lock-out ends.";
  }

  const look = survivedMs < 0.5 ? "undebounced" : "debounced for too short a time";
  return `${whichEdges(trial.wrong)} look ${look}. ` +
    `Ignore the pin for at least ${Math.ceil(bounceMs) + 2} ms after every change, ` +
    `or wait until it has been steady for ${Math.ceil(gapMs) + 2} ms.`;
}

function judge(trial: Trial, survivedMs: number, limits: Limits): Finding {
  const { edges, trace, outcomes, wrong } = trial;
  const { bounceMs } = limits;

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

  const isLongestTried = survivedMs === Math.max(LONGEST_MS, bounceMs);
  const survives = `survives ${isLongestTried ? "at least " : ""}${ms(survivedMs)}`;
  if (wrong.length === 0) {
    return { status: "pass", message: `${survives} of bounce, needs ${ms(bounceMs)}`, ...figures };
  }

  // A double trigger makes a clearer picture than a missing message.
  const shown = wrong.find(({ got, wanted }) => got.length > wanted.length) ?? wrong[0];
  const shownMs = edges[outcomes.indexOf(shown)].durationUs / 1000;
  return {
    status: "fail",
    message: `one ${edgeName(shown)} with ${ms(shownMs)} of bounce sent ${states(shown.got)}; ` +
      `${wrong.length} of ${outcomes.length} edges went wrong, and it ${survives}`,
    mend: likelyCause(trial, survivedMs, limits),
    ...figures,
    evidence: edgeEvidence(trace, shown),
  };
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
    const { budget, random } = context;
    const survey = yield* surveyButton(context, button);
    if (!survey.works) return brokenButton(survey);

    const edges = bounces(random, PRESSES, budget.bounceMs, budget.gapMs);
    const trial = yield* attempt(survey, random, edges);
    const isRight = trial.wrong.length === 0;
    if (!isRight && !(yield* keepsUpWithoutBounce(survey, trial.plan))) {
      return notMeasured("it gets the same presses wrong with no bounce (see input.latency)");
    }

    if (isRight && budget.uptimeMs) {
      const idleMs = Math.max(0, budget.uptimeMs - runningMs(trial.trace));
      const late = yield* playLateRound(context, idleMs, budget);
      const fault = lateFault(survey, late.plan, late.trace);
      if (fault) return fault;
    }

    const survivedMs = yield* longestSurvivedMs(survey, random, budget, isRight);
    return judge(trial, survivedMs, budget);
  },
  byHand: debounceByHand,
});
