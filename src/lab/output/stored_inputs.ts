import { InputError } from "../../files/input_error.ts";
import { identityOf } from "../../files/paths.ts";
import { reportTarget } from "../../report/report_folder.ts";
import type { Run } from "../../result/result.ts";
import { namedFolder, type ReportOptions } from "./reports.ts";

/**
 * For the commands that read past runs.
 *
 * @throws {InputError} if the folder for their reports is one that they read.
 */
export function refuseReportsOver(inputs: readonly string[], options: ReportOptions): void {
  const folder = namedFolder(options);
  if (!folder) return;

  const replaced = [folder, reportTarget(folder, "json").file].map(identityOf);
  const file = inputs.find((input) => replaced.includes(identityOf(input)));
  if (file) {
    throw new InputError({
      file,
      cause: "the new reports would replace this",
      mend: "Give --out another folder.",
    });
  }
}

/** Whether a run is one of some others. */
export function isAmong(run: Run, others: readonly Run[]): boolean {
  return others.some(({ startedAt, shard }) =>
    startedAt === run.startedAt && shard?.index === run.shard?.index
  );
}
