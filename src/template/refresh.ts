import { Buffer } from "node:buffer";
import { existsSync, statSync } from "node:fs";
import { InputError, type Problem } from "../files/input_error.ts";
import { identityOf } from "../files/paths.ts";
import { readBytes } from "../files/read_file.ts";
import { writeFiles } from "../files/write_file.ts";
import { type FoundLink, linkOutput, linkPathOf, readLink, templatesAbove } from "./link.ts";
import { type Change, Merge } from "./merge.ts";
import { type Merged, mergeWith } from "./merge_template.ts";
import { bytesWith, type ProjectFile, readProject } from "./project_file.ts";
import { isEqual, type JsonObject, withoutContent } from "./tree.ts";

/** A project against its template. */
export interface Standing extends Merged {
  project: string;
  template: string;
  /** When the template was last taken, and when its file last changed. */
  takenAt: string;
  changedAt: string;
  /** Where the project differs from the template as it was last taken. */
  overrides: Override[];
  /** Once it is refreshed: the copy of what it was. */
  backup?: string;
}

/** `op` is what the project did. */
export type Override = Pick<Change, "op" | "path" | "label" | "base" | "project" | "moved">;

/** A project that could not be read or written. The others go on without it. */
export interface ProjectError {
  project: string;
  error: { message: string; problems: readonly Problem[] };
}

/** May overrule the default for a change. */
export type Chooser = (
  change: Change,
  project: string,
) => Promise<boolean | undefined> | boolean | undefined;

/** A refresh that has been worked out, and not yet written. */
export interface Pending {
  standing: Standing;
  file: ProjectFile;
  link: FoundLink;
  taken: JsonObject;
}

/** Where a project differs from a base. */
export function overridesOf(base: JsonObject, project: JsonObject): Override[] {
  // The project stands in the template's place, so what it did is what the merge offers.
  const { changes } = new Merge(base, project, base);
  return changes.map(({ op, path, label, base, template, moved }) => (
    { op, path, label, base, project: template, moved }
  ));
}

/** A merge in which each change is put to a chooser that may take its time, as a person does. */
export async function mergeAsking(
  sides: JsonObject[],
  choose: (change: Change) => ReturnType<Chooser>,
): Promise<Merged> {
  const choices = new Map<number, boolean | undefined>();
  for (const change of new Merge(sides[0], sides[1], sides[2]).changes) {
    choices.set(change.number, await choose(change));
  }
  return mergeWith(sides, ({ number }) => choices.get(number));
}

async function orError<T>(project: string, work: () => T | Promise<T>): Promise<T | ProjectError> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { project, error: { message: error.message, problems: error.problems } };
  }
}

function verifyBothExist(project: string, template: string): void {
  if (!existsSync(project)) {
    throw new InputError({
      file: project,
      cause: "the project is gone, and its link is left",
      mend: "If it was renamed, rename its .link file too; otherwise unlink it.",
    });
  }
  if (!existsSync(template)) {
    throw new InputError({
      file: project,
      cause: `its template ${template} does not exist`,
      mend: "If that has moved, link the project to it again: nothing is lost.",
    });
  }
}

/** @param becomes what each file met so far will hold, by its identity. This adds to it. */
async function planProject(
  project: string,
  becomes: Map<string, JsonObject>,
  choose: Chooser,
): Promise<Pending> {
  const link = readLink(project);
  const { templatePath: template, takenAt, base } = link;
  verifyBothExist(project, template);

  const file = readProject(project, "project");
  const taken = becomes.get(identityOf(template)) ?? readProject(template, "template").value;
  becomes.set(identityOf(template), taken);

  const merged = await mergeAsking([base, taken, file.value], (change) => choose(change, project));
  becomes.set(identityOf(project), merged.merged);

  const changedAt = statSync(template).mtime.toISOString();
  const overrides = overridesOf(base, file.value);
  const standing = { project, template, takenAt, changedAt, overrides, ...merged };
  return { standing, file, link, taken };
}

/**
 * Works out the refresh of some projects, and writes nothing. One that is the template of another
 * comes first, and the other takes what it is about to become.
 */
export async function planRefresh(
  projects: string[],
  choose: Chooser = () => undefined,
): Promise<(Pending | ProjectError)[]> {
  const depths = new Map<string, number | ProjectError>();
  for (const project of projects) {
    depths.set(project, await orError(project, () => templatesAbove(project).length));
  }
  const depthOf = (project: string): number => Number(depths.get(project)) || 0;

  const becomes = new Map<string, JsonObject>();
  const plans = [];
  for (const project of projects.toSorted((a, b) => depthOf(a) - depthOf(b))) {
    const depthOrError = depths.get(project)!;
    if (typeof depthOrError !== "number") plans.push(depthOrError);
    else plans.push(await orError(project, () => planProject(project, becomes, choose)));
  }
  return plans;
}

function verifyUnchanged(path: string, bytesAsRead: Uint8Array): void {
  if (Buffer.compare(readBytes(path, "project"), bytesAsRead) === 0) return;
  throw new InputError({
    file: path,
    cause: "it was saved again while it was being refreshed, so it is left as it is",
    mend: "Refresh it once more.",
  });
}

/** The project goes first: if the link is then not written, the next refresh finds nothing to do, and writes it. */
function write({ standing, file, link, taken }: Pending): Standing {
  const { project, template, merged, warnings } = standing;
  const isChanged = merged !== file.value;
  if (!isChanged && isEqual(link.base, withoutContent(taken))) return standing;

  const bytes = bytesWith(file, merged, (text) => warnings.push(text));
  verifyUnchanged(project, file.bytes);
  verifyUnchanged(linkPathOf(project), link.bytes);

  const newLink = linkOutput(project, template, taken);
  const changed = isChanged ? [{ file: project, bytes, backupNumber: newLink.backupNumber }] : [];
  const [first] = writeFiles([...changed, newLink]);
  return { ...standing, backup: isChanged ? first.backup : undefined };
}

/** Writes what was planned. A project whose template could not be written is left too. */
export async function writeRefresh(
  plans: (Pending | ProjectError)[],
): Promise<(Standing | ProjectError)[]> {
  const outcomes: (Standing | ProjectError)[] = [];
  const unwritten = new Set<string>();

  for (const plan of plans) {
    if ("error" in plan) {
      outcomes.push(plan);
      continue;
    }

    const outcome = await orError(plan.file.path, () => {
      if (!unwritten.has(identityOf(plan.standing.template))) return write(plan);
      throw new InputError({
        file: plan.file.path,
        cause: "its template could not be refreshed first",
        mend: "Mend that, and refresh again.",
      });
    });
    if ("error" in outcome) unwritten.add(identityOf(outcome.project));
    outcomes.push(outcome);
  }
  return outcomes;
}
