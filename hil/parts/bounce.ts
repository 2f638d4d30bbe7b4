import { Random } from "../../src/maths/random.ts";
import type { Bounce } from "../../src/trace/plan.ts";

/** The length of one gap, given where it starts and whether the contact is at its new level. */
function gapUs(bounce: Bounce, random: Random, atUs: number, isNewLevel: boolean): number {
  const { minGapUs, maxGapUs, durationUs } = bounce;
  const spread = (low: number, high: number): number => low * (high / low) ** random.between(0, 1);
  switch (bounce.shape) {
    case "random":
      return spread(minGapUs, maxGapUs);
    case "slow":
      return maxGapUs;
    case "fast":
      return spread(minGapUs, Math.min(maxGapUs, 10 * minGapUs));
    case "relapse":
      return isNewLevel === atUs < durationUs / 2
        ? Math.min(maxGapUs, durationUs / 4) * random.between(0.5, 1)
        : minGapUs;
  }
}

/**
 * The times of a bouncing contact's edges, from 0 to exactly `durationUs`. There is an odd number,
 * so it ends at its new level, and every gap is within the bounce's limits.
 */
export function bounceEdgesUs(bounce: Bounce): number[] {
  const { minGapUs, maxGapUs, durationUs } = bounce;
  if (durationUs < 2 * minGapUs) return [0];
  const random = new Random(bounce.seed);
  const clamp = (us: number, high: number): number =>
    Math.max(minGapUs, Math.min(Math.round(us), maxGapUs, high));
  // A slow bounce keeps its last two gaps whole: a short lock-out expires into the last one.
  const tailUs = bounce.shape === "slow" && durationUs >= 2 * (maxGapUs + minGapUs)
    ? 2 * maxGapUs
    : 0;
  const edges = [0];
  for (
    let atUs = 0, leftUs = durationUs - tailUs;
    leftUs > 0;
    leftUs = durationUs - tailUs - atUs
  ) {
    let made = clamp(gapUs(bounce, random, atUs, true), leftUs - minGapUs);
    let broken = clamp(gapUs(bounce, random, atUs + made, false), leftUs - made);
    if (leftUs - made - broken < 2 * minGapUs) {
      // No room would be left for another pair: take it all, or leave enough.
      const pairUs = leftUs <= 2 * maxGapUs ? leftUs : leftUs - 2 * minGapUs;
      made = Math.max(pairUs - maxGapUs, Math.min(made, pairUs - minGapUs));
      broken = pairUs - made;
    }
    edges.push(atUs + made, atUs += made + broken);
  }
  return tailUs ? [...edges, durationUs - maxGapUs, durationUs] : edges;
}
