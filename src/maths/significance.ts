// Whether one set of times is longer than another, by more than luck.

/** The upper tail of the normal distribution: Abramowitz and Stegun 26.2.17, good to 7.5e-8. */
function upperTail(z: number): number {
  if (z < 0) return 1 - upperTail(-z);

  const t = 1 / (1 + 0.2316419 * z);
  const coefficients = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.31938153];
  const polynomial = coefficients.reduce((sum, coefficient) => (sum + coefficient) * t, 0);
  return polynomial * Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI);
}

/** The one-sided p-value of Mann and Whitney's test that `after` is larger, corrected for ties and continuity. */
export function chanceOfRise(before: readonly number[], after: readonly number[]): number {
  const all = [
    ...before.map((value) => ({ value, isAfter: false })),
    ...after.map((value) => ({ value, isAfter: true })),
  ].sort((a, b) => a.value - b.value);
  const total = all.length;

  // Equal values share the mean of their ranks.
  let rankSum = 0;
  let ties = 0;
  for (let from = 0, to = 0; from < total; from = to) {
    let afterCount = 0;
    for (; to < total && all[to].value === all[from].value; to++) {
      if (all[to].isAfter) afterCount++;
    }
    rankSum += afterCount * (from + to + 1) / 2;
    ties += (to - from) ** 3 - (to - from);
  }

  const n = before.length;
  const m = after.length;
  const u = rankSum - m * (m + 1) / 2;
  const variance = n * m / 12 * (total + 1 - ties / total / (total - 1));
  return variance > 0 ? upperTail((u - n * m / 2 - 0.5) / Math.sqrt(variance)) : 1;
}

/** Fisher's exact test: the chance that the `longest` of all the samples are every one among `after`. */
export function chanceOfTail(before: number, after: number, longest: number): number {
  let chance = 1;
  for (let drawn = 0; drawn < longest; drawn++) {
    chance *= (after - drawn) / (before + after - drawn);
  }
  return chance;
}

/** Holm's method: p-values, each raised to allow for how many there are. */
export function adjusted(chances: readonly number[]): number[] {
  const smallestFirst = [...chances.keys()].sort((a, b) => chances[a] - chances[b]);

  const raised = [...chances];
  let floor = 0;
  for (const [rank, index] of smallestFirst.entries()) {
    floor = Math.min(1, Math.max(floor, chances[index] * (chances.length - rank)));
    raised[index] = floor;
  }
  return raised;
}
