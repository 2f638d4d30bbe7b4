import type { CheckResult, Run } from "../src/mod.ts";
import { assertSubset } from "./subset.ts";

/** A run's results by check and control: "boot.quiet", "button.mapping drums". */
export function resultsById({ results }: Pick<Run, "results">): Record<string, CheckResult> {
  const entries = results.map((result) => {
    const id = result.control ? `${result.check} ${result.control}` : result.check;
    return [id, result];
  });
  return Object.fromEntries(entries);
}

/** Asserts that a run has these results, among any others. */
export function assertResults(run: Pick<Run, "results">, expected: Record<string, object>): void {
  assertSubset(resultsById(run), expected);
}
