import { verifyTargets } from "../files/write_target.ts";
import { renderDiffPage } from "../report/html/diff_page.ts";
import { statusDiffs } from "../report/text/template_diffs.ts";
import { projectsAt } from "../template/link.ts";
import { planRefresh, type ProjectError } from "../template/refresh.ts";
import { verifyOptions, verifyPaths } from "./options/verify_options.ts";
import { PAGE_READERS, type PageOptions, pageTargets, writePage } from "./output/listeners.ts";
import {
  filesBehind,
  type ProjectStanding,
  standingsIn,
  withoutMerged,
} from "./output/standings.ts";

/** What {@link templateStatus} gives. A project that cannot be read has an `error`. */
export interface TemplateStatus {
  version: 1;
  projects: (ProjectStanding | ProjectError)[];
}

/**
 * `linecheck template status`: how far behind their templates projects are, and what they override.
 *
 * @throws {InputError} for a folder with no linked project, or if `html` is a file of another kind.
 * @example
 * ```ts
 * const { projects } = await templateStatus(["songs"]);
 * ```
 */
export async function templateStatus(
  paths: readonly string[] = ["."],
  options: PageOptions = {},
): Promise<TemplateStatus> {
  verifyPaths("templateStatus", paths);
  verifyOptions("templateStatus", options, PAGE_READERS);

  const standings = standingsIn(await planRefresh(projectsAt(paths)));
  verifyTargets(pageTargets(options.html), filesBehind(standings));

  writePage(
    options,
    () => renderDiffPage("Template status", statusDiffs(standings), "template refresh"),
  );
  return { version: 1, projects: standings.map(withoutMerged) };
}
