// One part of a soak: half a minute of playing, which depends only on the seed and its number.

import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import type { Random } from "../../maths/random.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { type Bounce, type Plan, PlanBuilder } from "../../trace/plan.ts";
import type { ButtonSurvey } from "../surveys/button.ts";
import type { LightSurvey } from "../surveys/light.ts";
import type { PotSurvey } from "../surveys/pot.ts";

export const PART_MS = 30_000;
/** Each part ends at rest, and stays so for this long. */
const REST_MS = 1500;

/** What a foot may do. Each tap is held for the button's pace, and up to `holdMs` more. */
const FOOTWORK = [
  { taps: 1, holdMs: 60 },
  { taps: 1, holdMs: 60 },
  { taps: 1, holdMs: 1200 },
  { taps: 2, holdMs: 20 },
  { taps: 4, holdMs: 100 },
];

export interface WorkingControls {
  buttons: ButtonSurvey[];
  pots: (PotSurvey & { pot: Pot })[];
  lights: LightSurvey[];
  canBounce: boolean;
}

export interface Part {
  plan: Plan;
  /** When each pot should have come to rest at an end. */
  potEnds: { pot: Pot; isTop: boolean; fromUs: number; atUs: number }[];
  /** When each light should have come to a state. */
  lightStates: { light: LightSurvey; isLit: boolean; fromUs: number; atUs: number }[];
}

/** Fills a plan from its start with a gesture, for as long as the longest one would still fit. */
function fill(plan: PlanBuilder, lengthMs: number, longestMs: number, gesture: () => void): void {
  plan.nowUs = 0;
  while (plan.nowUs / 1000 + longestMs < lengthMs - REST_MS) gesture();
}

function randomBounce(random: Random): Bounce {
  return {
    durationUs: random.integer(300, 3000),
    minGapUs: 20,
    maxGapUs: 600,
    shape: "random",
    seed: random.seed(),
  };
}

function addPresses(
  plan: PlanBuilder,
  buttons: ButtonSurvey[],
  canBounce: boolean,
  random: Random,
  lengthMs: number,
): void {
  if (!buttons.length) return;
  const paceMs = Math.max(...buttons.map((each) => each.paceMs));
  const bounce = (): Bounce | undefined => canBounce ? randomBounce(random) : undefined;

  fill(plan, lengthMs, 3000 + 8 * paceMs, () => {
    const { id } = random.pick(buttons).button;
    plan.wait(random.between(0, 1500));

    const { taps, holdMs } = random.pick(FOOTWORK);
    for (let tap = 0; tap < taps; tap++) {
      plan.press(id, bounce()).wait(paceMs + random.between(0, holdMs));
      plan.release(id, bounce()).wait(paceMs + random.between(0, 60));
    }
  });
}

function slide(plan: PlanBuilder, { id }: Pot, from: number, to: number, random: Random): void {
  const stops = random.integer(30, 150);
  for (let stop = 1; stop <= stops; stop++) {
    plan.move(id, Math.round(from + (to - from) * stop / stops)).wait(10);
  }
}

function addTurns(
  plan: PlanBuilder,
  pots: WorkingControls["pots"],
  random: Random,
  lengthMs: number,
): Part["potEnds"] {
  if (!pots.length) return [];
  const restMs = 100 + 2 * Math.max(...pots.map(({ settleMs }) => settleMs));

  const ends: Part["potEnds"] = [];
  fill(plan, lengthMs, 5000 + restMs, () => {
    const { pot } = random.pick(pots);
    const isTop = random.integer(0, 1) === 1;
    const endCounts = isTop ? FULL_COUNTS : 0;
    const fromUs = plan.wait(random.between(0, 2000)).nowUs;

    slide(plan, pot, REST_COUNTS, endCounts, random);
    ends.push({ pot, isTop, fromUs, atUs: plan.wait(restMs).nowUs });
    slide(plan, pot, endCounts, REST_COUNTS, random);
  });
  return ends;
}

function addFeedback(
  plan: PlanBuilder,
  lights: LightSurvey[],
  random: Random,
  lengthMs: number,
): Part["lightStates"] {
  if (!lights.length) return [];
  const holdMs = 50 + Math.max(...lights.map((each) => each.holdMs));

  const states: Part["lightStates"] = [];
  fill(plan, lengthMs, 1000 + 2 * holdMs, () => {
    const light = random.pick(lights);
    for (const isLit of [true, false]) {
      const fromUs = plan.wait(random.between(0, 500)).nowUs;
      const atUs = plan.send(light.bytes(isLit)).wait(holdMs).nowUs;
      states.push({ light, isLit, fromUs, atUs });
    }
  });
  return states;
}

/** Two feet, a hand and a host, each at its own pace. */
export function compose(
  { buttons, pots, lights, canBounce }: WorkingControls,
  random: Random,
  lengthMs: number,
): Part {
  const plan = new PlanBuilder();
  for (const foot of [0, 1]) {
    const own = buttons.filter((_, index) => index % 2 === foot);
    addPresses(plan, own, canBounce, random, lengthMs);
  }
  const potEnds = addTurns(plan, pots, random, lengthMs);
  const lightStates = addFeedback(plan, lights, random, lengthMs);

  plan.nowUs = 0;
  return { plan: plan.wait(lengthMs).build(), potEnds, lightStates };
}
