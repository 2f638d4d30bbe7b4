import { existsSync } from "node:fs";
import { InputError } from "../files/input_error.ts";
import { pastRun } from "../history/history.ts";

/** A command line, and the folder to run it in. */
export interface Rerun {
  version: 1;
  folder: string;
  args: string[];
}

/** These would replace what the first run wrote, or never end. */
const LEFT_OUT = /^--(out(=|$)|json$|watch$|update$)/;

/**
 * `linecheck history rerun`: the command line that makes a past run again, with its reports in a
 * new folder. The history holds command lines, so it takes the command to run one.
 *
 * @throws {InputError} for a run that is not in the history, or whose folder is gone.
 * @example
 * ```ts
 * const { folder, args } = historyRerun(12);
 * await new Deno.Command("linecheck", { args, cwd: folder }).output();
 * ```
 */
export function historyRerun(run: number): Rerun {
  const { folder, args } = pastRun(run);
  if (!existsSync(folder)) {
    throw new InputError({
      file: folder,
      cause: `run ${run} was made in this folder, which is gone`,
      mend: `Run it by hand: linecheck ${args.join(" ")}`,
    });
  }

  const kept = args.filter((arg, index) => !LEFT_OUT.test(arg) && args[index - 1] !== "--out");
  return { version: 1, folder, args: kept };
}
