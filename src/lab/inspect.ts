import type { Output } from "../files/write_file.ts";
import { verifyTargets } from "../files/write_target.ts";
import { isPinned } from "../history/history.ts";
import type { Inspection } from "../looper/inspect/inspected.ts";
import { type InspectionOptions, inspectProject } from "../looper/inspect/inspection.ts";
import { readLoopyProject, titleOf } from "../looper/lpproj/project.ts";
import { asHeard } from "../profile/as_heard.ts";
import { loadProfile } from "../profile/load.ts";
import { renderInspectionPage } from "../report/html/inspection_page.ts";
import { prepareFolder, reportTarget, runIn } from "../report/report_folder.ts";
import { NAME_TEMPLATE } from "./options/values.ts";
import {
  LISTENER,
  oneOf,
  type Readers,
  SWITCH,
  TEXT,
  TEXTS,
  verifyFiles,
  verifyOptions,
} from "./options/verify_options.ts";
import {
  PAGE_READERS,
  type PageOptions,
  pageTargets,
  writeAndTell,
  writePage,
} from "./output/listeners.ts";
import { refuseReportIn } from "./output/project_guard.ts";
import {
  inReportFolder,
  namedFolder,
  projectNameOf,
  REPORT_READERS,
  type ReportOptions,
  REPORTS_FOLDER,
  wantsReports,
} from "./output/reports.ts";

/** Options for {@link inspect}. Without `html`, `out` or `name`, no page is written. */
export interface InspectOptions
  extends Omit<InspectionOptions, "controller">, PageOptions, Pick<ReportOptions, "out" | "name"> {
  /** A profile's file: list its unbound controls, and the bindings that it never sends. */
  profile?: string;
  /** Called before the page is written, with the way to the title of any object of the project. */
  onInspected?(inspection: Inspection, titleOf: (id: number) => string): void;
}

const READERS: Readers<InspectOptions> = {
  ...PAGE_READERS,
  out: REPORT_READERS.out,
  name: NAME_TEMPLATE,
  profile: TEXT,
  device: TEXT,
  object: TEXT,
  page: TEXT,
  group: TEXT,
  trigger: TEXT,
  action: TEXT,
  fire: TEXTS,
  clips: oneOf(["empty", "stopped", "playing"]),
  defer: SWITCH,
  onInspected: LISTENER,
};

function verifyPage(path: string, options: InspectOptions): void {
  const { html, profile } = options;
  if (!html && !wantsReports(options)) return;

  const folder = namedFolder(options);
  refuseReportIn(html ?? folder ?? REPORTS_FOLDER, profile ? [path, profile] : [path]);

  if (html) return verifyTargets(pageTargets(html));
  if (!folder) return;
  prepareFolder(folder);
  verifyTargets([reportTarget(folder, "html")]);
}

/** A pinned run's page, if that is what it replaces, is kept for good. */
function pageIn(folder: string, bytes: string): Output {
  const former = runIn(folder);
  return {
    ...reportTarget(folder, "html"),
    bytes,
    keep: former && isPinned(former) ? "for-good" : undefined,
  };
}

/**
 * `linecheck inspect`: every action of a Loopy Pro project by object, and its faults. It never writes to the project.
 *
 * @throws {InputError} for a project that cannot be read, or a filter that names nothing.
 * @example
 * ```ts
 * const { problems } = await inspect("song.lpproj", { profile: "pedal.jsonc" });
 * ```
 */
export async function inspect(
  path: string,
  options: InspectOptions = {},
): Promise<{ version: 1 } & Inspection> {
  verifyFiles("inspect", path);
  verifyOptions("inspect", options, READERS);
  const project = readLoopyProject(path);
  verifyPage(path, options);

  const controller = options.profile ? asHeard(loadProfile(options.profile)) : undefined;
  const inspection = inspectProject(project, { ...options, controller });
  const title = (id: number): string => titleOf(project, id);
  options.onInspected?.(inspection, title);

  const render = (): string => renderInspectionPage(inspection, title);
  if (options.html) writePage(options, render);
  else if (wantsReports(options)) {
    const about = { device: projectNameOf(path), startedAt: new Date().toISOString() };
    await inReportFolder(
      options,
      about,
      (folder) => writeAndTell([pageIn(folder, render())], options),
    );
  }
  return { version: 1, ...inspection };
}
