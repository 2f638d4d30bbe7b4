import { FULL_COUNTS } from "../../maths/counts.ts";
import { ms } from "../../maths/wording.ts";
import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { midiMessages } from "../../trace/messages.ts";
import { between, lastBefore, observed, type Trace } from "../../trace/trace.ts";
import { describeAddress, fullScale, isFor, valueOf } from "../../wire/address.ts";
import { statusIn, statusLength } from "../../wire/motor_fader.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { potReadings } from "../surveys/pot.ts";
import { Course, meanDrive, motionChart, motionOf, unfit } from "./motion.ts";

const DRAGGED_TO = 800;
/** A mean drive below this is felt as none; and a reported place may be this far out. */
const [SLACK_DRIVE, NEAR_COUNTS] = [0.1, 31];
/** A sensor rightly waits longer before it believes that a finger has gone. */
const RELEASE_TIMES = 3;
const POLL_MS = 5;

/** What the fader told its host: each change of touch, and its places. */
function toldIn(
  trace: Trace,
  { via, index, touch, sends }: MotorFader,
): Record<"touches" | "places", { atUs: number; value: number }[] | undefined> {
  if (via === "i2c") {
    const reads = observed(trace, "i2c").flatMap(({ atUs, bytes }) =>
      bytes?.length ? [{ atUs, ...statusIn(bytes, index) }] : []
    );
    return {
      touches: reads.filter(({ isTouched }, at) =>
        isTouched !== (reads[at - 1]?.isTouched ?? false)
      ).map(({ atUs, isTouched }) => ({ atUs, value: Number(isTouched) })),
      places: reads.map(({ atUs, counts }) => ({ atUs, value: counts })),
    };
  }
  return {
    touches: touch &&
      midiMessages(trace).filter(({ atUs, message }) => atUs >= 0 && isFor(touch, message)).map((
        { atUs, message },
      ) => ({ atUs, value: valueOf(message) })),
    places: sends &&
      potReadings(trace, { sends }).map(({ atUs, value }) => ({
        atUs,
        value: value / fullScale(sends) * FULL_COUNTS,
      })),
  };
}

export const faderTouch: Check = defineCheck({
  id: "fader.touch",
  title: "Under a finger the motor is off, and the touch is sent",
  needs: ["midi"],
  each: "motor-fader",
  appliesTo: has("motor-fader"),
  budget: {
    touchMs: {
      default: 100,
      description: "How long it has to notice a finger, in ms",
      range: [5, 1000],
    },
  },
  *run(context, fader) {
    if (Object.keys(fader.pins).length && !fader.pins.touch) {
      return notMeasured("it has no touch pin");
    }
    const skip = yield* unfit(context, fader);
    if (skip) return skip;
    const { touchMs } = context.budget;
    const course = new Course(fader);
    const { plan } = course;
    course.go(700, 500);
    const heldUs = course.go(300, 500);
    plan.finger(fader.id, "hold").wait(touchMs + 50).finger(fader.id, "hold", {
      to: DRAGGED_TO,
      overUs: 400_000,
    }).wait(600);
    // A host that plays automation goes on sending under the finger.
    const liftedUs = course.go(100, 300);
    const endUs = plan.finger(fader.id, "lift").wait(RELEASE_TIMES * touchMs + 400).nowUs;
    if (fader.via === "i2c") {
      for (plan.nowUs = 0; plan.nowUs < endUs; plan.wait(POLL_MS)) {
        plan.i2c(fader.address, statusLength(fader.index));
      }
    }
    const trace = yield plan.build();

    const samples = motionOf(trace, fader);
    const held = between(samples, heldUs + 1000 * touchMs, liftedUs);
    const drive = Math.max(
      ...held.map((_, index) => meanDrive(held.slice(index, index + 25))).slice(0, -25),
    );
    const { touches, places } = toldIn(trace, fader);
    const on = touches?.find(({ value }) => value > 0);
    const off = touches?.findLast(({ value }) => value === 0);
    const onMs = on && (on.atUs - heldUs) / 1000;
    const offMs = off && (off.atUs - liftedUs) / 1000;
    const place = places && lastBefore(places, liftedUs);
    const found = (
      status: Finding["status"],
      message: string,
      mend?: string,
      markUs = heldUs,
    ): Finding => ({
      status,
      message,
      mend,
      measurements: {
        drivePercent: 100 * drive,
        touchMs: onMs,
        releaseMs: offMs,
        placeError: place && Math.abs(place.value - DRAGGED_TO),
      },
      margin: status === "pass" || drive > SLACK_DRIVE
        ? atMost("drive under a finger", 100 * drive, 100 * SLACK_DRIVE, "%")
        : atMost("faults", 1, 0),
      chart: motionChart(course.aims, samples),
      evidence: { trace, markUs, fromUs: heldUs - 100_000, toUs: endUs },
    });
    const name = fader.touch ? describeAddress(fader.touch) : "its touch";
    const SENSE =
      "Time the touch pin's rise against a threshold between a bare knob's and a touched one's, and keep the state for some 50 ms.";
    if (drive > SLACK_DRIVE) {
      return found(
        "fail",
        `the motor fights the finger, with ${Math.round(100 * drive)}% of its drive`,
        touches?.length
          ? "Set the motor's output to 0 for as long as the knob is touched."
          : `${SENSE} Then switch the motor off.`,
      );
    }
    if (touches && (onMs === undefined || onMs < 0 || onMs > touchMs)) {
      return found(
        "fail",
        onMs === undefined
          ? `a finger does not send ${name}`
          : onMs < 0
          ? `${name} is sent with no finger on it`
          : `${name} comes ${ms(onMs)} after the finger; the limit is ${ms(touchMs)}`,
        SENSE,
        on?.atUs,
      );
    }
    if (
      touches &&
      (between(touches, heldUs, Infinity).length !== 2 || offMs === undefined || offMs < 0 ||
        offMs > RELEASE_TIMES * touchMs)
    ) {
      return found(
        "fail",
        `one touch sent ${name} ${between(touches, heldUs, Infinity).length} times, ${
          offMs === undefined ? "and never let go" : `and let go ${ms(offMs)} after the finger`
        }`,
        SENSE,
        liftedUs,
      );
    }
    if (places && (!place || Math.abs(place.value - DRAGGED_TO) > NEAR_COUNTS)) {
      return found(
        "fail",
        `dragged to ${DRAGGED_TO} counts, it sent ${place ? Math.round(place.value) : "nothing"}`,
        "Send its place while it is touched, over the whole scale.",
        liftedUs,
      );
    }
    return found(
      "pass",
      `the motor is off under a finger${
        onMs === undefined ? "" : `; touch comes in ${ms(onMs)}, and release in ${ms(offMs!)}`
      }`,
    );
  },
});
