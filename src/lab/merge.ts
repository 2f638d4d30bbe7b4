import { InputError } from "../files/input_error.ts";
import { runNamed } from "../history/stored_runs.ts";
import { runIn } from "../report/report_folder.ts";
import type { Run } from "../result/result.ts";
import { mergeRuns } from "../suite/merge_runs.ts";
import { verifyOptions, verifyPaths } from "./options/verify_options.ts";
import {
  deliver,
  namedFolder,
  prepareReports,
  REPORT_READERS,
  type ReportOptions,
} from "./output/reports.ts";
import { isAmong, refuseReportsOver } from "./output/stored_inputs.ts";

/** `merge --out s1 s2` has lost the name of its folder, and would merge s2 over s1. @throws {InputError} */
function refuseOverOtherShard(runs: Run[], options: ReportOptions): void {
  const folder = namedFolder(options);
  const former = folder && runIn(folder);
  if (!former || !former.shard || isAmong(former, runs)) return;

  throw new InputError({
    file: folder,
    cause:
      `this holds shard ${former.shard.index} of ${former.shard.count}, which the merged run would replace`,
    mend:
      `Is the folder's name after --out missing? Write it as in: merge --out merged ${folder} …`,
  });
}

/**
 * `linecheck merge`: makes one run of the shards of a run, or of the runs of different devices.
 *
 * @throws {InputError} for a run that cannot be read, or two that overlap.
 * @example
 * ```ts
 * const whole = await merge(["shard-1", "shard-2"], { out: "merged" });
 * ```
 */
export async function merge(results: readonly string[], options: ReportOptions = {}): Promise<Run> {
  verifyPaths("merge", results);
  verifyOptions("merge", options, REPORT_READERS);
  refuseReportsOver(results, options);

  const stored = results.map((file) => ({ file, run: runNamed(file) }));
  refuseOverOtherShard(stored.map(({ run }) => run), options);

  const merged = mergeRuns(stored);
  prepareReports(options);
  return await deliver(merged, options);
}
