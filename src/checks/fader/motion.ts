// A fader's movement, and what can be read from it.

import { FULL_COUNTS, REST_COUNTS } from "../../maths/counts.ts";
import { turnsOf } from "../../maths/turns.ts";
import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import type { Chart, Line } from "../../result/result.ts";
import { aim } from "../../trace/kinds/motor_fader.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore, observed, type Trace } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";

const SAMPLE_US = 2000;
/** A chart has no more points to a line than this. */
const MOST_POINTS = 1500;

export interface Sample {
  atUs: number;
  counts: number;
  /** From -1 to 1. */
  drive: number;
}

/** Where it was told to go, from a time on. */
export interface Aim {
  atUs: number;
  counts: number;
}

/** A fader's samples at even times. */
export function motionOf(trace: Trace, { id }: MotorFader): Sample[] {
  const seen = observed(trace, "fader", id);
  return Array.from({ length: Math.floor(trace.endUs / SAMPLE_US) }, (_, index) => {
    const { counts = REST_COUNTS, drive = 0 } = lastBefore(seen, index * SAMPLE_US) ?? {};
    return { atUs: index * SAMPLE_US, counts, drive };
  });
}

/** How often it turns back by at least so many counts. */
export function reversals(samples: Sample[], swing: number): number {
  const turns = [1, -1].map((way) => turnsOf(samples.map(({ counts }) => way * counts), swing));
  return Math.max(0, Math.min(...turns.map(({ length }) => length)) - 2);
}

export function meanDrive(samples: Sample[]): number {
  return samples.reduce((sum, { drive }) => sum + Math.abs(drive), 0) / Math.max(1, samples.length);
}

export interface Response {
  aim: Aim;
  from: number;
  /** From a tenth of the way to nine tenths; missing if it never got there. */
  riseMs?: number;
  overshoot: number;
  /** Until it stayed within the band; missing if it did not. */
  settleMs?: number;
  /** The worst from the deadline on. */
  lateError: number;
  /** The last. */
  steadyError: number;
  swings: number;
}

/** Each swing of ringing is at least this many counts: about half a millimetre. */
const RINGING_COUNTS = 6;

export function responseTo(
  aim: Aim,
  untilUs: number,
  all: Sample[],
  band: number,
  deadlineMs: number,
): Response {
  const samples = between(all, aim.atUs, untilUs);
  const from = samples[0].counts;
  const way = Math.sign(aim.counts - from);

  const reachedUs = (share: number): number | undefined =>
    samples.find(({ counts }) => (counts - from) / (aim.counts - from) >= share)?.atUs;
  const risenUs = reachedUs(0.9);

  const errorOf = ({ counts }: Sample): number => Math.abs(counts - aim.counts);
  const settled = samples[samples.findLastIndex((each) => errorOf(each) > band) + 1];
  const steadyError = errorOf(samples.at(-1)!);
  const late = between(samples, aim.atUs + 1000 * deadlineMs, Infinity);

  return {
    aim,
    from,
    riseMs: risenUs && (risenUs - reachedUs(0.1)!) / 1000,
    overshoot: Math.max(0, ...samples.map(({ counts }) => way * (counts - aim.counts))),
    settleMs: settled && (settled.atUs - aim.atUs) / 1000,
    lateError: Math.max(steadyError, ...late.map(errorOf)),
    steadyError,
    swings: reversals(samples, RINGING_COUNTS),
  };
}

function chartPoint(atUs: number, value: number): Line["points"][number] {
  return [Math.round(atUs / 1000) / 1000, Math.round(value)];
}

export function motionChart(aims: Aim[], samples: Sample[]): Extract<Chart, { kind: "lines" }> {
  const changes = aims.filter(({ counts }, index) => counts !== aims[index - 1]?.counts);
  const end = { ...aims.at(-1)!, atUs: samples.at(-1)!.atUs };
  const setpoint = [...changes, end].map(({ atUs, counts }) => chartPoint(atUs, counts));

  const every = Math.ceil(samples.length / MOST_POINTS);
  const thinned = samples.filter((_, index) => index % every === 0);
  const position = thinned.map(({ atUs, counts }) => chartPoint(atUs, counts));
  const drive = thinned.map(({ atUs, drive }) => chartPoint(atUs, 100 * drive));

  return {
    kind: "lines",
    x: "s",
    y: "counts",
    y2: "drive, in percent",
    series: [
      { name: "setpoint", points: setpoint, isStepped: true },
      { name: "position", points: position },
      { name: "drive", points: drive, isSecond: true },
    ],
  };
}

/** A plan that keeps a list of where it has sent a fader. */
export class Course {
  readonly plan = new PlanBuilder().wait(20);
  readonly aims: Aim[] = [];

  constructor(readonly fader: MotorFader) {}

  go(counts: number, waitMs: number): number {
    this.aims.push({ atUs: this.plan.nowUs, counts });
    return aim(this.plan, this.fader, counts).wait(waitMs).nowUs;
  }
}

/** The skip for a fader that cannot be sent anywhere, or does not go. */
export function* unfit(context: CheckContext, fader: MotorFader): Playing<Finding | undefined> {
  if (fader.via === "tuning") {
    return notMeasured("the tuning protocol can only run its own experiment");
  }

  const moves = yield* context.once(`fader ${fader.id}`, function* () {
    const course = new Course(fader);
    const endsUs = [200, 800].map((counts) => course.go(counts, 600));
    const samples = motionOf(yield course.plan.build(), fader);
    const [low, high] = endsUs.map((atUs) => lastBefore(samples, atUs)!.counts);
    return high - low > FULL_COUNTS / 4;
  });
  return moves ? undefined : notMeasured("it does not go where it is sent (see fader.step)");
}
