import { count } from "../../maths/wording.ts";
import { sentBy } from "../../profile/controls.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import { midiMessages } from "../../trace/messages.ts";
import { between } from "../../trace/trace.ts";
import { isFor } from "../../wire/address.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { Course, meanDrive, motionChart, motionOf, reversals, unfit } from "./motion.ts";

const SETTLE_MS = 1000;
const WATCH_MS = 4000;
/** A movement of a third of a millimetre can be seen and heard. To creep towards the setpoint, and once past it, is no hunting. */
const [SEEN_COUNTS, MOST_REVERSALS] = [3, 1];
/** More drive than friction can stand against, to and fro, is a buzz even where the knob hardly moves. */
const BUZZ_DRIVE = 0.3;

export const faderIdle: Check = defineCheck({
  id: "fader.idle",
  title: "A fader is quiet at rest",
  needs: ["midi"],
  each: "motor-fader",
  appliesTo: has("motor-fader"),
  *run(context, fader) {
    const skip = yield* unfit(context, fader);
    if (skip) return skip;
    const course = new Course(fader);
    course.go(200, 400);
    const fromUs = course.go(600, SETTLE_MS);
    const trace = yield course.plan.wait(WATCH_MS).build();
    const samples = motionOf(trace, fader);
    const rest = between(samples, fromUs, Infinity);
    const hunts = reversals(rest, SEEN_COUNTS);
    const strong = rest.filter(({ drive }) => Math.abs(drive) > BUZZ_DRIVE);
    const flips = strong.filter(({ drive }, index) => drive * strong[index - 1]?.drive < 0).length;
    const sent = between(midiMessages(trace), fromUs, Infinity).filter(({ message }) =>
      sentBy(fader).some((each) => isFor(each, message))
    );
    const drive = 100 * meanDrive(rest.slice(-100));
    const fault = hunts > MOST_REVERSALS
      ? [
        `it hunts at rest, turning back ${hunts} times in 4 s`,
        "Lower the integral gain, or switch the motor off within a few counts of the setpoint.",
      ]
      : flips > 10 * WATCH_MS / 1000
      ? [
        `its motor buzzes at rest, changing direction ${flips} times in 4 s`,
        "Lower the gains or filter the derivative, or switch the motor off near the setpoint.",
      ]
      : sent.length
      ? [
        `at rest it sent ${count(sent.length, "message")}: ${described(sent)}`,
        "Send its place only while it is touched, or only when that changes.",
      ]
      : undefined;
    return {
      status: fault ? "fail" : "pass",
      message: fault?.[0] ?? `still and silent for 4 s, and then driven at ${Math.round(drive)}%`,
      mend: fault?.[1],
      measurements: { reversals: hunts, flips, messages: sent.length, drivePercent: drive },
      margin: fault && hunts <= MOST_REVERSALS
        ? atMost("faults", 1, 0)
        : atMost("reversals", hunts, MOST_REVERSALS),
      chart: motionChart(course.aims, samples),
      evidence: {
        trace,
        markUs: sent[0]?.atUs ?? fromUs,
        fromUs,
        toUs: (sent[0]?.atUs ?? fromUs) + 1e6,
      },
    };
  },
});
