import { figure } from "../../maths/wording.ts";
import type { CheckResult } from "../../result/result.ts";

const BINS = 12;
const BAR = 40;

/** The figures of a round trip in groups, each under its name in plain words. Times are in ms. */
export function roundTripFigures(
  { measurements: all }: CheckResult,
): Record<string, [name: string, value: number][]> {
  const groups = {
    "Round trip, ms": {
      best: all.min,
      median: all.p50,
      mean: all.mean,
      p95: all.p95,
      p99: all.p99,
      worst: all.max,
    },
    "In frames": { best: all.minFrames, mean: all.meanFrames, worst: all.maxFrames },
    "Jitter, ms": { peak: all.jitter, average: all.meanDeviation, stddev: all.stddev },
    Probes: {
      sent: all.sent,
      received: all.count,
      lost: all.lost,
      duplicates: all.duplicates,
      reordered: all.reordered,
    },
    Besides: { late: all.late, corrupt: all.corrupt, unexpected: all.unexpected, xruns: all.xruns },
    "Host noise, ms": { median: all.hostNoiseP50, p99: all.hostNoiseP99, worst: all.hostNoiseMax },
  };
  return Object.fromEntries(
    Object.entries(groups)
      .map(([title, figures]) =>
        [title, Object.entries(figures).filter(([, value]) => value !== undefined)] as const
      )
      .filter(([, figures]) => figures.length),
  );
}

/** Bins of a round width over all but the slowest hundredth, which share the last. */
function histogram(samplesMs: number[]): string[] {
  const sorted = samplesMs.toSorted((a, b) => a - b);
  const spanMs = sorted[Math.floor(0.99 * (sorted.length - 1))] - sorted[0];
  const widthUs =
    [10, 100, 1000, 10_000].flatMap((us) => [us, 2 * us, 5 * us]).find((us) =>
      (BINS - 1) * us > 1000 * spanMs
    ) ?? 1e7;
  const first = Math.floor(1000 * sorted[0] / widthUs);
  const counts: number[] = [];
  for (const sampleMs of sorted) {
    const bin = Math.min(BINS, Math.floor(Math.round(1000 * sampleMs) / widthUs) - first);
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  const most = Math.max(...Object.values(counts));
  const edge = (bin: number): string => ((first + bin) * widthUs / 1000).toFixed(2).padStart(7);
  return counts.flatMap((count, bin) =>
    `${edge(bin)} ${bin < BINS ? `to${edge(bin + 1)}` : "and above"} ms ${
      String(count).padStart(6)
    } ${"#".repeat(Math.ceil(BAR * count / most))}`
  );
}

/** A round trip in full, for the terminal. */
export function renderRoundTrip(result: CheckResult): string[] {
  if (result.chart?.kind !== "latency") return [];
  const rows = Object.entries(roundTripFigures(result)).map(([title, figures]) =>
    title.padEnd(16) + figures.map(([name, value]) => `${name} ${figure(value)}`).join(", ")
  );
  return [rows, ...result.chart.series.map(({ samplesMs }) => histogram(samplesMs))].map((lines) =>
    lines.join("\n")
  );
}
