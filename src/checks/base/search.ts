import type { Playing } from "./check.ts";

/**
 * Finds how far a device can be pushed, between a value that it is known to survive and the
 * hardest that is worth trying. It halves the ratio between them, so neither may be 0.
 *
 * @returns the hardest value that it did survive.
 */
function* hardestSurvived(
  survived: number,
  hardest: number,
  survives: (value: number) => Playing<boolean>,
  steps = 6,
): Playing<number> {
  if (yield* survives(hardest)) return hardest;
  for (let failed = hardest; steps > 0; steps--) {
    const middle = Number(Math.sqrt(survived * failed).toPrecision(3));
    if (yield* survives(middle)) survived = middle;
    else failed = middle;
  }
  return survived;
}

/**
 * The margin on a budget: onward to `hardest` from a budget that was met, or back towards `easiest`
 * from one that was not. It is `undefined` if even that is too hard.
 */
export function* marginFrom(
  budget: number,
  wasMet: boolean,
  [easiest, hardest]: [number, number],
  survives: (value: number) => Playing<boolean>,
): Playing<number | undefined> {
  if (wasMet) return yield* hardestSurvived(budget, hardest, survives);
  if (!(yield* survives(easiest))) return undefined;
  return yield* hardestSurvived(easiest, budget, function* (value) {
    return value !== budget && (yield* survives(value));
  });
}
