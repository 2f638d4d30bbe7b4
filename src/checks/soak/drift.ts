import { chanceOfRise } from "../../maths/significance.ts";
import { summarise } from "../../maths/statistics.ts";
import { ms } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import type { Chart } from "../../result/result.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { isSoaking, soak, type Soaked } from "./soak.ts";

/** With fewer parts than this, no rise is unlikely enough. */
const LEAST_PARTS = 10;
/** A rise counts if luck would give it less often than this. */
const CHANCE = 0.01;

const MEND =
  "Look for what grows as it runs: a list, a queue, a String, a counter that a loop runs up to.";

function chartOf(course: Soaked["course"]): Chart {
  return {
    kind: "lines",
    x: "minutes",
    y: "ms",
    series: [
      { name: "slowest", points: course.map(({ minutes, worstMs }) => [minutes, worstMs]) },
      { name: "median", points: course.map(({ minutes, medianMs }) => [minutes, medianMs]) },
    ],
  };
}

export const soakDrift: Check = defineCheck({
  id: "soak.drift",
  title: "Latency does not grow with time",
  needs: ["contacts", "midi"],
  appliesTo: isSoaking,
  budget: {
    driftMs: {
      default: 0.5,
      description: "How far the median latency may rise, in ms",
      range: [0, 1000],
    },
  },
  *run(context) {
    const soaked = yield* soak(context);
    if ("status" in soaked) return soaked;
    const { course, uncertaintyMs, slowest } = soaked;
    if (course.length < LEAST_PARTS) return notMeasured("it takes five minutes of presses");

    const mediansMs = course.map(({ medianMs }) => medianMs);
    const length = Math.max(LEAST_PARTS / 2, Math.floor(course.length / 4));
    const early = mediansMs.slice(0, length);
    const late = mediansMs.slice(-length);
    const earlyMs = summarise(early).p50!;
    const lateMs = summarise(late).p50!;

    const limitMs = Math.max(context.budget.driftMs, earlyMs / 10) + uncertaintyMs;
    const isRising = lateMs - earlyMs > limitMs && chanceOfRise(early, late) < CHANCE;
    return {
      status: isRising ? "fail" : "pass",
      message: `the median press takes ${ms(earlyMs)} at the start and ${ms(lateMs)} at the end`,
      ...(isRising && { mend: MEND }),
      measurements: { earlyMs, lateMs, driftMs: lateMs - earlyMs },
      margin: atMost("rise", lateMs - earlyMs, Math.round(1000 * limitMs) / 1000, "ms"),
      chart: chartOf(course),
      evidence: slowest?.evidence,
      allowsForStalls: true,
    };
  },
});
