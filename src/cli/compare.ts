import type { Command } from "commander";
import type { Invocation } from "./terminal/command.ts";
import { withOutput } from "./terminal/flags.ts";

export function addCompare(parent: Command, invocation: Invocation): void {
  const command = parent.command("compare")
    .description("what has changed from one run to another")
    .argument("<baseline>", 'a result.json, its folder, a number in the history, or "pinned"')
    .argument("<run>", "the same");

  withOutput(command).action(async (baseline, run, flags) => {
    const { compare } = await import("../lab/compare.ts");
    const { printRun } = await import("./terminal/run_output.ts");

    invocation.finish(
      await printRun(flags, invocation, (options) => compare(baseline, run, options)),
    );
  });
}
