import { existsSync } from "node:fs";
import { InputError } from "../files/input_error.ts";
import { pastRun } from "../history/history.ts";
import type { Run } from "../result/result.ts";
import { SIGNAL, verifyOptions } from "./options/verify_options.ts";
import { runCommand } from "./running/command_process.ts";

/** Options for {@link historyRerun}. */
export interface HistoryRerunOptions {
  /** Stops the run, as Ctrl-C does. */
  signal?: AbortSignal;
}

/** These would replace what the first run wrote, or never end. */
const LEFT_OUT = /^--(out(=|$)|json$|watch$|update$)/;

/**
 * The arguments that make a past run again, and the folder to give them in.
 *
 * @throws {InputError} for a run that is not in the history, or whose folder is gone.
 */
export function commandLineOf(run: number): { args: string[]; folder: string } {
  const { folder, args } = pastRun(run);
  if (!existsSync(folder)) {
    throw new InputError({
      file: folder,
      cause: `run ${run} was made in this folder, which is gone`,
      mend: `Run it by hand: linecheck ${args.join(" ")}`,
    });
  }

  const kept = args.filter((arg, index) => !LEFT_OUT.test(arg) && args[index - 1] !== "--out");
  return { args: kept, folder };
}

/**
 * `linecheck history rerun`: makes a past run again, where it was made. Like the command, it writes
 * reports into a new folder there, and adds to the history.
 *
 * @throws {InputError} for a run that is not in the history, or whose files are gone.
 * @throws {RigError} for a rig that cannot be opened.
 * @example
 * ```ts
 * const { verdict } = await historyRerun(12);
 * ```
 */
export async function historyRerun(run: number, options: HistoryRerunOptions = {}): Promise<Run> {
  verifyOptions("historyRerun", options, { signal: SIGNAL });

  const { args, folder } = commandLineOf(run);
  return await runCommand(args, folder, options.signal);
}
