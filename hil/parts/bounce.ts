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

/** The next two gaps, at the new level and back at the old one, with `leftUs` still to fill. */
function gapPairUs(
  bounce: Bounce,
  random: Random,
  atUs: number,
  leftUs: number,
): [madeUs: number, brokenUs: number] {
  const { minGapUs, maxGapUs } = bounce;
  const clamp = (us: number, highUs: number): number =>
    Math.max(minGapUs, Math.min(Math.round(us), maxGapUs, highUs));

  const madeUs = clamp(gapUs(bounce, random, atUs, true), leftUs - minGapUs);
  const brokenUs = clamp(gapUs(bounce, random, atUs + madeUs, false), leftUs - madeUs);
  const isCramped = leftUs - madeUs - brokenUs < 2 * minGapUs;
  if (!isCramped) return [madeUs, brokenUs];

  // No room would be left for another pair: take it all, or leave enough.
  const pairUs = leftUs <= 2 * maxGapUs ? leftUs : leftUs - 2 * minGapUs;
  const fittedUs = Math.max(pairUs - maxGapUs, Math.min(madeUs, pairUs - minGapUs));
  return [fittedUs, pairUs - fittedUs];
}

/**
 * The times of a bouncing contact's edges, from 0 to exactly `durationUs`. There is an odd number,
 * so it ends at its new level, and every gap is within the bounce's limits.
 */
export function bounceEdgesUs(bounce: Bounce): number[] {
  const { minGapUs, maxGapUs, durationUs } = bounce;
  if (durationUs < 2 * minGapUs) return [0];

  // A slow bounce keeps its last two gaps whole: a short lock-out expires into the last one.
  const hasTail = bounce.shape === "slow" && durationUs >= 2 * (maxGapUs + minGapUs);
  const tailUs = hasTail ? 2 * maxGapUs : 0;
  const untilUs = durationUs - tailUs;

  const random = new Random(bounce.seed);
  const edges = [0];
  let atUs = 0;
  while (atUs < untilUs) {
    const [madeUs, brokenUs] = gapPairUs(bounce, random, atUs, untilUs - atUs);
    edges.push(atUs + madeUs);
    atUs += madeUs + brokenUs;
    edges.push(atUs);
  }
  return tailUs ? [...edges, durationUs - maxGapUs, durationUs] : edges;
}
