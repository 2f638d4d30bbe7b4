import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isAsWritten, isRollingBackup } from "../files/backups.ts";
import { safeName } from "../files/paths.ts";
import { pngOf } from "../files/picture.ts";
import { type Output, writeFiles, type Written } from "../files/write_file.ts";
import { type Chart, type CheckResult, type Run, wasCutShort } from "../result/result.ts";
import { whoOf } from "./content/digest.ts";
import { lanesOf } from "./content/lanes.ts";
import { renderHtml } from "./html/page.ts";
import {
  PICTURE_FILE,
  prepareFolder,
  type ReportName,
  reportTarget,
  runIn,
  targetIn,
  TRACE_FILE,
} from "./report_folder.ts";
import { renderJunit } from "./text/junit.ts";
import { renderMarkdown } from "./text/markdown.ts";
import { renderVcd } from "./text/vcd.ts";

/** Where, within the folder of a whole run, the reports of one that was cut short go. */
const CUT_SHORT_FOLDER = "cut-short";

/** The paths of the files that were written. */
export interface ReportFiles {
  html: string;
  json: string;
  junit: string;
  markdown: string;
  /** One for each failure that has a trace. */
  vcd: string[];
}

/** Options for {@link writeReportFolder}. */
export interface FolderOptions {
  /** Whether the reports of a run that is in the folder must outlast any number of later ones. */
  mustLast?(former: Run): boolean;
  /** More files to write along with them. */
  more?(folder: string): Output[];
}

/** The name of the file that goes with each of some results. */
type Attachments = Map<CheckResult, string>;

function traceNames(run: Run): Attachments {
  const traced = run.results.filter(({ status, evidence }) => status === "fail" && evidence);
  return new Map(traced.map((result, index) => {
    const what = safeName(`${result.check} ${whoOf(run, result)}`);
    return [result, `trace-${index + 1}-${what}.vcd`];
  }));
}

function pictureNames(run: Run): Attachments {
  const pictured = run.results.filter(({ chart }) => chart?.kind === "picture");
  return new Map(
    pictured.map((
      result,
      index,
    ) => [result, `picture-${index + 1}-${safeName(whoOf(run, result))}.png`]),
  );
}

/**
 * A run's traces, and the taking away of an earlier run's, which would be mistaken for this one's.
 * Their names change from run to run, so their copies last as long as that of the result that they show.
 */
function traceOutputs(
  run: Run,
  traces: Attachments,
  folder: string,
  keep: Output["keep"],
): Output[] {
  const written = [...traces].map(([result, name]): Output => {
    const bytes = renderVcd(lanesOf(run, result, result.evidence!), result.evidence!);
    return { ...targetIn(folder, name, TRACE_FILE), bytes, keep };
  });

  const names = [...traces.values()];
  const earlier = readdirSync(folder, { withFileTypes: true }).flatMap((entry): Output[] => {
    const { name } = entry;
    const file = join(folder, name);
    const isTrace = entry.isFile() && name.startsWith("trace-") &&
      TRACE_FILE.recognises(readFileSync(file), file);
    if (!isTrace || names.includes(name)) return [];

    if (isRollingBackup(name)) return [{ file, keep: "never" }];
    return name.endsWith(".vcd") ? [{ ...targetIn(folder, name, TRACE_FILE), keep }] : [];
  });
  return [...written, ...earlier];
}

function isResultAsWritten(folder: string): boolean {
  const { file } = reportTarget(folder, "json");
  return !existsSync(file) || isAsWritten(file, readFileSync(file));
}

async function outputsOf(run: Run, folder: string, mustLast: boolean): Promise<Output[]> {
  const traces = traceNames(run);
  const pictures = pictureNames(run);
  const page = await renderHtml(run, traces, pictures);

  const keep = mustLast ? "for-good" : undefined;
  const keepTraces = mustLast || !isResultAsWritten(folder) ? "for-good" : "until-next";
  const report = (name: ReportName, bytes: string): Output => ({
    ...reportTarget(folder, name),
    bytes,
    keep,
  });

  return [
    ...traceOutputs(run, traces, folder, keepTraces),
    ...[...pictures].map(([{ chart }, name]): Output => {
      const { shown } = chart as Extract<Chart, { kind: "picture" }>;
      return { ...targetIn(folder, name, PICTURE_FILE), bytes: pngOf(shown), keep };
    }),
    report("junit", renderJunit(run)),
    report("markdown", renderMarkdown(run)),
    report("html", page),
    report("json", `${JSON.stringify(run)}\n`),
  ];
}

/**
 * Writes a run's reports, all or none. Those of a run that was cut short go into a folder within,
 * if this one holds a whole run.
 *
 * @throws {InputError} if the folder cannot be written to, or has another's file under a report's name.
 */
export async function writeReportFolder(
  run: Run,
  folder: string,
  options: FolderOptions = {},
): Promise<{ folder: string; files: ReportFiles; written: Written[] }> {
  prepareFolder(folder);
  const former = runIn(folder);
  if (former && wasCutShort(run) && !wasCutShort(former)) {
    return await writeReportFolder(run, join(folder, CUT_SHORT_FOLDER), options);
  }

  const mustLast = former !== undefined && options.mustLast?.(former) === true;
  const outputs = await outputsOf(run, folder, mustLast);
  const written = writeFiles([...options.more?.(folder) ?? [], ...outputs]);

  const pathOf = (name: ReportName): string => reportTarget(folder, name).file;
  const files = {
    html: pathOf("html"),
    json: pathOf("json"),
    junit: pathOf("junit"),
    markdown: pathOf("markdown"),
    vcd: [...traceNames(run).values()].map((name) => join(folder, name)),
  };
  return { folder, files, written };
}
