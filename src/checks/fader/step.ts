import { FULL_COUNTS } from "../../maths/counts.ts";
import { figure, ms } from "../../maths/wording.ts";
import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { observed, type Trace } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { experiment } from "./experiment.ts";
import { type Aim, Course, motionChart, motionOf, responseTo, type Sample } from "./motion.ts";

/** Long and short steps both ways, and both end stops. The first only sets the start. */
const TARGETS = [100, 900, 100, 500, 580, 500, 1023, 0, 333, 666, 333];
/** Smaller changes of setpoint are a ramp. */
const LEAST_STEP = 50;

type Limits = Record<"percent" | "settleMs" | "swings", number>;

function judge(
  fader: MotorFader,
  trace: Trace,
  aims: Aim[],
  samples: Sample[],
  { percent, settleMs, swings }: Limits,
): Finding {
  const band = percent / 100 * FULL_COUNTS;
  const responses = aims.flatMap((aim, index) =>
    index && Math.abs(aim.counts - aims[index - 1].counts) >= LEAST_STEP
      ? [responseTo(aim, aims[index + 1]?.atUs ?? Infinity, samples, band, settleMs)]
      : []
  );
  const worst = (
    key: "lateError" | "swings" | "overshoot" | "steadyError" | "riseMs" | "settleMs",
  ) => responses.reduce((a, b) => (b[key] ?? Infinity) > (a[key] ?? Infinity) ? b : a);
  const late = worst("lateError");
  const ringing = worst("swings");
  const inPercent = (counts: number): number => 100 * counts / FULL_COUNTS;
  const rises = responses.flatMap(({ riseMs }) => riseMs ?? []);
  const measurements = {
    riseMs: Math.max(...rises),
    overshoot: inPercent(worst("overshoot").overshoot),
    settleMs: worst("settleMs").settleMs,
    steadyError: inPercent(worst("steadyError").steadyError),
    swings: ringing.swings,
  };
  const isRinging = ringing.swings > swings;
  const figures = {
    measurements,
    margin: isRinging
      ? atMost("swings", ringing.swings, swings)
      : atMost(`error after ${settleMs} ms`, inPercent(late.lateError), percent, "%"),
    chart: motionChart(aims, samples),
  };
  if (!isRinging && late.lateError <= band) {
    const { riseMs, overshoot, steadyError } = measurements;
    return {
      status: "pass",
      message: `settles in ${ms(measurements.settleMs!)} at the slowest; rise ${
        ms(riseMs)
      }, overshoot ${figure(overshoot)}%, steady error ${figure(steadyError)}%`,
      ...figures,
    };
  }
  const { aim, from, lateError } = isRinging ? ringing : late;
  const travel = Math.max(...samples.map(({ counts }) => counts)) -
    Math.min(...samples.map(({ counts }) => counts));
  const isAtAnEnd =
    samples.filter(({ counts, drive }) =>
      (counts < 5 && drive < -0.5) || (counts > FULL_COUNTS - 5 && drive > 0.5)
    ).length > samples.length / 2;
  const isUnanswered = observed(trace, "i2c").some(({ bytes }) => !bytes);
  return {
    status: "fail",
    message: `a step from ${Math.round(from)} to ${aim.counts} ${
      isRinging
        ? `rings: it turns back ${ringing.swings} times`
        : `is still ${figure(inPercent(lateError))}% of travel away after ${ms(settleMs)}`
    }`,
    mend: isRinging
      ? "Lower the proportional and integral gains, or raise the derivative one."
      : isUnanswered
      ? `Nothing answers at I²C address ${fader.address}: make the firmware and the profile agree on it.`
      : isAtAnEnd
      ? 'It drives itself into an end stop: the motor is the other way round, or its driver is another. Change "invert" or "driver".'
      : travel < LEAST_STEP
      ? "It does not move: make the firmware and the profile agree on its pins and its message."
      : "Friction stops it short. Raise the proportional gain, or add an integral one.",
    ...figures,
    evidence: { trace, markUs: aim.atUs, toUs: aim.atUs + 1500 * settleMs },
  };
}

export const faderStep: Check = defineCheck({
  id: "fader.step",
  title: "A fader goes where it is sent, in time and without ringing",
  needs: ["midi"],
  each: "motor-fader",
  appliesTo: has("motor-fader"),
  budget: {
    percent: {
      default: 3,
      description: "How near it must come, in percent of its travel",
      range: [0.1, 50],
    },
    settleMs: { default: 250, description: "How long it has for that, in ms", range: [10, 2000] },
    swings: { default: 2, description: "How often it may turn back", range: [0, 50] },
  },
  *run(context, fader) {
    const { budget, rig } = context;
    if (fader.via !== "tuning") {
      const course = new Course(fader);
      for (const counts of TARGETS) {
        course.go(counts, 2 * budget.settleMs + context.random.between(50, 100));
      }
      const trace = yield course.plan.build();
      return judge(fader, trace, course.aims, motionOf(trace, fader), budget);
    }
    if (!rig.capabilities.includes("raw-midi")) {
      return notMeasured("the tuning protocol takes a serial line");
    }
    const sets = Object.entries(fader.gains);
    const findings: Finding[] = [];
    for (const [name, gains] of sets.length ? sets : [["", {}] as const]) {
      const { trace, aims, samples } = yield* experiment(
        context,
        fader,
        gains,
        1.15 * budget.settleMs,
      );
      if (
        !aims.some(({ counts }, index) =>
          index && Math.abs(counts - aims[index - 1].counts) >= LEAST_STEP
        )
      ) {
        return {
          status: "fail",
          message: "it sends no experiment when it is told to start one",
          mend: 'Build it with serial control, and check its "index".',
          evidence: { trace, markUs: 0 },
        };
      }
      const finding = judge(fader, trace, aims, samples, budget);
      findings.push(
        name
          ? {
            ...finding,
            control: `${fader.id} (${name})`,
            chart: { ...motionChart(aims, samples), set: { of: fader.id, name } },
          }
          : finding,
      );
    }
    return findings;
  },
});
