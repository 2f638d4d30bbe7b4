import { count, figure } from "../maths/wording.ts";
import type { Finding } from "../result/finding.ts";
import { ACCEPT, nameOf, orElse, type Pair } from "./pairs.ts";

/** A margin has shrunk when this share of it is gone, and its figure has moved by the second. */
const [SHRUNK, MOVED] = [1 / 3, 0.1];

/** Counts of faults have no unit, and are for the verdicts. */
export function margins(pairs: Pair[]): Finding[] {
  const held = pairs.filter(({ before, after }) =>
    after.margin?.unit && before.margin?.of === after.margin.of &&
    [before, after].every(({ status }) => status === "pass" || status === "marginal")
  );
  return orElse(
    held.flatMap(({ before, after }): Finding[] => {
      const was = before.margin!.measured;
      const { of, measured, limit, bound, unit, spare } = after.margin!;
      const had = bound === "at-most" ? limit - was : was - limit;
      const lost = had - spare;
      if (
        had <= 0 || lost <= SHRUNK * had || lost <= MOVED * Math.max(Math.abs(was), limit)
      ) return [];
      return [{
        control: nameOf(after),
        status: "fail",
        message: `its ${of} went from ${figure(was)} to ${
          figure(measured)
        } ${unit}, against a limit of ${figure(limit)}: ${
          Math.round(100 * lost / had)
        }% of the margin is gone`,
        mend: ACCEPT,
        measurements: { baseline: was, measured },
      }];
    }),
    held.length,
    `none of ${count(held.length, "margin")} has shrunk`,
  );
}
