import process from "node:process";
import type { Command } from "commander";
import { RANGES } from "../lab/options/values.ts";
import type { Invocation } from "./terminal/command.ts";
import { wholeNumber, withJson } from "./terminal/flags.ts";

export function addHistoryRerun(parent: Command, invocation: Invocation): void {
  const command = parent.command("rerun")
    .description("run one again, where it was run")
    .argument("<run>", "by number", wholeNumber(...RANGES.runNumber));

  withJson(command).action(async (run, { json }) => {
    const { commandLineOf } = await import("../lab/history_rerun.ts");

    // In this process, so that the run has the terminal.
    const { folder, args } = commandLineOf(run);
    process.chdir(folder);
    invocation.finish(await invocation.run(json ? [...args, "--json"] : args));
  });
}
