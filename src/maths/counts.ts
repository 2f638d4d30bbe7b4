/** The top of a wiper's travel. Positions are in 10-bit counts, whatever the device's converter. */
export const FULL_COUNTS = 1023;

/** Where a wiper stands until a plan moves it. */
export const REST_COUNTS = 516;

export function percentOfTravel(counts: number): number {
  return 100 * counts / FULL_COUNTS;
}
