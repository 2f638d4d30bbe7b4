import type { Command } from "commander";
import type { Invocation } from "./terminal/command.ts";
import { withOutput } from "./terminal/flags.ts";

export function addMerge(parent: Command, invocation: Invocation): void {
  const command = parent.command("merge")
    .description("make one report of shards, or of several runs")
    .argument("<result...>", "result.json files, or their folders");

  withOutput(command).action(async (results, flags) => {
    const { merge } = await import("../lab/merge.ts");
    const { printRun } = await import("./terminal/run_output.ts");

    invocation.finish(await printRun(flags, invocation, (options) => merge(results, options)));
  });
}
