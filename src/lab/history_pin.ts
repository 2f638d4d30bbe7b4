import { pastRun, setPinned } from "../history/history.ts";
import { keepResult } from "../history/stored_runs.ts";
import type { Listeners } from "./output/listeners.ts";

/**
 * `linecheck history pin`: keeps runs for good, and offers them as the baseline "pinned". A later
 * run in the same folder leaves a pinned one's reports beside its own.
 *
 * @throws {InputError} for a run that is not in the history.
 * @example
 * ```ts
 * historyPin([history().runs[0].id]);
 * ```
 */
export function historyPin(
  runs: readonly number[],
  { onWarning }: Pick<Listeners, "onWarning"> = {},
): { version: 1; pinned: number[] } {
  for (const past of runs.map(pastRun)) {
    if (!keepResult(past)) {
      onWarning?.(`the result of run ${past.id} is no longer in ${past.reports}.`);
    }
    setPinned(past, true);
  }
  return { version: 1, pinned: [...runs] };
}
