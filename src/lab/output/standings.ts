// What `template status` and `template refresh` share.

import { linkPathOf } from "../../template/link.ts";
import type { Pending, ProjectError, Standing } from "../../template/refresh.ts";

/** A project against its template. `behind` counts the changes that it has yet to take. */
export interface ProjectStanding extends Omit<Standing, "merged"> {
  behind: number;
}

export function withoutMerged(outcome: Standing | ProjectError): ProjectStanding | ProjectError {
  if ("error" in outcome) return outcome;

  const { merged: _, ...standing } = outcome;
  const { changes, conflicts, rejected } = standing;
  return { ...standing, behind: changes.length + conflicts.length + rejected.length };
}

export function standingsIn(plans: (Pending | ProjectError)[]): (Standing | ProjectError)[] {
  return plans.map((plan) => "error" in plan ? plan : plan.standing);
}

/** The files that were read for some standings. */
export function filesBehind(outcomes: (Standing | ProjectError)[]): string[] {
  return outcomes.flatMap((each) => {
    const own = [each.project, linkPathOf(each.project)];
    return "error" in each ? own : [...own, each.template];
  });
}
