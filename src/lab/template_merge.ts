import { extname } from "node:path";
import { documentKind, type FileKind } from "../files/file_kind.ts";
import { identityOf } from "../files/paths.ts";
import { adviceFor, verifyTargets } from "../files/write_target.ts";
import { renderDiffPage } from "../report/html/diff_page.ts";
import { mergeDiff } from "../report/text/template_diffs.ts";
import type { Merged } from "../template/merge_template.ts";
import { bytesWith, freshBytes, type ProjectFile, readProject } from "../template/project_file.ts";
import { mergeAsking } from "../template/refresh.ts";
import { stringify } from "../template/tree.ts";
import { CHOICE_READERS, type ChoiceOptions, withChoicesOf } from "./options/choice_options.ts";
import { type Readers, TEXT, verifyFiles, verifyOptions } from "./options/verify_options.ts";
import {
  LISTENER_READERS,
  type Listeners,
  pageTargets,
  writeAndTell,
  writePage,
} from "./output/listeners.ts";

/** Options for {@link templateMerge}. */
export interface TemplateMergeOptions extends ChoiceOptions, Listeners {
  /** Write the merged project to this file, which may be the project's own. */
  out?: string;
  /** Write the changes to this file, as a JSON Patch of the project. */
  patch?: string;
  /** Write the differences to this page. */
  html?: string;
}

/** What {@link templateMerge} gives. */
export interface TemplateMerged extends Merged {
  version: 1;
  /** The copy of what `out` was before. */
  backup?: string;
}

const READERS: Readers<TemplateMergeOptions> = {
  ...CHOICE_READERS,
  ...LISTENER_READERS,
  out: TEXT,
  patch: TEXT,
  html: TEXT,
};

const PATCH_FILE = documentKind(
  "JSON Patch",
  (value) => Array.isArray(value) && value.every((step) => "op" in Object(step)),
);

/** Files of every kind have these. */
const COMMON_KEYS = ["$schema", "version", "name", "title"];

/** A project can be any object, so another is known by having some part that these have. */
function projectKind(sides: ProjectFile[]): FileKind {
  const keys = new Set(sides.flatMap(({ value }) => Object.keys(value)));
  return documentKind("project like this one", (value) => {
    const own = Object.keys(value).filter((key) => !COMMON_KEYS.includes(key));
    return !Array.isArray(value) && (own.length === 0 || own.some((key) => keys.has(key)));
  });
}

/** The project keeps its comments and its layout, unless it goes from JSON to YAML or back. */
function mergedBytes(project: ProjectFile, merged: Merged, out: string): Uint8Array {
  const isOtherFormat = (project.isJson ? /^\.ya?ml$/i : /^\.jsonc?$/i).test(extname(out));
  if (isOtherFormat) return freshBytes(merged.merged, out);
  return bytesWith(project, merged.merged, (text) => merged.warnings.push(text));
}

/**
 * `linecheck template merge`: brings into a project what has changed from `base` to `template`.
 * `mergeTemplate` does the same to objects.
 *
 * @throws {InputError} for a bad file or choice, or if a file to be written is of another kind.
 * @example
 * ```ts
 * const { conflicts } = await templateMerge("old.json", "master.json", "song.json", { out: "song.json" });
 * ```
 */
export async function templateMerge(
  base: string,
  template: string,
  project: string,
  options: TemplateMergeOptions = {},
): Promise<TemplateMerged> {
  verifyFiles("templateMerge", base, template, project);
  verifyOptions("templateMerge", options, READERS);
  const { out, patch, html } = options;
  const sides = [
    readProject(base, "base"),
    readProject(template, "template"),
    readProject(project, "project"),
  ];

  const isInPlace = out !== undefined && identityOf(out) === identityOf(project);
  const outKind = isInPlace ? undefined : projectKind(sides);
  const outTargets = out ? [{ file: out, kind: outKind, advice: adviceFor("--out") }] : [];
  const patchTargets = patch
    ? [{ file: patch, kind: PATCH_FILE, advice: adviceFor("--patch") }]
    : [];
  verifyTargets([...outTargets, ...patchTargets, ...pageTargets(html)], [base, template, project]);

  const values = sides.map(({ value }) => value);
  const merged = await withChoicesOf(
    options,
    1,
    (choose) => mergeAsking(values, (change) => choose(change, project)),
  );

  const written = writeAndTell([
    ...outTargets.map((target) => ({
      ...target,
      bytes: mergedBytes(sides[2], merged, target.file),
    })),
    ...patchTargets.map((target) => ({ ...target, bytes: `${stringify(merged.patch, "  ")}\n` })),
  ], options);
  const backup = out && written[0].backup;

  const diffs = [mergeDiff(merged, project, out, backup)];
  writePage(
    options,
    () => renderDiffPage("Template merge", diffs, isInPlace ? undefined : "template merge"),
  );
  return { version: 1, ...merged, ...(backup && { backup }) };
}
