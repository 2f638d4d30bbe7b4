import type { Command } from "commander";

/** What a command has of the program that runs it. */
export interface Invocation {
  /** The command line as it was given. */
  args: string[];
  /** Takes the command's exit code. */
  finish(code: number): void;
  /** Runs another command line, and gives its exit code. */
  run(args: string[]): Promise<number>;
}

/** Adds one command to the program. Its work is loaded only when it runs, so that --help is quick. */
export type AddCommand = (parent: Command, invocation: Invocation) => void;

/** A function's options as flags, which have --json besides. */
export type Flags<Options> = Options & { json?: boolean };
