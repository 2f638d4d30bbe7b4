// Whether a file may be written to.

import { accessSync, constants, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { FileKind } from "./file_kind.ts";
import { InputError } from "./input_error.ts";
import { identityOf, statsOf } from "./paths.ts";

/** Nothing that linecheck writes is larger. */
const LARGEST_BYTES = 512 << 20;

/** A file that is going to be written. */
export interface Target {
  file: string;
  /** What will be in it. Without a kind, it is a file that the command has read, and changes. */
  kind?: FileKind;
  /** What to tell a user whose file is in the way. */
  advice?: string;
}

/** The advice for a file that a flag names. A flag with no name of its own takes the next argument. */
export function adviceFor(flag: string): string {
  return `Is the name after ${flag} missing? Give ${flag} a file of its own, or remove this one first.`;
}

/** Runs some file work, and turns what the system refuses into an error about the file. */
export function writing<T>(file: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    const cause = `this cannot be written: ${error.message}`;
    throw new InputError({
      file,
      cause,
      mend: "Check the path, its permissions and the free space.",
    });
  }
}

/** A pipe, a device or standard output, which is written to and not replaced. */
export function isStream(file: string): boolean {
  if (/^\/dev\/(stdout|stderr|fd\/\d+)$/.test(file)) return true;
  const info = statsOf(file);
  return info !== undefined && !info.isFile() && !info.isDirectory();
}

/**
 * The bytes that writing a file would replace, if there are any.
 *
 * @throws {InputError} if it is of another kind, a folder, or read-only.
 */
export function formerBytes({ file, kind, advice }: Target): Uint8Array | undefined {
  const inTheWay = (cause: string): InputError =>
    new InputError({ file, cause, mend: advice ?? "Move it away, or write to another place." });

  return writing(file, () => {
    const info = statSync(file, { throwIfNoEntry: false });
    if (!info || isStream(file)) return undefined;
    if (info.isDirectory()) throw inTheWay("this is a folder, and a file cannot take its place");

    const bytes = info.size > LARGEST_BYTES ? undefined : readFileSync(file);
    if (!bytes || (kind && bytes.length > 0 && !kind.recognises(bytes, file))) {
      throw inTheWay(
        `this is not a ${kind?.name ?? "file of that kind"}, and would be lost under one`,
      );
    }

    accessSync(file, constants.W_OK);
    accessSync(dirname(realpathSync(file)), constants.W_OK);
    return bytes;
  });
}

/**
 * Looks at the files that a command will write, so that a slip is found before the work.
 *
 * @param inputs the files that the command reads.
 * @throws {InputError} for a file that is named twice, or that may not be replaced.
 */
export function verifyTargets(targets: readonly Target[], inputs: readonly string[] = []): void {
  const read = new Set(inputs.map(identityOf));
  const written = new Set<string>();

  for (const target of targets.filter(({ file }) => !isStream(file))) {
    const { file, kind, advice = "Write to another one." } = target;
    const identity = identityOf(file);
    if (written.has(identity) || (kind && read.has(identity))) {
      throw new InputError({
        file,
        cause: "this file is named twice, and would be overwritten",
        mend: advice,
      });
    }

    written.add(identity);
    formerBytes(target);
  }
}
