import { planUnlink, projectsAt } from "../template/link.ts";
import { verifyPaths } from "./options/verify_options.ts";

/** What {@link templateUnlink} gives. `backup` is the copy of each link. */
export interface TemplateUnlinks {
  version: 1;
  projects: { project: string; backup?: string }[];
}

/**
 * `linecheck template unlink`: ends the links of projects, or of all those in folders. The projects stay as they are.
 *
 * @throws {InputError} if any has no link. Then none is ended.
 * @example
 * ```ts
 * templateUnlink(["songs/opener.json"]);
 * ```
 */
export function templateUnlink(paths: readonly string[]): TemplateUnlinks {
  verifyPaths("templateUnlink", paths);

  const planned = projectsAt(paths).map((project) => ({ project, unlink: planUnlink(project) }));
  return {
    version: 1,
    projects: planned.map(({ project, unlink }) => ({ project, backup: unlink() })),
  };
}
