// Whether times have grown, by more than luck and by enough to matter.

import { adjusted, chanceOfRise, chanceOfTail } from "../maths/significance.ts";
import { summarise, type Summary } from "../maths/statistics.ts";
import { count, ms } from "../maths/wording.ts";
import type { Finding } from "../result/finding.ts";
import { atMost } from "../result/margin.ts";
import type { CheckResult } from "../result/result.ts";
import type { Pair } from "./pairs.ts";

/** The chance of any false alarm in a whole comparison. */
const FALSE_ALARM_CHANCE = 0.005;
/** The least rise that counts. */
const LEAST_RISE_MS = 0.25;
/** The same, as a share of the median. */
const LEAST_RISE_SHARE = 0.05;
const LEAST_SAMPLES = 8;

const SLOWER_MEND =
  "Find what the new build does on each pass of its loop that the old one did not. If it is meant, make this run the baseline.";

/** A series of times that both results have, tested for a shift and for a new tail. */
interface SeriesTest {
  pair: Pair;
  name: string;
  beforeMs: number[];
  afterMs: number[];
  was: Summary;
  is: Summary;
  /** The least rise that counts in this series. */
  leastMs: number;
  /** How many of the new times are well beyond the baseline's slowest. */
  outliers: number;
  /** How likely luck alone is to give such a shift, and such a tail. */
  shiftChance: number;
  tailChance: number;
}

function seriesOf({ chart }: CheckResult): { name: string; samplesMs: number[] }[] {
  return chart?.kind === "latency" ? chart.series : [];
}

function testSeries(pair: Pair, name: string, beforeMs: number[], afterMs: number[]): SeriesTest {
  const was = summarise(beforeMs);
  const is = summarise(afterMs);
  const leastMs = Math.max(
    LEAST_RISE_MS,
    LEAST_RISE_SHARE * was.p50!,
    pair.before.measurements.uncertainty ?? 0,
    pair.after.measurements.uncertainty ?? 0,
  );

  // The test is of a rise beyond the least that counts, so that no number of samples makes a small one significant.
  const loweredMs = afterMs.map((each) => each - leastMs);
  const shiftChance = chanceOfRise(beforeMs, loweredMs);

  const outliers = afterMs.filter((each) => each > was.max! + Math.max(1, 4 * leastMs)).length;
  const tailChance = chanceOfTail(beforeMs.length, afterMs.length, outliers);

  return { pair, name, beforeMs, afterMs, was, is, leastMs, outliers, shiftChance, tailChance };
}

function testsOf(pair: Pair): SeriesTest[] {
  const baseline = seriesOf(pair.before);
  return seriesOf(pair.after).flatMap(({ name, samplesMs: afterMs }) => {
    const beforeMs = baseline.find((each) => each.name === name)?.samplesMs ?? [];
    if (Math.min(beforeMs.length, afterMs.length) < LEAST_SAMPLES) return [];
    return [testSeries(pair, name, beforeMs, afterMs)];
  });
}

/** The tests, with chances that allow for how many tests there are. */
function withAdjustedChances(tests: SeriesTest[]): SeriesTest[] {
  const chances = adjusted(tests.flatMap((test) => [test.shiftChance, test.tailChance]));
  return tests.map((test, index) => ({
    ...test,
    shiftChance: chances[2 * index],
    tailChance: chances[2 * index + 1],
  }));
}

function leastChance({ shiftChance, tailChance }: SeriesTest): number {
  return Math.min(shiftChance, tailChance);
}

function describeTest(test: SeriesTest, isSlower: boolean): string {
  const { name, afterMs, was, is, outliers, shiftChance } = test;

  if (isSlower && shiftChance >= FALSE_ALARM_CHANCE) {
    const verb = outliers === 1 ? "is" : "are";
    return `${name}: ${count(outliers, "time")} of ${afterMs.length} ${verb} well beyond ` +
      `the baseline's slowest, ${ms(was.max!)}; the slowest is now ${ms(is.max!)}`;
  }

  const median = `from ${ms(was.p50!)} to ${ms(is.p50!)}`;
  const p99 = `from ${ms(was.p99!)} to ${ms(is.p99!)}`;
  return `${name}: the median ${isSlower ? "rose" : "went"} ${median}, and p99 ${p99}`;
}

function findingOf(test: SeriesTest): Finding {
  const { beforeMs, afterMs, was, is, leastMs } = test;
  const { chart } = test.pair.after;

  const chance = leastChance(test);
  const isSlower = chance < FALSE_ALARM_CHANCE;
  const hasShifted = isSlower && test.shiftChance < FALSE_ALARM_CHANCE;
  const shiftMs = is.p50! - was.p50!;
  const allowedMs = Math.round(1000 * leastMs) / 1000;

  return {
    status: isSlower ? "fail" : "pass",
    message: describeTest(test, isSlower),
    ...(isSlower && { mend: SLOWER_MEND }),
    measurements: { ...is, baselineP50: was.p50, baselineP99: was.p99, shiftMs, leastMs, chance },
    ...(hasShifted && { margin: atMost("rise of the median", shiftMs, allowedMs, "ms") }),
    chart: {
      kind: "latency",
      limitMs: chart?.kind === "latency" ? chart.limitMs : 0,
      series: [{ name: "baseline", samplesMs: beforeMs }, { name: "this run", samplesMs: afterMs }],
    },
  };
}

/** A finding for each pair that has times, from the series that most surely has grown. */
export function compareTimes(pairs: Pair[]): Map<Pair, Finding> {
  const tests = withAdjustedChances(pairs.flatMap(testsOf));
  tests.sort((a, b) => leastChance(a) - leastChance(b));

  const findings = new Map<Pair, Finding>();
  for (const test of tests) {
    if (!findings.has(test.pair)) findings.set(test.pair, findingOf(test));
  }
  return findings;
}
