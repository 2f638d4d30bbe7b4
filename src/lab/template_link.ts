import { identityOf } from "../files/paths.ts";
import { type Linking, type LinkOptions, planLink } from "../template/link.ts";
import { SWITCH, TEXT, verifyFiles, verifyOptions, verifyPaths } from "./options/verify_options.ts";

/** What {@link templateLink} gives. */
export interface TemplateLinks {
  version: 1;
  projects: ({ project: string; template: string } & Linking)[];
}

/**
 * `linecheck template link`: links projects to a template, by a `.link` file beside each. What differs now counts as overridden.
 *
 * @throws {InputError} if any cannot be linked. Then none is.
 * @example
 * ```ts
 * templateLink("master.json", ["songs/opener.json"]);
 * ```
 */
export function templateLink(
  template: string,
  projects: readonly string[],
  options: LinkOptions = {},
): TemplateLinks {
  verifyFiles("templateLink", template);
  verifyPaths("templateLink", projects);
  verifyOptions("templateLink", options, { base: TEXT, create: SWITCH });

  const distinct = new Map(projects.map((project) => [identityOf(project), project]));
  const planned = [...distinct.values()].map((project) => ({
    project,
    link: planLink(template, project, options),
  }));
  return {
    version: 1,
    projects: planned.map(({ project, link }) => ({ project, template, ...link() })),
  };
}
