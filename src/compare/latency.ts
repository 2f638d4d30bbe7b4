// Whether times have grown, by more than luck and by enough to matter.

import { adjusted, chanceOfRise, chanceOfTail } from "../maths/significance.ts";
import { summarise } from "../maths/statistics.ts";
import { count, ms } from "../maths/wording.ts";
import type { Finding } from "../result/finding.ts";
import { atMost } from "../result/margin.ts";
import type { Pair } from "./pairs.ts";

/** The chance of any false alarm in a whole comparison. */
const ALARM = 0.005;
/** The least rise that counts: in ms, and as a share of the median. */
const [LEAST_MS, LEAST_SHARE] = [0.25, 0.05];
const LEAST_SAMPLES = 8;

/** The series of times that both results have, each tested for a shift and for a new tail. */
function testsOf(pair: Pair) {
  const [olds, news] = [pair.before, pair.after].map(({ chart }) =>
    chart?.kind === "latency" ? chart.series : []
  );
  return news.flatMap(({ name, samplesMs: now }) => {
    const then = olds.find((each) => each.name === name)?.samplesMs ?? [];
    if (Math.min(then.length, now.length) < LEAST_SAMPLES) return [];
    const was = summarise(then);
    const is = summarise(now);
    const leastMs = Math.max(
      LEAST_MS,
      LEAST_SHARE * was.p50!,
      pair.before.measurements.uncertainty ?? 0,
      pair.after.measurements.uncertainty ?? 0,
    );
    // The test is of a rise beyond the least that counts, so that no number of samples makes a small one significant.
    const beyond = now.filter((each) => each > was.max! + Math.max(1, 4 * leastMs)).length;
    const lowered = now.map((each) => each - leastMs);
    return [{
      pair,
      name,
      then,
      now,
      was,
      is,
      leastMs,
      beyond,
      chances: [chanceOfRise(then, lowered), chanceOfTail(then.length, now.length, beyond)],
    }];
  });
}

/** A finding for each pair that has times. */
export function compareTimes(pairs: Pair[]): Map<Pair, Finding> {
  const tests = pairs.flatMap(testsOf);
  const chances = adjusted(tests.flatMap((test) => test.chances));
  const findings = new Map<Pair, Finding>();
  const ranked = tests.map((test, index) => ({
    ...test,
    shift: chances[2 * index],
    tail: chances[2 * index + 1],
  })).sort((a, b) => Math.min(a.shift, a.tail) - Math.min(b.shift, b.tail));
  for (const { pair, name, then, now, was, is, leastMs, beyond, shift, tail } of ranked) {
    if (findings.has(pair)) continue;
    const isSlower = Math.min(shift, tail) < ALARM;
    const { chart } = pair.after;
    findings.set(pair, {
      status: isSlower ? "fail" : "pass",
      message: shift >= ALARM && isSlower
        ? `${name}: ${
          count(beyond, "time")
        } of ${now.length} are well beyond the baseline's slowest, ${
          ms(was.max!)
        }; the slowest is now ${ms(is.max!)}`
        : `${name}: the median ${isSlower ? "rose" : "went"} from ${ms(was.p50!)} to ${
          ms(is.p50!)
        }, and p99 from ${ms(was.p99!)} to ${ms(is.p99!)}`,
      ...(isSlower &&
        {
          mend:
            "Find what the new build does on each pass of its loop that the old one did not. If it is meant, make this run the baseline.",
        }),
      measurements: {
        ...is,
        baselineP50: was.p50,
        baselineP99: was.p99,
        shiftMs: is.p50! - was.p50!,
        leastMs,
        chance: Math.min(shift, tail),
      },
      ...(isSlower && shift < ALARM &&
        {
          margin: atMost(
            "rise of the median",
            is.p50! - was.p50!,
            Math.round(1000 * leastMs) / 1000,
            "ms",
          ),
        }),
      chart: {
        kind: "latency",
        limitMs: chart?.kind === "latency" ? chart.limitMs : 0,
        series: [{ name: "baseline", samplesMs: then }, { name: "this run", samplesMs: now }],
      },
    });
  }
  return findings;
}
