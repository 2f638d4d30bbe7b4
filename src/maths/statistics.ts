/** A set of times in milliseconds. With no samples it has only `count` and `lost`. */
export type Summary = {
  count: number;
  lost: number;
  min?: number;
  p50?: number;
  p95?: number;
  p99?: number;
  max?: number;
  mean?: number;
  stddev?: number;
  /** Highest minus lowest. */
  jitter?: number;
};

/** Rounds to three decimals, which for milliseconds is a microsecond. */
export function round3(value: number): number {
  return Math.round(value * 1000) / 1000 + 0;
}

/** The nearest-rank percentile of ascending values: always a value that was measured. */
export function percentile(sorted: readonly number[], percent: number): number {
  return sorted[Math.max(0, Math.ceil(sorted.length * percent / 100) - 1)];
}

/** Summarises the samples that arrived, and counts the ones that did not. */
export function summarise(samplesMs: readonly number[], lost = 0): Summary {
  const count = samplesMs.length;
  if (count === 0) return { count, lost };
  const sorted = samplesMs.toSorted((a, b) => a - b);
  const mean = sorted.reduce((sum, value) => sum + value, 0) / count;
  const squares = sorted.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return {
    count,
    lost,
    min: round3(sorted[0]),
    p50: round3(percentile(sorted, 50)),
    p95: round3(percentile(sorted, 95)),
    p99: round3(percentile(sorted, 99)),
    max: round3(sorted[count - 1]),
    mean: round3(mean),
    stddev: round3(count > 1 ? Math.sqrt(squares / (count - 1)) : 0),
    jitter: round3(sorted[count - 1] - sorted[0]),
  };
}
