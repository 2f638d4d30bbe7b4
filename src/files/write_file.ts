// The one writer. Every file that linecheck makes, replaces or takes away goes through here.

import { Buffer } from "node:buffer";
import {
  accessSync,
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { type Backup, backupForEdit, backupForReplacing, lastingBackupName } from "./backups.ts";
import { InputError } from "./input_error.ts";
import { statsOf } from "./paths.ts";
import { Staging } from "./staging.ts";
import { writeGuard } from "./write_guard.ts";
import { formerBytes, isStream, type Target, writing } from "./write_target.ts";

/** A file to write. */
export interface Output extends Target {
  /** Without any, the file is taken away. */
  bytes?: Uint8Array | string;
  /**
   * How long its former bytes are kept. By default for good, unless they are just as linecheck
   * wrote them. `never` is for linecheck's own bookkeeping.
   */
  keep?: "for-good" | "until-next" | "never";
  /** For a file that is changed: the number of its copy, where that has to match another's. */
  backupNumber?: number;
}

/** A file that has been written. */
export interface Written {
  file: string;
  /** What it is: "MIDI file". */
  kind?: string;
  /** The copy of what was there before. */
  backup?: string;
}

/** Where a symbolic link leads, even if nothing is there yet. */
function destinationOf(file: string): string {
  if (existsSync(file)) return realpathSync(file);
  const isLink = lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? resolve(dirname(file), readlinkSync(file)) : file;
}

function backupFor(output: Output, former: Uint8Array, next: Uint8Array): Backup | undefined {
  const { file, kind, keep, backupNumber } = output;
  if (keep === "never" || former.length === 0) return undefined;
  if (!kind) return backupForEdit(file, former, backupNumber);
  if (Buffer.compare(former, next) === 0) return undefined;
  return backupForReplacing(file, former, next, keep && keep === "for-good");
}

/** Stages a file, after the copy of what it was. */
function stage(output: Output, staging: Staging): Backup | undefined {
  const { file, bytes } = output;
  const next = Buffer.from(bytes ?? "");
  const former = formerBytes(output);
  const mode = former && statSync(file).mode & 0o777;

  const backup = former && backupFor(output, former, next);
  if (backup && !backup.isThereAlready) staging.add(backup.path, former, mode);
  if (bytes !== undefined) staging.add(destinationOf(file), next, mode);
  return backup;
}

function writeStaged(outputs: readonly Output[], staging: Staging): Written[] {
  const backups = outputs.map((output) =>
    writing(output.file, () => isStream(output.file) ? undefined : stage(output, staging))
  );
  writing(outputs[0].file, () => staging.commit());

  return outputs.map(({ file, kind, bytes }, index) =>
    writing(file, () => {
      const backup = backups[index];
      if (bytes === undefined) rmSync(file, { force: true });
      else if (isStream(file)) appendFileSync(file, bytes);

      for (const outdated of backup?.outdated ?? []) rmSync(outdated, { force: true });
      return { file, kind: kind?.name, ...(backup && { backup: backup.path }) };
    })
  );
}

/**
 * Writes some files, each through a symbolic link and with the permissions that it had. None is
 * touched until all are on the disk. What one replaces stays beside it: see `backups.ts`.
 *
 * @throws {InputError} for a file of another kind, or if the system refuses.
 */
export function writeFiles(outputs: readonly Output[]): Written[] {
  if (!outputs.length) return [];

  const staging = new Staging();
  return writeGuard.around(() => {
    try {
      return writeStaged(outputs, staging);
    } finally {
      staging.discard();
    }
  });
}

/** @throws {InputError} if there is a file of that name. */
export function verifyNew(file: string, advice = "Give another name, or remove it first."): void {
  if (existsSync(file)) throw new InputError({ file, cause: "this exists already", mend: advice });
}

/**
 * Makes a file and its folder, unless the name is taken. Of two processes that try one name, one gets it.
 *
 * @returns whether it was free.
 * @throws {InputError} if the system refuses.
 */
export function writeIfFree(file: string, bytes: Uint8Array | string): boolean {
  return writing(file, () => {
    mkdirSync(dirname(file), { recursive: true });
    if (!claims(() => closeSync(openSync(file, "wx")))) return false;

    try {
      writeFiles([{ file, bytes }]);
    } catch (error) {
      rmSync(file, { force: true });
      throw error;
    }
    return true;
  });
}

/** Makes a file that must not exist yet. @throws {InputError} */
export function writeNew(file: string, bytes: Uint8Array | string): void {
  verifyNew(file);
  if (!writeIfFree(file, bytes)) {
    throw new InputError({ file, cause: "this name is taken", mend: "Give another name." });
  }
}

/** Makes a folder, unless the name is taken. @returns whether it was free. */
export function makeFolderIfFree(folder: string): boolean {
  mkdirSync(dirname(folder), { recursive: true });
  return claims(() => mkdirSync(folder));
}

/** Makes a folder, if need be, that can be written to. */
export function makeFolder(folder: string): void {
  mkdirSync(folder, { recursive: true });
  accessSync(folder, constants.W_OK);
}

/** Keeps one of a file's copies for good. */
export function keepBackup(file: string, copy: string): void {
  writing(copy, () => renameSync(copy, lastingBackupName(file, copy)));
}

function claims(make: () => void): boolean {
  try {
    make();
    return true;
  } catch (error) {
    if ((error as { code?: string }).code === "EEXIST") return false;
    throw error;
  }
}

/** Gives up a name that was claimed for a file or a folder, if nothing was put in it. */
export function removeIfEmpty(path: string): void {
  const info = statsOf(path);
  if (info?.isFile() && info.size === 0) rmSync(path);
  if (info?.isDirectory() && readdirSync(path).length === 0) rmdirSync(path);
}
