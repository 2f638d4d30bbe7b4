import { round3 } from "../maths/statistics.ts";

/** The figure that decided a result, beside its limit. */
export interface Margin {
  /** What was measured: "p99", "bounce survived". */
  of: string;
  measured: number;
  bound: "at-most" | "at-least";
  limit: number;
  unit: string;
  /** How far inside the limit it is. Negative is outside. */
  spare: number;
}

/** The margin of a figure that must not exceed its limit. */
export function atMost(of: string, measured: number, limit: number, unit = ""): Margin {
  const spare = round3(limit - measured);
  return { of, measured: round3(measured), bound: "at-most", limit, unit, spare };
}

/** The margin of a figure that must reach its limit. */
export function atLeast(of: string, measured: number, limit: number, unit = ""): Margin {
  return {
    ...atMost(of, measured, limit, unit),
    bound: "at-least",
    spare: round3(measured - limit),
  };
}
