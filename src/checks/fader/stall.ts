import { figure } from "../../maths/wording.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { Course, meanDrive, motionChart, motionOf, unfit } from "./motion.ts";

/** A stalled motor warms up at more than this share of full drive, taken over this many samples. */
const [WARM_DRIVE, WINDOW] = [0.3, 50];
const MORE_MS = 1500;

export const faderStall: Check = defineCheck({
  id: "fader.stall",
  title: "A blocked fader is not driven for long",
  needs: ["midi"],
  each: "motor-fader",
  appliesTo: has("motor-fader"),
  budget: {
    driveMs: {
      default: 5000,
      description: "How long it may drive against a blocked knob, in ms",
      range: [100, 60_000],
    },
  },
  *run(context, fader) {
    const skip = yield* unfit(context, fader);
    if (skip) return skip;
    const { driveMs } = context.budget;
    const course = new Course(fader);
    const blockedUs = course.go(200, 500);
    course.plan.finger(fader.id, "block");
    course.go(800, driveMs + MORE_MS);
    const trace = yield course.plan.build();
    const samples = motionOf(trace, fader);
    const blocked = between(samples, blockedUs, Infinity);
    const drivenMs = (driveMs + MORE_MS) * blocked.filter((_, index) =>
      meanDrive(blocked.slice(index, index + WINDOW)) > WARM_DRIVE
    ).length / blocked.length;
    const isLong = drivenMs > driveMs;
    return {
      status: isLong ? "marginal" : "pass",
      message: isLong
        ? `it drives against a blocked knob for over ${figure(driveMs / 1000)} s, at ${
          Math.round(100 * meanDrive(blocked))
        }%`
        : `it gives up on a blocked knob after ${figure(drivenMs / 1000)} s`,
      ...(isLong &&
        {
          mend:
            "A stalled motor and its driver overheat. Switch it off when it has been driven for a second or two without moving.",
        }),
      measurements: { drivenMs },
      margin: atMost("time driven", drivenMs, driveMs, "ms"),
      chart: motionChart(course.aims, samples),
      evidence: { trace, markUs: blockedUs, toUs: trace.endUs },
    };
  },
});
