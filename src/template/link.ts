// A link is a file beside its project, so the project itself holds nothing of linecheck's.

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";
import type { SchemaObject } from "ajv";
import { nextBackup } from "../files/backups.ts";
import { InputError } from "../files/input_error.ts";
import { identityOf, isFolder } from "../files/paths.ts";
import { validate } from "../files/validate.ts";
import { type Output, writeFiles } from "../files/write_file.ts";
import { verifyTargets } from "../files/write_target.ts";
import { freshBytes, readProject } from "./project_file.ts";
import { type JsonObject, stringify, withoutContent } from "./tree.ts";

/** A link file, version 1. */
export interface Link {
  version: 1;
  /** The template's path from the project's folder, with forward slashes. */
  template: string;
  /** When the template was last taken, and what it then was. */
  takenAt: string;
  base: JsonObject;
}

const ENDING = ".link";
const RESTORE = "Restore the link from its backup, or unlink the project and link it again.";
const SCHEMA: SchemaObject = {
  type: "object",
  description: RESTORE,
  properties: {
    version: { const: 1, description: "This linecheck reads links of version 1." },
    template: { type: "string", minLength: 1, description: RESTORE },
    takenAt: { type: "string", description: RESTORE },
    base: { type: "object", description: RESTORE },
  },
  required: ["version", "template", "takenAt", "base"],
};

export const linkPathOf = (project: string): string => project + ENDING;

function notLinked(file: string): InputError {
  if (!existsSync(file)) {
    return new InputError({ file, cause: "the project does not exist", mend: "Check the path." });
  }
  return new InputError({
    file,
    cause: "the project is not linked to a template",
    mend: "Link it: linecheck template link TEMPLATE PROJECT.",
  });
}

/** A project's link, with the path of its template from here. */
export interface FoundLink extends Link {
  templatePath: string;
  bytes: Uint8Array;
}

/** @throws {InputError} if the project has none, or it is damaged. */
export function readLink(project: string): FoundLink {
  const path = linkPathOf(project);
  if (!existsSync(path)) throw notLinked(project);

  const file = readProject(path, "link");
  const link = validate<Link>(file, SCHEMA);
  const whole = resolve(identityOf(dirname(project)), link.template);
  return {
    ...link,
    templatePath: isAbsolute(project) ? whole : relative(".", whole),
    bytes: file.bytes,
  };
}

/** A project's link, to be written. */
export function linkOutput(
  project: string,
  templatePath: string,
  base: JsonObject,
  takenAt = new Date().toISOString(),
): Output {
  // The template keeps the name that it was given, so one that is a symbolic link can be pointed elsewhere.
  const whole = join(identityOf(dirname(templatePath)), basename(templatePath));
  const template = relative(identityOf(dirname(project)), whole).replaceAll("\\", "/");
  const link: Link = { version: 1, template, takenAt, base: withoutContent(base) };
  return {
    file: linkPathOf(project),
    bytes: `${stringify(link, "  ")}\n`,
    backupNumber: nextBackup(project),
  };
}

/**
 * The templates above a project, the nearest first: a template may itself be linked.
 *
 * @throws {InputError} if they go round in a circle.
 */
export function templatesAbove(project: string, first?: string): string[] {
  const chain = [project];
  const above = (path: string): string | undefined =>
    existsSync(linkPathOf(path)) ? readLink(path).templatePath : undefined;

  for (let next = first ?? above(project); next !== undefined; next = above(next)) {
    const isAgain = chain.map(identityOf).includes(identityOf(next));
    chain.push(next);
    if (isAgain) {
      throw new InputError({
        file: project,
        cause: `the links go round in a circle: ${chain.join(" → ")}`,
        mend: "A file cannot be its own template: unlink one of these.",
      });
    }
  }
  return chain.slice(1);
}

/** Options for {@link planLink}. */
export interface LinkOptions {
  /** The template as it was when the project was made from it. By default as it is now. */
  base?: string;
  /** Make the project, as a copy of the template without its content. */
  create?: boolean;
}

/** What linking did. A project that was linked before keeps its base, and so what it has yet to take. */
export interface Linking {
  outcome: "created" | "linked" | "relinked" | "unchanged";
  /** The copy of the link that it had before. */
  backup?: string;
}

/** As {@link planLink}, for a project that is to be made from `base`. */
function planCreate(template: string, project: string, base: JsonObject): () => Linking {
  if (existsSync(project)) {
    throw new InputError({
      file: project,
      cause: "the project exists already",
      mend: "Leave out --create to link it as it is.",
    });
  }
  if (existsSync(linkPathOf(project))) {
    throw new InputError({
      file: project,
      cause: "a link of this name is left from another project",
      mend: "Unlink it first.",
    });
  }

  return () => {
    const bytes = freshBytes(withoutContent(base), project);
    writeFiles([{ file: project, bytes }, linkOutput(project, template, base)]);
    return { outcome: "created" };
  };
}

/**
 * Checks that a project can be linked, and gives the function that does it.
 *
 * @throws {InputError}
 */
export function planLink(template: string, project: string, options: LinkOptions): () => Linking {
  const { value } = readProject(template, "template");
  const base = options.base === undefined ? undefined : readProject(options.base, "base").value;
  templatesAbove(project, template);
  if (options.create) return planCreate(template, project, base ?? value);

  if (!existsSync(project)) {
    throw new InputError({
      file: project,
      cause: "the project does not exist",
      mend: "Check the path, or give --create to make it from the template.",
    });
  }
  readProject(project, "project");
  verifyTargets([{ file: linkPathOf(project) }]);
  const old = existsSync(linkPathOf(project)) ? readLink(project) : undefined;

  return () => {
    if (old && !base && identityOf(old.templatePath) === identityOf(template)) {
      return { outcome: "unchanged" };
    }

    const takenAt = base ? undefined : old?.takenAt;
    const link = linkOutput(project, template, base ?? old?.base ?? value, takenAt);
    const [{ backup }] = writeFiles([link]);
    return old ? { outcome: "relinked", backup } : { outcome: "linked" };
  };
}

/**
 * Checks that a project has a link, damaged or not, and gives the function that ends it. That leaves
 * the project as it is, and gives the backup of the link.
 *
 * @throws {InputError}
 */
export function planUnlink(project: string): () => string | undefined {
  const path = linkPathOf(project);
  if (!existsSync(path)) throw notLinked(project);
  return () => writeFiles([{ file: path, backupNumber: nextBackup(project) }])[0].backup;
}

function linkedIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  entries.sort((a, b) => a.name < b.name ? -1 : 1);

  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    if (entry.isDirectory()) return linkedIn(path);
    if (!path.endsWith(ENDING)) return [];

    // Other programs use this ending too, so it counts only after a project's own.
    const project = path.slice(0, -ENDING.length);
    return existsSync(project) || /\.(jsonc?|ya?ml)$/i.test(project) ? [project] : [];
  });
}

/**
 * The projects that some paths name, each once. A folder names the linked ones in and below it.
 *
 * @throws {InputError} for a folder with none.
 */
export function projectsAt(paths: readonly string[]): string[] {
  const projects = paths.flatMap((path) => {
    if (!isFolder(path)) return [path.replace(/(\.(?:jsonc?|ya?ml))\.link$/i, "$1")];

    const found = linkedIn(path);
    if (found.length) return found;
    throw new InputError({
      file: path,
      cause: "no project in this folder is linked to a template",
      mend: "Link them: linecheck template link TEMPLATE PROJECT...",
    });
  });
  return [...new Map(projects.map((project) => [identityOf(project), project])).values()];
}
