// Names from templates, each claimed on the disk so that no two runs get the same.

import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { readDocument } from "../files/document.ts";
import { documentKind } from "../files/file_kind.ts";
import { safeName } from "../files/paths.ts";
import { validate } from "../files/validate.ts";
import {
  makeFolder,
  makeFolderIfFree,
  writeFiles,
  writeIfFree,
  type Written,
} from "../files/write_file.ts";
import { writing } from "../files/write_target.ts";
import { NAMES, type Names } from "../profile/names.ts";
import type { Profile } from "../profile/profile.ts";
import { object } from "../profile/syntax/schema_parts.ts";
import { homeFolder } from "./home.ts";

export const USUAL_NAME = "{device}-{date}-{time}";
const SETTINGS = object("linecheck's settings.", {
  version: { const: 1, description: "This linecheck reads settings of version 1." },
  names: NAMES,
}, ["version"]);
/** Stands for the take while a name is made safe. */
const TAKE = "\uf8ff";

const settingsFile = (): string => join(homeFolder(), "settings.json");

/** @throws {InputError} */
export function globalNames(): Names {
  return existsSync(settingsFile())
    ? validate<{ names?: Names }>(readDocument(settingsFile(), "settings"), SETTINGS).names ?? {}
    : {};
}

export function setGlobalNames(names: Names): Written[] {
  const bytes = `${JSON.stringify({ version: 1, names }, null, 2)}\n`;
  const kind = documentKind("file of settings", (value) => "version" in value);
  return writeFiles([{ file: settingsFile(), kind, bytes }]);
}

export function templateFor(what: keyof Names, given?: string, profile?: Profile): string {
  return given ?? profile?.names?.[what] ?? globalNames()[what] ?? USUAL_NAME;
}

/** One part of a path, as every file system takes it. */
function safePart(part: string): string {
  const safe = part.replace(/[^\p{L}\p{N}_.()+ \uf8ff-]+/gu, "-").replace(/^[ .-]+|[ .-]+$/g, "")
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)(?=\.|$)/i, "$&_");
  // In UTF-8 that is at most 240 bytes. The take is never cut off.
  const most = /^[ -~\uf8ff]*$/.test(safe) ? 180 : 60;
  const cut = [...safe].slice(0, most).join("");
  return (safe.includes(TAKE) && !cut.includes(TAKE) ? `${cut}-${TAKE}` : cut) || "run";
}

/** Among the names in a folder that fit one part of a template; 0 if there is none. */
function highestTake(folder: string, part: string): number {
  const source = part.replace(/[.()+]/g, "\\$&").replaceAll(TAKE, "(\\d{1,9})");
  const pattern = new RegExp(`^${source}(?:\\.\\w+)?$`, "i");
  return readdirSync(folder).reduce(
    (most, name) => Math.max(most, Number(pattern.exec(name)?.[1] ?? 0)),
    0,
  );
}

/**
 * Makes a new folder, or with an ending an empty file. A take is one more than the highest so far;
 * a template without one gets it from its second use on.
 *
 * @throws {InputError}
 */
export function claimName(
  root: string,
  template: string,
  { device, project, startedAt }: { device: string; project?: string; startedAt: string },
  ending?: string,
): string {
  const [date, time] = startedAt.slice(0, 19).split("T").map((part) => part.replace(/\D/g, ""));
  const values: Record<string, string> = {
    device: safeName(device) || "run",
    project: safeName(project ?? "") || "no-project",
    date,
    time,
    take: TAKE,
  };
  const parts = template.replaceAll(TAKE, "").replace(/\{(\w+)\}/g, (_, key) => values[key]).split(
    /[\\/]+/,
  ).filter((part) => /[^.]/.test(part)).map(safePart);
  if (!parts.length) parts.push("run");
  const at = parts.findIndex((part) => part.includes(TAKE));
  return writing(root, () => {
    const folder = join(root, ...parts.slice(0, at));
    makeFolder(folder);

    for (let take = highestTake(folder, parts.at(at)!) + 1;; take++) {
      const numbered = at < 0 && take > 1 ? `-${take}` : "";
      const path = join(root, ...parts).replaceAll(TAKE, String(take)) + numbered + (ending ?? "");
      if (ending ? writeIfFree(path, "") : makeFolderIfFree(path)) return path;
    }
  });
}
