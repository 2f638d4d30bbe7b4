// One part of a soak: half a minute of playing, which depends only on the seed and its number.

import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import type { Random } from "../../maths/random.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { midiMessages } from "../../trace/messages.ts";
import { type Bounce, type Plan, PlanBuilder } from "../../trace/plan.ts";
import { between, isHarmful, lastBefore, stallsIn, type Trace } from "../../trace/trace.ts";
import { type ButtonSurvey, edgeName, states } from "../surveys/button.ts";
import { isLitAt, type LightSurvey, onOrOff } from "../surveys/light.ts";
import { potReadings, type PotSurvey, stepOf } from "../surveys/pot.ts";

export const PART_MS = 30_000;
/** Each part ends at rest, and stays so for this long. */
const REST_MS = 1500;
/** A pot that is turned to an end comes this near to its last value there, in steps of 128. */
const END_STEPS = 3;

/** The controls that work. */
export interface Band {
  buttons: ButtonSurvey[];
  pots: (PotSurvey & { pot: Pot })[];
  lights: LightSurvey[];
  canBounce: boolean;
}

export interface Part {
  plan: Plan;
  /** When each pot should have come to rest at an end, or each light to a state. */
  ends: { pot: Pot; isTop: boolean; fromUs: number; atUs: number }[];
  states: { light: LightSurvey; isLit: boolean; fromUs: number; atUs: number }[];
}

/** Two feet, a hand and a host, each at its own pace. */
export function compose(
  { buttons, pots, lights, canBounce }: Band,
  random: Random,
  lengthMs: number,
): Part {
  const plan = new PlanBuilder();
  const part = { ends: [], states: [] } as Omit<Part, "plan">;
  const track = (longestMs: number, gesture: () => void): void => {
    for (plan.nowUs = 0; plan.nowUs / 1000 + longestMs < lengthMs - REST_MS;) gesture();
  };
  const bounce = (): Bounce | undefined =>
    canBounce
      ? {
        durationUs: random.integer(300, 3000),
        minGapUs: 20,
        maxGapUs: 600,
        shape: "random",
        seed: random.seed(),
      }
      : undefined;
  for (
    const own of [0, 1].map((foot) => buttons.filter((_, index) => index % 2 === foot)).filter((
      { length },
    ) => length)
  ) {
    const paceMs = Math.max(...own.map((each) => each.paceMs));
    track(3000 + 8 * paceMs, () => {
      const { id } = random.pick(own).button;
      plan.wait(random.between(0, 1500));
      const [taps, holdMs] = random.pick([[1, 60], [1, 60], [1, 1200], [2, 20], [4, 100]]);
      for (let tap = 0; tap < taps; tap++) {
        plan.press(id, bounce()).wait(paceMs + random.between(0, holdMs)).release(id, bounce())
          .wait(paceMs + random.between(0, 60));
      }
    });
  }
  if (pots.length) {
    const restMs = 100 + 2 * Math.max(...pots.map(({ settleMs }) => settleMs));
    track(5000 + restMs, () => {
      const { pot } = random.pick(pots);
      const isTop = random.integer(0, 1) === 1;
      const slide = (from: number, to: number, stops = random.integer(30, 150)): void => {
        for (let stop = 1; stop <= stops; stop++) {
          plan.move(pot.id, Math.round(from + (to - from) * stop / stops)).wait(10);
        }
      };
      const fromUs = plan.wait(random.between(0, 2000)).nowUs;
      slide(REST_COUNTS, Number(isTop) * FULL_COUNTS);
      part.ends.push({ pot, isTop, fromUs, atUs: plan.wait(restMs).nowUs });
      slide(Number(isTop) * FULL_COUNTS, REST_COUNTS);
    });
  }
  if (lights.length) {
    const holdMs = 50 + Math.max(...lights.map((each) => each.holdMs));
    track(1000 + 2 * holdMs, () => {
      const light = random.pick(lights);
      for (const isLit of [true, false]) {
        const fromUs = plan.wait(random.between(0, 500)).nowUs;
        part.states.push({
          light,
          isLit,
          fromUs,
          atUs: plan.send(light.bytes(isLit)).wait(holdMs).nowUs,
        });
      }
    });
  }
  plan.nowUs = 0;
  return { ...part, plan: plan.wait(lengthMs).build() };
}

export interface Slip {
  text: string;
  markUs: number;
}

/** What went wrong in a part, and each press's latency. What a stall of the host may have spoilt is left out. */
export function review(
  { buttons }: Band,
  { plan, ends, states: lit }: Part,
  trace: Trace,
  zeroUs: number,
  endValues: Map<string, number>,
): { slips: Slip[]; presses: { atUs: number; ms: number }[]; tries: number } {
  const slips = [] as Slip[];
  const presses = [] as { atUs: number; ms: number }[];
  let tries = 0;
  const judge = (fromUs: number, toUs: number, text: string | false): void => {
    if (stallsIn(trace, fromUs - 300_000, toUs).some(isHarmful)) return;
    tries++;
    if (text) slips.push({ text, markUs: fromUs });
  };
  const shifted = {
    ...plan,
    stimuli: plan.stimuli.map((each) => ({ ...each, atUs: each.atUs + zeroUs })),
  };
  for (const survey of buttons) {
    const signals = survey.signals(trace).filter(({ atUs }) => atUs >= zeroUs);
    let wasOn = !(signals[0]?.on ?? true);
    for (const { atUs, untilUs, closed, got, wanted } of survey.outcomes(shifted, trace)) {
      // A latched button is in whatever state the last part left it in.
      const due = survey.button.mode === "latched" && closed ? [!wasOn] : wanted;
      wasOn = got.at(-1)?.on ?? wasOn;
      judge(
        atUs,
        Math.min(untilUs, atUs + 1e6),
        states(got) !== states(due) &&
          `a ${edgeName({ closed })} of ${survey.button.id} sent ${states(got)}; expected ${
            states(due)
          }`,
      );
      if (closed && got.length && !stallsIn(trace, atUs, got[0].atUs).length) {
        presses.push({ atUs, ms: (got[0].atUs - atUs) / 1000 });
      }
    }
  }
  const readings = new Map(
    [...new Set(ends.map(({ pot }) => pot))].map((pot) => [pot, potReadings(trace, pot)]),
  );
  for (const { pot, isTop, fromUs, atUs } of ends) {
    const key = `${pot.id} ${isTop}`;
    const value = lastBefore(between(readings.get(pot)!, zeroUs + fromUs, Infinity), zeroUs + atUs)
      ?.value;
    const before = endValues.get(key) ?? value;
    if (before !== undefined) endValues.set(key, before);
    judge(
      zeroUs + fromUs,
      zeroUs + atUs,
      value === undefined
        ? `${pot.id} was turned to its end, and sent nothing`
        : Math.abs(value - before!) > END_STEPS * stepOf(pot) &&
          `${pot.id} ended at ${value}, where it first ended at ${before}`,
    );
  }
  const switches = new Map(
    [...new Set(lit.map(({ light }) => light))].map((light) => [light, light.switches(trace)]),
  );
  for (const { light, isLit, fromUs, atUs } of lit) {
    // A light that has its own button's message may also answer that button.
    const [sinceUs, twin] = [
      zeroUs + fromUs,
      buttons.find(({ button }) =>
        JSON.stringify(button.sends) === JSON.stringify(light.led.follows)
      ),
    ];
    const isTouched = twin &&
      between(shifted.stimuli, sinceUs - 1000 * twin.paceMs, zeroUs + atUs).some((each) =>
        "control" in each && each.control === twin.button.id
      );
    if (!isTouched) {
      judge(
        sinceUs,
        zeroUs + atUs,
        isLitAt(switches.get(light)!, zeroUs + atUs) !== isLit &&
          `${light.led.id} did not go ${onOrOff(isLit)}`,
      );
    }
  }
  const stray = between(midiMessages(trace), zeroUs, Infinity).find(({ message }) =>
    message.kind === "malformed"
  );
  if (stray) judge(stray.startUs, stray.atUs, "it sent bytes that make no message");
  return { slips: slips.sort((a, b) => a.markUs - b.markUs), presses, tries };
}
