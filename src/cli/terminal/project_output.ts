import { type Diff, renderDiff } from "../../report/text/diff.ts";
import type { ProjectError } from "../../template/refresh.ts";
import { EXIT } from "./exit.ts";
import type { Printer } from "./output.ts";

export function renderDiffs(diffs: (Diff | ProjectError)[], { screen }: Printer): string {
  return diffs.map((diff) => renderDiff(diff, screen)).join("\n\n");
}

/** The exit code for some projects, any of which may not have been read. */
export function exitForProjects<P extends object>(
  projects: (P | ProjectError)[],
  fails: (project: P) => boolean,
): number {
  if (projects.some((each) => "error" in each)) return EXIT.input;
  return (projects as P[]).some(fails) ? EXIT.failed : EXIT.passed;
}
