import { FULL_COUNTS } from "../../maths/counts.ts";
import { count, some } from "../../maths/wording.ts";
import { isSentByAControl } from "../../profile/controls.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described, MATCH_PROFILE } from "../../result/wording.ts";
import { describeAddress, fullScale } from "../../wire/address.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { stepOf, surveyPot } from "../surveys/pot.ts";
import { foreignMessages } from "../surveys/startup.ts";
import { rangeByHand } from "./by_hand.ts";
import { backSteps, slopeOf, type Step, transferCurve } from "./sweep.ts";

/** A leap of more than this many steps of 128, in a slow turn, is heard. */
const LEAP_STEPS = 4;

export const potRange: Check = defineCheck({
  id: "pot.range",
  title: "A pot reaches both ends and never steps backwards",
  needs: ["wipers", "midi"],
  each: "pot",
  triesSpares: true,
  budget: {
    missing: { description: "Most values of 128 that may never be sent", range: [0, 128] },
  },
  *run(context, pot) {
    const curve = yield* transferCurve(context, pot);
    const crash = curve.crash ?? (yield* surveyPot(context, pot)).crash;
    if (crash) return crash;
    const { trace, up, down, ends: [start, top, bottom], turnsUs } = curve;
    const own = describeAddress(pot.sends);
    const foreign = yield* foreignMessages(context, trace, pot);
    if (top === undefined || bottom === undefined || up.length === 0) {
      return {
        status: "fail",
        message: `a full turn sent ${described(foreign)}; expected ${own} to follow it`,
        mend: MATCH_PROFILE,
        measurements: { values: 0 },
        evidence: {
          trace,
          markUs: foreign[0]?.startUs ?? turnsUs[0],
          toUs: foreign[0] ? undefined : turnsUs[0] + 400_000,
        },
      };
    }

    const [min, max] = pot.range;
    const step = stepOf(pot);
    const steps = [...up, ...down];
    const values = new Set([bottom, ...steps.map(({ value }) => value)]);
    const reached = new Set([...values].map((value) => Math.floor(value / step)));
    const missing = Array.from({ length: 128 }, (_, value) => value)
      .filter((value) => value >= min / step && value <= max / step && !reached.has(value));
    const back = backSteps(curve, slopeOf(curve));
    const leap = steps.reduce((a, b) =>
      Math.abs(b.value - b.from) > Math.abs(a.value - a.from) ? b : a
    );
    const [wantedBottom, wantedTop] = pot.invert ? [max, min] : [min, max];
    const bottomError = Math.abs(bottom - wantedBottom);
    const topError = Math.abs(top - wantedTop);
    const endError = Math.max(bottomError, topError);
    // Shifting a 10-bit reading into 14 bits leaves the top 15 short, which is as far as it can go.
    const endTolerance = step === 1 ? 0 : 15;

    const points = (
      first: [number, number],
      steps: Step[],
      last: [number, number],
    ): [number, number][] => [
      first,
      ...steps.map(({ counts, value }): [number, number] => [counts, value]),
      last,
    ];
    const gaps = missing.length
      ? `${count(missing.length, "value")} of 128 missing (${some(missing, 5)})`
      : "no value missing";
    const found = (
      status: Finding["status"],
      what: string,
      mend?: string,
      markUs = 0,
    ): Finding => ({
      status,
      message: `runs from ${bottom} to ${top}; ${what}`,
      mend,
      measurements: {
        min: Math.min(...values),
        max: Math.max(...values),
        values: values.size,
        missing: missing.length,
        backSteps: back.length,
        largestStep: Math.abs(leap.value - leap.from),
      },
      margin: back.length
        ? atMost("steps back", back.length, 0)
        : atMost("error at the ends", endError, endTolerance),
      chart: {
        kind: "transfer",
        fullScale: fullScale(pot.sends),
        up: points([0, start ?? bottom], up, [FULL_COUNTS, top]),
        down: points([FULL_COUNTS, top], down, [0, bottom]),
      },
      evidence: { trace, markUs, fromUs: markUs - 100_000, toUs: markUs + 100_000 },
    });
    const at = ({ from, value, counts }: Step): string =>
      `from ${from} to ${value} at ${counts} counts (${
        Math.round(100 * counts / FULL_COUNTS)
      }% of travel)`;

    if (slopeOf(curve) !== (pot.invert ? -1 : 1)) {
      const mend = `Swap the pot's outer wires, or set "invert": ${!pot.invert}.`;
      return found("fail", "that is the wrong way round", mend, up[0].atUs);
    }
    if (back.length) {
      const mend = "Look for an overflow or a wrong table entry in the scaling at that reading.";
      return found("fail", `it steps back ${at(back[0])}`, mend, back[0].atUs);
    }
    const shortEndUs = (topError >= bottomError ? up : down).at(-1)?.atUs;
    const short = `expected ${wantedBottom} to ${wantedTop}`;
    const rescale = "Scale so that readings of 0 and 1023 give the ends, with the filter and the " +
      'dead band counted in; or declare "range".';
    const mayBeTheDac = context.rig.isAnalog && endError < 2 * step;
    if (endError >= step && !mayBeTheDac) return found("fail", short, rescale, shortEndUs);
    const stolen = foreign.filter(({ message }) => isSentByAControl(context.profile, message));
    if (stolen.length) {
      const mend = "That is another control's message: check the ADC channel and the tables.";
      return found("fail", `it also sent ${described(stolen)}`, mend, stolen[0].atUs);
    }
    const coarse = "Keep more bits through the scaling, or narrow the dead band.";
    if (missing.length > (context.budget.missing ?? Infinity)) {
      return found("fail", gaps, coarse, leap.atUs);
    }
    if (endError > endTolerance) {
      return found(
        "marginal",
        short + (mayBeTheDac ? ", but a jig may not quite reach the rails" : ""),
        rescale,
        shortEndUs,
      );
    }
    if (foreign.length) {
      const mend = 'If it is meant, list it under "also".';
      return found("marginal", `it also sent ${described(foreign)}`, mend, foreign[0].atUs);
    }
    if (
      context.budget.missing === undefined && !pot.curve &&
      Math.abs(leap.value - leap.from) > LEAP_STEPS * step
    ) {
      return found("marginal", `it leaps ${at(leap)}; ${gaps}`, coarse, leap.atUs);
    }
    return found("pass", gaps);
  },
  byHand: rangeByHand,
});
