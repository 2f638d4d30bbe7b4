import { InputError } from "../files/input_error.ts";
import { nearest } from "../files/suggest.ts";
import { readProject } from "../template/project_file.ts";
import { type ResolvedWidget, resolveIn } from "../template/widgets.ts";
import { TEXT, verifyFiles, verifyOptions } from "./options/verify_options.ts";

/** Options for {@link templateResolve}. */
export interface TemplateResolveOptions {
  /** The file of defaults for all projects. */
  global?: string;
  /** Only the widget with this id. */
  widget?: string;
}

/**
 * `linecheck template resolve`: each widget of a project with its defaults, and where each value came from.
 *
 * @throws {InputError} for a bad file, or if there is no such widget.
 * @example
 * ```ts
 * const { widgets } = templateResolve("song.json", { global: "defaults.json" });
 * ```
 */
export function templateResolve(
  project: string,
  options: TemplateResolveOptions = {},
): { version: 1; widgets: ResolvedWidget[] } {
  verifyFiles("templateResolve", project);
  verifyOptions("templateResolve", options, { global: TEXT, widget: TEXT });
  const { global, widget } = options;

  const file = readProject(project, "project");
  const defaults = global === undefined ? undefined : readProject(global, "file of defaults");
  const all = resolveIn(file, defaults);

  const widgets = all.filter(({ id }) => widget === undefined || String(id) === widget);
  if (widgets.length) return { version: 1, widgets };

  const likely = widget && nearest(widget, all.map(({ id }) => String(id)));
  throw new InputError({
    file: project,
    cause: widget ? `there is no widget "${widget}"` : "the project has no widgets",
    mend: likely
      ? `Did you mean "${likely}"?`
      : 'Widgets are listed under "widgets", at the top or in each of "pages".',
  });
}
