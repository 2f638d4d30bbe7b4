import { verifyTargets } from "../files/write_target.ts";
import { renderDiffPage } from "../report/html/diff_page.ts";
import { refreshDiffs } from "../report/text/template_diffs.ts";
import { projectsAt } from "../template/link.ts";
import { planRefresh, writeRefresh } from "../template/refresh.ts";
import { CHOICE_READERS, type ChoiceOptions, withChoicesOf } from "./options/choice_options.ts";
import { SWITCH, verifyOptions, verifyPaths } from "./options/verify_options.ts";
import { PAGE_READERS, type PageOptions, pageTargets, writePage } from "./output/listeners.ts";
import { filesBehind, standingsIn, withoutMerged } from "./output/standings.ts";
import type { TemplateStatus } from "./template_status.ts";

/** Options for {@link templateRefresh}. */
export interface TemplateRefreshOptions extends ChoiceOptions, PageOptions {
  /** Only say what would change. */
  dryRun?: boolean;
}

/** What {@link templateRefresh} gives. A project that cannot be read or written has an `error`. */
export interface TemplateRefreshed extends TemplateStatus {
  dryRun: boolean;
}

/**
 * `linecheck template refresh`: brings their templates' changes into projects, and keeps a backup of each.
 *
 * @throws {InputError} for a bad choice, or if `html` is a file of another kind. Then nothing is written.
 * @example
 * ```ts
 * await templateRefresh(["songs"], { reject: ["/mixer"] });
 * ```
 */
export async function templateRefresh(
  paths: readonly string[],
  options: TemplateRefreshOptions = {},
): Promise<TemplateRefreshed> {
  const { dryRun = false } = options;
  verifyPaths("templateRefresh", paths);
  verifyOptions("templateRefresh", options, { ...CHOICE_READERS, ...PAGE_READERS, dryRun: SWITCH });

  // The page is looked at before any question is asked, and again when the templates are known.
  const projects = projectsAt(paths);
  verifyTargets(pageTargets(options.html), projects);
  const plans = await withChoicesOf(
    options,
    projects.length,
    (choose) => planRefresh(projects, choose),
  );
  verifyTargets(pageTargets(options.html), filesBehind(standingsIn(plans)));

  const outcomes = dryRun ? standingsIn(plans) : await writeRefresh(plans);
  const diffs = refreshDiffs(outcomes, dryRun);
  writePage(
    options,
    () =>
      dryRun
        ? renderDiffPage("Template refresh, dry run", diffs, "template refresh")
        : renderDiffPage("Template refresh", diffs),
  );
  return { version: 1, dryRun, projects: outcomes.map(withoutMerged) };
}
