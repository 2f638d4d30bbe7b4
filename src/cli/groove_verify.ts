import type { Command } from "commander";
import type { Invocation } from "./terminal/command.ts";
import { withOutput } from "./terminal/flags.ts";
import { decimal, respelt, tolerance, withSettings } from "./terminal/groove_flags.ts";

export function addGrooveVerify(parent: Command, invocation: Invocation): void {
  const command = parent.command("verify")
    .description("say which notes a quantizer put elsewhere, and which settings fit best")
    .argument("<before.mid>")
    .argument("<after.mid>");

  withOutput(withSettings(command))
    .option(
      "--tolerance <time>",
      "as in 3ms or 2ticks (default: one tick of the coarser file)",
      tolerance,
    )
    .option("--shift <beats>", "the second file starts this much later", decimal)
    .option("--allow-merged", "notes of one pitch that land on one tick may have become one")
    .action(async (before, after, flags) => {
      const { grooveVerify } = await import("../lab/groove_verify.ts");
      const { printRun } = await import("./terminal/run_output.ts");

      invocation.finish(
        await printRun(
          respelt(flags),
          invocation,
          (options) => grooveVerify(before, after, options),
        ),
      );
    });
}
