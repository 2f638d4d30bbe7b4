import { summarise } from "../../maths/statistics.ts";
import { duration, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { PART_MS } from "./part.ts";
import { isSoaking, type Moment, soak, type Soaked } from "./soak.ts";

export const LONGEST_SOAK_S = 7 * 86_400;

function partLimit(description: string): { description: string; range: [number, number] } {
  return { description, range: [1, 1000 * LONGEST_SOAK_S / PART_MS] };
}

function figuresOf(soaked: Soaked, worstMs: number): Omit<Finding, "status" | "message"> {
  const { seconds, tries, slips, first, slowest, samplesMs } = soaked;
  const series = [{ name: "press", samplesMs }];
  return {
    measurements: {
      ...summarise(samplesMs),
      max: slowest?.ms,
      jitter: undefined,
      seconds,
      tries,
      slips,
      firstPart: first?.part,
    },
    margin: slips || !slowest
      ? atMost("slips", slips, 0)
      : atMost("slowest press", slowest.ms, worstMs, "ms"),
    ...(samplesMs.length > 0 && { chart: { kind: "latency", limitMs: worstMs, series } }),
    // What a stall may have spoilt is left out, and a soak is too long to play again.
    allowsForStalls: true,
  };
}

function failureAt({ part, evidence }: Moment, text: string): Finding {
  return {
    status: "fail",
    message: `in part ${part}, which starts at ${duration((part - 1) * PART_MS / 1000)}, ${text}`,
    mend:
      `Play just that part again with --part ${part}. If it passes alone, the fault builds up: try --part 1-${part}.`,
    evidence,
  };
}

function judge(soaked: Soaked, worstMs: number): Finding {
  const { seconds, tries, slips, first, slowest, uncertaintyMs, stopped } = soaked;
  const figures = figuresOf(soaked, worstMs);

  if (first) {
    const text = `${first.text}; ${slips} of ${Math.max(slips, tries)} tries went wrong`;
    return { ...failureAt(first, text), ...figures };
  }
  if (slowest && slowest.ms - uncertaintyMs > worstMs) {
    const text = `a press took ${ms(slowest.ms)}; the limit is ${ms(worstMs)}`;
    return { ...failureAt(slowest, text), ...figures };
  }
  if (!tries) return notMeasured("nothing was tried that could be judged");

  const slowestPress = slowest ? `; the slowest press took ${ms(slowest.ms)}` : "";
  const message = `all ${tries} tries in ${duration(seconds)} were right${slowestPress}`;
  if (stopped) return { status: "error", message: `${stopped}; until then ${message}`, ...figures };
  return { status: "pass", message, ...figures };
}

export const soakWorst: Check = defineCheck({
  id: "soak.worst",
  title: "Nothing goes wrong in a long stretch of playing",
  needs: ["contacts", "midi"],
  appliesTo: isSoaking,
  budget: {
    worstMs: {
      default: 20,
      description: "The longest that any press may take, in ms",
      range: [0, 10_000],
    },
    seconds: {
      description: "How long to play, in seconds; --soak sets it",
      range: [0, LONGEST_SOAK_S],
    },
    from: partLimit("The first part to play; --part sets it"),
    to: partLimit("The last part to play; --part sets it"),
  },
  *run(context) {
    const soaked = yield* soak(context);
    return "status" in soaked ? soaked : judge(soaked, context.budget.worstMs);
  },
});
