// A program's options have not been through the command line's reading, and a slip in one must not pass in silence.

import { InputError } from "../../files/input_error.ts";
import { suggest } from "../../files/suggest.ts";
import type { ValueReader } from "./values.ts";

export const TEXT: ValueReader<string> = {
  read: (value) => typeof value === "string" && value.trim() ? value : undefined,
  advice: "Give some text.",
};

export const TEXTS: ValueReader<string[]> = {
  read: (value) =>
    Array.isArray(value) && value.every((each) => typeof each === "string") ? value : undefined,
  advice: 'Give a list of texts, as in ["one", "two"].',
};

export const SWITCH: ValueReader<boolean> = {
  read: (value) => typeof value === "boolean" ? value : undefined,
  advice: "Give true or false.",
};

export const LISTENER: ValueReader<unknown> = {
  read: (value) => typeof value === "function" ? value : undefined,
  advice: "Give a function.",
};

export const SIGNAL: ValueReader<AbortSignal> = {
  read: (value) => value instanceof AbortSignal ? value : undefined,
  advice: "Give an AbortSignal.",
};

export function oneOf(choices: readonly string[]): ValueReader<string> {
  return {
    read: (value) => choices.find((choice) => choice === value),
    advice: `Choose from: ${choices.join(", ")}.`,
  };
}

/** For an option that is verified where it is used. */
export const ANY_VALUE: ValueReader<unknown> = { read: (value) => value, advice: "" };

/** A reader for every option of a command. */
export type Readers<Options> = Record<keyof Options, ValueReader<unknown>>;

/** @throws {InputError} for an option that a function does not have, or a value that it cannot take. */
export function verifyOptions<Options extends object>(
  command: string,
  options: Options,
  readers: Readers<Options>,
): void {
  const known: Record<string, ValueReader<unknown>> = readers;

  for (const [name, value] of Object.entries(options)) {
    // A function gives what --json prints, whether or not it is asked to.
    if (value === undefined || name === "json") continue;

    if (!Object.hasOwn(known, name)) {
      const mend = suggest(name, Object.keys(known));
      throw new InputError({ cause: `${command} has no option "${name}"`, mend });
    }
    if (known[name].read(value) === undefined) {
      const cause = `the option "${name}" of ${command} cannot be ${JSON.stringify(value)}`;
      throw new InputError({ cause, mend: known[name].advice });
    }
  }
}

/** @throws {InputError} unless a function was given a list of one path or more. */
export function verifyPaths(command: string, paths: readonly string[]): void {
  if (TEXTS.read(paths)?.length) return;
  throw new InputError({
    cause: `${command} needs a list of files`,
    mend: 'Give one or more, as in ["one", "two"].',
  });
}

/** @throws {InputError} unless each of some arguments is the name of one file. */
export function verifyFiles(command: string, ...files: string[]): void {
  if (TEXTS.read(files)) return;
  throw new InputError({
    cause: `${command} needs a file's name`,
    mend: "Give it as text, and not in a list.",
  });
}
