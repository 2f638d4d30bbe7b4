import { holdGoldenFiles, type SubjectOptions } from "../conform/conform.ts";
import { planUpdate, type Revision } from "../conform/update.ts";
import { InputError } from "../files/input_error.ts";
import type { Run } from "../result/result.ts";
import { deliver, prepareReports, type ReportOptions } from "./output/reports.ts";

/** Options for {@link conform}. */
export interface ConformOptions extends SubjectOptions, ReportOptions {
  /** The same as `timeoutMs`, under the flag's name. */
  timeout?: number;
}

/** Options for {@link conform} that make it update the golden files. */
export interface ConformUpdateOptions extends ConformOptions {
  /** Take the answers as the expected values. */
  update: true;
  /** Only say what would change. */
  dryRun?: boolean;
}

/** What an update changed, or would change. */
export interface ConformUpdate {
  version: 1;
  dryRun: boolean;
  cases: number;
  revisions: Revision[];
  /** The copies of the files as they were. */
  backups: string[];
}

/**
 * `linecheck conform`: holds an implementation against golden files, or folders of them. Each case
 * gives one result. With `update`, it takes the answers as the expected values.
 *
 * @throws {InputError} for a bad file, or a subject that cannot be started.
 * @example
 * ```ts
 * const run = await conform(["golden/debounce.json"], { subject: "python3 my_debounce.py" });
 * ```
 */
export function conform(
  paths: readonly string[],
  options: ConformUpdateOptions,
): Promise<ConformUpdate>;
export function conform(paths: readonly string[], options?: ConformOptions): Promise<Run>;
export async function conform(
  paths: readonly string[],
  options: ConformOptions & { update?: boolean; dryRun?: boolean } = {},
): Promise<Run | ConformUpdate> {
  const { subject, timeout, timeoutMs = timeout, update, dryRun = false } = options;

  if (update) {
    const { cases, revisions, write } = await planUpdate(paths, { subject, timeoutMs });
    return { version: 1, dryRun, cases, revisions, backups: dryRun ? [] : write() };
  }
  if (dryRun) {
    const mend = "Leave it out: without --update no golden file is written.";
    throw new InputError({ cause: "--dry-run is for --update", mend });
  }

  const run = await holdGoldenFiles(paths, { subject, timeoutMs });
  prepareReports(options, paths);
  return await deliver(run, options);
}
