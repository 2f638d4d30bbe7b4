import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { ConformOptions, ConformUpdateOptions } from "../lab/conform.ts";
import { RANGES } from "../lab/options/values.ts";
import { count } from "../maths/wording.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { EXIT } from "./terminal/exit.ts";
import { filled, wholeNumber, withOutput } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

const HELP = `
Examples:
  linecheck conform fixtures/golden
  linecheck conform fixtures/golden/debounce.json --subject "python3 my_debounce.py"`;

async function update(paths: string[], flags: Flags<ConformUpdateOptions>): Promise<number> {
  const { conform } = await import("../lab/conform.ts");
  const { show } = await import("../conform/difference.ts");

  const updated = await conform(paths, flags);
  const { cases, revisions, backups, dryRun } = updated;

  const lines = revisions.flatMap(({ file, number, name, differences }) => [
    `${file} case ${number} (${name})`,
    ...differences.map(({ name, was, is }) => `  ${name}: ${show(was)} → ${show(is)}`),
  ]);
  const changed = `${revisions.length} of ${count(cases, "case")} ${
    dryRun ? "would change" : "changed"
  }`;
  const kept = backups.length ? `; what was there is kept as ${backups.join(", ")}` : "";

  new Printer(flags).outcome(updated, [...lines, changed + kept].map(plainText).join("\n"));
  return dryRun && revisions.length ? EXIT.failed : EXIT.passed;
}

async function hold(
  paths: string[],
  flags: Flags<ConformOptions>,
  invocation: Invocation,
): Promise<number> {
  const { conform } = await import("../lab/conform.ts");
  const { printRun } = await import("./terminal/run_output.ts");

  return await printRun(flags, invocation, (options) => conform(paths, options));
}

export function addConform(parent: Command, invocation: Invocation): void {
  const command = parent.command("conform")
    .description("hold an implementation against golden files")
    .argument("<fixture...>", "golden files, or folders of them")
    .option(
      "--subject <command>",
      "a program that speaks JSON lines (default: the reference)",
      filled,
    )
    .option(
      "--timeout <ms>",
      "how long it has for each case (default: 10000)",
      wholeNumber(...RANGES.caseTimeoutMs),
    )
    .option("--update", "take the answers as the expected values, and show the difference")
    .option("--dry-run", "with --update: only show it");

  withOutput(command).addHelpText("after", HELP).action(async (paths, flags) => {
    invocation.finish(await (flags.update ? update(paths, flags) : hold(paths, flags, invocation)));
  });
}
