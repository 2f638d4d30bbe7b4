import { count, figure } from "../maths/wording.ts";
import type { Finding } from "../result/finding.ts";
import { ACCEPT, nameOf, orPass, type Pair } from "./pairs.ts";

/** A margin has shrunk when this share of it is gone. */
const SHRUNK_SHARE = 1 / 3;
/** Its figure must also have moved by this share. */
const MOVED_SHARE = 0.1;

/** Counts of faults have no unit, and are for the verdicts. */
function hasComparableMargins({ before, after }: Pair): boolean {
  if (!after.margin?.unit || before.margin?.of !== after.margin.of) return false;
  return [before, after].every(({ status }) => status === "pass" || status === "marginal");
}

/** A failure, if the pair's margin has shrunk. */
function shrinkageOf({ before, after }: Pair): Finding[] {
  const was = before.margin!.measured;
  const { of, measured, limit, bound, unit, spare } = after.margin!;

  const formerSpare = bound === "at-most" ? limit - was : was - limit;
  const lost = formerSpare - spare;
  if (formerSpare <= 0 || lost <= SHRUNK_SHARE * formerSpare) return [];
  if (lost <= MOVED_SHARE * Math.max(Math.abs(was), limit)) return [];

  const lostPercent = Math.round(100 * lost / formerSpare);
  return [{
    control: nameOf(after),
    status: "fail",
    message: `its ${of} went from ${figure(was)} to ${figure(measured)} ${unit}, ` +
      `against a limit of ${figure(limit)}: ${lostPercent}% of the margin is gone`,
    mend: ACCEPT,
    measurements: { baseline: was, measured },
  }];
}

/** The margins that have shrunk, though their checks still pass. */
export function margins(pairs: Pair[]): Finding[] {
  const compared = pairs.filter(hasComparableMargins);
  const passMessage = `none of ${count(compared.length, "margin")} has shrunk`;
  return orPass(compared.flatMap(shrinkageOf), compared.length, passMessage);
}
