import { basename } from "node:path";
import { removeIfEmpty } from "../../files/write_file.ts";
import { type Target, verifyTargets } from "../../files/write_target.ts";
import { isPinned, remember } from "../../history/history.ts";
import { claimName, templateFor } from "../../history/naming.ts";
import type { Profile } from "../../profile/profile.ts";
import { prepareFolder, reportTargets } from "../../report/report_folder.ts";
import {
  type FolderOptions,
  type ReportFiles,
  writeReportFolder,
} from "../../report/write_reports.ts";
import type { Run } from "../../result/result.ts";
import { subjectOf } from "../../result/verdict_words.ts";
import { NAME_TEMPLATE } from "../options/values.ts";
import { LISTENER, type Readers, TEXT, TEXTS } from "../options/verify_options.ts";
import { LISTENER_READERS, type Listeners } from "./listeners.ts";

/** Where reports go when no folder is named. */
export const REPORTS_FOLDER = "reports";

/** The options of every function that gives a run. Without `out` or `name`, no report is written. */
export interface ReportOptions extends Listeners {
  /** The folder for the reports, or `true` for a new one in `reports/`. */
  out?: string | true;
  /** A template for the name of that new folder, as in "{device}-{date}-{take}". */
  name?: string;
  /** Puts a run whose reports are written into the history, with the arguments that would run it again. */
  commandLine?: string[];
  /** Called with the run before its reports are written, so that it is not lost if they cannot be. */
  onRun?(run: Run): void;
}

export const REPORT_READERS: Readers<ReportOptions> = {
  ...LISTENER_READERS,
  out: { read: (value) => value === true || TEXT.read(value), advice: "Give a folder, or true." },
  name: NAME_TEMPLATE,
  commandLine: TEXTS,
  onRun: LISTENER,
};

/** What a command adds to the delivery of its run. */
export interface Delivery extends FolderOptions {
  /** It measures nothing, and would stand twice in a device's trend. */
  isComparison?: boolean;
}

export function wantsReports({ out, name }: ReportOptions): boolean {
  return out !== undefined || name !== undefined;
}

/** The folder that the options name, if they name one. */
export function namedFolder({ out }: ReportOptions): string | undefined {
  return typeof out === "string" ? out : undefined;
}

/**
 * Finds out before a run whether its reports could be written.
 *
 * @param inputs the files that the run reads, which no report may replace.
 * @param more other files that will go into the folder.
 * @throws {InputError}
 */
export function prepareReports(
  options: ReportOptions,
  inputs: readonly string[] = [],
  more: (folder: string) => Target[] = () => [],
): void {
  if (!wantsReports(options)) return;

  const folder = namedFolder(options);
  prepareFolder(folder ?? REPORTS_FOLDER);
  if (folder) verifyTargets([...reportTargets(folder), ...more(folder)], inputs);
  else templateFor("report", options.name);
}

/** Does some work in the folder for reports. A new one is named by a template, and goes again if the work fails. */
export async function inReportFolder<T>(
  options: ReportOptions,
  about: { device: string; startedAt: string; project?: string; profile?: Profile },
  work: (folder: string) => T | Promise<T>,
): Promise<T> {
  const named = namedFolder(options);
  if (named) return await work(named);

  const folder = claimName(
    REPORTS_FOLDER,
    templateFor("report", options.name, about.profile),
    about,
  );
  try {
    return await work(folder);
  } catch (error) {
    removeIfEmpty(folder);
    throw error;
  }
}

/** "song" for "songs/song.lpproj.zip". */
export function projectNameOf(path: string): string {
  return basename(path).replace(/\.lpproj.*/i, "");
}

function addToHistory(run: Run, folder: string, { commandLine, onWarning }: ReportOptions): void {
  try {
    if (commandLine) remember(run, folder, commandLine);
  } catch (error) {
    onWarning?.(`this run is not in the history: ${(error as Error).message}`);
  }
}

/** Hands a run to its listener, and writes its reports if they are wanted. @throws {InputError} */
export async function deliver(
  run: Run,
  options: ReportOptions,
  delivery: Delivery = {},
): Promise<Run> {
  options.onRun?.(run);
  if (!wantsReports(options)) return run;

  const profile = run.devices[0]?.profile;
  const project = run.projects?.[0] ?? profile?.looper?.project;
  const about = {
    device: subjectOf(run),
    startedAt: run.startedAt,
    project: project && projectNameOf(project),
    profile,
  };

  const mustLast = (former: Run): boolean =>
    isPinned(former) || delivery.mustLast?.(former) === true;
  await inReportFolder(options, about, async (wanted) => {
    const { folder, written } = await writeReportFolder(run, wanted, { ...delivery, mustLast });
    if (folder !== wanted) {
      options.onWarning?.(`this run was cut short, so the whole one in ${wanted} stays as it is.`);
    }

    options.onWritten?.(written);
    addToHistory(delivery.isComparison ? { ...run, devices: [] } : run, folder, options);
  });
  return run;
}

/**
 * Writes report.html, result.json, junit.xml, summary.md, a VCD file for each failure, and a PNG
 * file for each picture: all or none. Earlier reports in the folder stay beside them as `.bak` files.
 *
 * @throws {InputError} if the folder cannot be written to, or has another's file under a report's name.
 * @example
 * ```ts
 * const { html } = await writeReports(await check(["pedal.hex"]), "reports/pedal");
 * ```
 */
export async function writeReports(run: Run, folder: string): Promise<ReportFiles> {
  const { files } = await writeReportFolder(run, folder, { mustLast: isPinned });
  return files;
}
