import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { GrooveExtractOptions } from "../lab/groove_extract.ts";
import type { Flags } from "./terminal/command.ts";
import { filled, withJson } from "./terminal/flags.ts";
import { decimal, withGridAndNotes } from "./terminal/groove_flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(file: string, flags: Flags<GrooveExtractOptions>): Promise<void> {
  const { grooveExtract } = await import("../lab/groove_extract.ts");
  const { renderSteps } = await import("../report/text/groove_steps.ts");

  const printer = new Printer(flags);
  const groove = grooveExtract(file, { ...flags, ...printer.listeners });

  const next = flags.out
    ? `Written to ${plainText(flags.out)}.`
    : "To keep it, give --out FILE.json.";
  printer.outcome(groove, `${renderSteps(groove)}\n${next}`);
}

export function addGrooveExtract(parent: Command): void {
  const command = parent.command("extract")
    .description("make a groove from a performance")
    .argument("<performance.mid>")
    .option("--out <file>", "the groove to write: .json, .yaml or .rgt", filled)
    .option("--beats <n>", "the length of its cycle (default: a bar)", decimal)
    .option("--name <name>", "its name (default: the performance's)", filled);

  withJson(withGridAndNotes(command)).action(run);
}
