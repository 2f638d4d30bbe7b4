// The differences that each template command shows, with its own line on where a project stands.

import type { Merged } from "../../template/merge_template.ts";
import type { ProjectError, Standing } from "../../template/refresh.ts";
import { describeStanding, type Diff, isBehind, tallyOf } from "./diff.ts";

type Outcome = Omit<Standing, "merged"> | ProjectError;

export function statusDiffs(outcomes: Outcome[]): (Diff | ProjectError)[] {
  return outcomes.map((each) =>
    "error" in each ? each : { ...each, summary: describeStanding(each) }
  );
}

function describeRefresh(standing: Omit<Standing, "merged">, isDryRun: boolean): string {
  const { template, backup } = standing;
  if (!isBehind(standing)) return `up to date with ${template}`;

  const taken = `${tallyOf(standing)} from ${template}`;
  if (isDryRun) return `${taken}; nothing is written in a dry run`;
  return backup ? `${taken}; the backup is ${backup}` : taken;
}

export function refreshDiffs(outcomes: Outcome[], isDryRun: boolean): (Diff | ProjectError)[] {
  return outcomes.map((each) => {
    if ("error" in each) return each;
    return { ...each, overrides: [], summary: describeRefresh(each, isDryRun) };
  });
}

export function mergeDiff(merged: Merged, project: string, out?: string, backup?: string): Diff {
  const written = out ? `; written to ${out}` : "";
  const kept = backup ? `, with the backup ${backup}` : "";
  return { ...merged, project, summary: tallyOf(merged) + written + kept };
}
