import { summarise } from "../../maths/statistics.ts";
import { duration, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { PART_MS } from "./part.ts";
import { isSoaking, soak } from "./soak.ts";

export const LONGEST_SOAK_S = 7 * 86_400;
const part = (description: string) => ({
  description,
  range: [1, 1000 * LONGEST_SOAK_S / PART_MS] as [number, number],
});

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
    from: part("The first part to play; --part sets it"),
    to: part("The last part to play; --part sets it"),
  },
  *run(context) {
    const soaked = yield* soak(context);
    if ("status" in soaked) return soaked;
    const { seconds, tries, slips, first, slowest, samplesMs, uncertaintyMs, stopped } = soaked;
    const { worstMs } = context.budget;
    const figures = {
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
      ...(samplesMs.length &&
        {
          chart: {
            kind: "latency" as const,
            limitMs: worstMs,
            series: [{ name: "press", samplesMs }],
          },
        }),
      // What a stall may have spoilt is left out, and a soak is too long to play again.
      allowsForStalls: true,
    };
    const failure = ({ part, evidence }: NonNullable<typeof first>, text: string): Finding => ({
      status: "fail",
      message: `in part ${part}, which starts at ${duration((part - 1) * PART_MS / 1000)}, ${text}`,
      mend:
        `Play just that part again with --part ${part}. If it passes alone, the fault builds up: try --part 1-${part}.`,
      ...figures,
      evidence,
    });
    if (first) {
      return failure(
        first,
        `${first.text}; ${slips} of ${Math.max(slips, tries)} tries went wrong`,
      );
    }
    if (slowest && slowest.ms - uncertaintyMs > worstMs) {
      return failure(slowest, `a press took ${ms(slowest.ms)}; the limit is ${ms(worstMs)}`);
    }
    if (!tries) return notMeasured("nothing was tried that could be judged");
    const message = `all ${tries} tries in ${duration(seconds)} were right${
      slowest ? `; the slowest press took ${ms(slowest.ms)}` : ""
    }`;
    return stopped
      ? { status: "error", message: `${stopped}; until then ${message}`, ...figures }
      : { status: "pass", message, ...figures };
  },
});
