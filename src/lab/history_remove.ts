import { InputError } from "../files/input_error.ts";
import { forget, pastRun } from "../history/history.ts";

/**
 * `linecheck history remove`: takes runs out of the history. Their reports stay.
 *
 * @throws {InputError} for a run that is pinned, or not in the history. Then none is removed.
 * @example
 * ```ts
 * historyRemove([12, 13]);
 * ```
 */
export function historyRemove(runs: readonly number[]): { version: 1; removed: number[] } {
  const found = runs.map(pastRun);
  const pinned = found.find(({ isPinned }) => isPinned);
  if (pinned) {
    const mend = `First run linecheck history unpin ${pinned.id}.`;
    throw new InputError({ cause: `run ${pinned.id} is pinned`, mend });
  }

  found.forEach(forget);
  return { version: 1, removed: [...runs] };
}
