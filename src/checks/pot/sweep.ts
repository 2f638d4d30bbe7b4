import { FULL_COUNTS } from "../../maths/counts.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import type { Finding } from "../../result/finding.ts";
import { type Noise, PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore, observed, type Trace } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { crashIn } from "../base/crash.ts";
import { potReadings, type PotSurvey, type Reading, surveyPot } from "../surveys/pot.ts";

/** A change of value, where the wiper then stood, and the value before it. */
export interface Step extends Reading {
  counts: number;
  from: number;
}

/** A slow turn to the top and back. */
export interface Sweep {
  trace: Trace;
  /** The values at the start, at the top, and back at the bottom; missing if none was ever sent. */
  ends: [start?: number, top?: number, bottom?: number];
  /** When the wiper left the bottom and the top. */
  turnsUs: [number, number];
  up: Step[];
  down: Step[];
  /** The firmware reset or hung on the way. */
  crash?: Finding;
}

/** How a sweep is made. With `noise`, the way up also stops halfway between counts. */
interface SweepOptions {
  dwellMs: number;
  noise?: Noise;
}

export function* sweep(
  pot: Pot,
  survey: PotSurvey,
  { dwellMs, noise }: SweepOptions,
): Playing<Sweep> {
  const restMs = 2 * survey.settleMs + 200;
  const plan = new PlanBuilder().move(pot.id, 0).wait(restMs);

  const upUs = plan.nowUs;
  for (let counts = 0; counts <= FULL_COUNTS; counts++) {
    plan.move(pot.id, counts, noise).wait(dwellMs);
    // A filter that rounds has its boundaries between counts.
    if (noise && counts < FULL_COUNTS) plan.move(pot.id, counts + 0.5, noise).wait(dwellMs / 2);
  }

  const downUs = plan.wait(restMs).nowUs;
  for (let counts = FULL_COUNTS; counts >= 0; counts--) {
    plan.move(pot.id, counts, noise).wait(dwellMs);
  }
  const trace = yield plan.wait(restMs).build();

  const readings = potReadings(trace, pot);
  const positions = observed(trace, "wiper", pot.id);
  const steps = readings.slice(1).map((reading, index) => ({
    ...reading,
    counts: lastBefore(positions, reading.startUs)?.counts ?? 0,
    from: readings[index].value,
  }));

  const valueAt = (atUs: number): number | undefined => lastBefore(readings, atUs)?.value;
  return {
    trace,
    ends: [valueAt(upUs), valueAt(downUs), valueAt(Infinity)],
    turnsUs: [upUs, downUs],
    crash: crashIn(trace),
    up: between(steps, upUs, downUs),
    down: between(steps, downUs, Infinity),
  };
}

/** The pot's transfer curve: a sweep with no noise, slow enough for its filter to follow. */
export function transferCurve(context: CheckContext, pot: Pot): Playing<Sweep> {
  return context.once(`curve ${pot.id}`, function* () {
    const survey = yield* surveyPot(context, pot);
    const dwellMs = Math.min(40, Math.max(4, survey.firstMs, survey.settleMs / 4));
    return yield* sweep(pot, survey, { dwellMs });
  });
}

/** 1 if the value rises with the wiper, -1 if it falls. */
export function slopeOf({ up }: Sweep): number {
  return up.reduce((sum, { value, from }) => sum + Math.sign(value - from), 0) < 0 ? -1 : 1;
}

/** The steps that go against the wiper, but for any that only finish the move before the turn. */
export function backSteps({ up, down }: Sweep, slope: number): Step[] {
  const against = (steps: Step[], sign: number): Step[] => {
    const isBack = ({ value, from }: Step): boolean => Math.sign(value - from) !== sign;
    return steps.slice(Math.max(0, steps.findIndex((step) => !isBack(step)))).filter(isBack);
  };
  return [...against(up, slope), ...against(down, -slope)];
}
