import { readdirSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../files/input_error.ts";
import { identityOf, isFolder } from "../files/paths.ts";
import { verifyTargets } from "../files/write_target.ts";
import { type Drift, driftOf } from "../looper/drift.ts";
import { isProject } from "../looper/lpproj/container.ts";
import { type LoopyProject, readLoopyProject } from "../looper/lpproj/project.ts";
import { renderDriftPage } from "../report/html/drift_page.ts";
import type { ProjectError } from "../template/refresh.ts";
import { verifyFiles, verifyOptions, verifyPaths } from "./options/verify_options.ts";
import { PAGE_READERS, type PageOptions, pageTargets, writePage } from "./output/listeners.ts";
import { refuseReportIn } from "./output/project_guard.ts";

/** A folder that is no project stands for the projects in it, but for the master. */
function songsAt(path: string, master: string): string[] {
  if (isProject(path) || !isFolder(path)) return [path];
  const found = readdirSync(path).sort().filter((name) => !name.startsWith(".")).map((name) =>
    join(path, name)
  ).filter((each) => isProject(each) && identityOf(each) !== identityOf(master));
  if (found.length) return found;
  throw new InputError({
    file: path,
    cause: "this folder holds no song",
    mend: "Name .lpproj files, or a folder of them.",
  });
}

/** What {@link templateDrift} gives. A song that cannot be read has an `error`. */
export interface TemplateDrift {
  version: 1;
  master: string;
  projects: (Drift | ProjectError)[];
}

function driftOrError(master: LoopyProject, project: string): Drift | ProjectError {
  try {
    return driftOf(master, readLoopyProject(project));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { project, error: { message: error.message, problems: error.problems } };
  }
}

/**
 * `linecheck template drift`: which Loopy Pro songs differ from their master, and in what.
 *
 * @throws {InputError} for a master that cannot be read, or if `html` is a file of another kind.
 * @example
 * ```ts
 * const { projects } = templateDrift("master.lpproj", ["songs"]);
 * ```
 */
export function templateDrift(
  master: string,
  paths: readonly string[],
  options: PageOptions = {},
): TemplateDrift {
  verifyFiles("templateDrift", master);
  verifyPaths("templateDrift", paths);
  verifyOptions("templateDrift", options, PAGE_READERS);

  const original = readLoopyProject(master);
  const songs = paths.flatMap((path) => songsAt(path, master));
  if (options.html) refuseReportIn(options.html, [master, ...songs]);
  verifyTargets(pageTargets(options.html));

  const projects = songs.map((song) => driftOrError(original, song));
  writePage(options, () => renderDriftPage(master, projects));
  return { version: 1, master, projects };
}
