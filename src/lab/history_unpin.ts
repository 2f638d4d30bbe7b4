import { pastRun, setPinned } from "../history/history.ts";

/**
 * `linecheck history unpin`: lets pinned runs go.
 *
 * @throws {InputError} for a run that is not in the history.
 * @example
 * ```ts
 * historyUnpin([12]);
 * ```
 */
export function historyUnpin(runs: readonly number[]): { version: 1; unpinned: number[] } {
  for (const past of runs.map(pastRun)) setPinned(past, false);
  return { version: 1, unpinned: [...runs] };
}
