import type { Command } from "commander";
import { columns } from "../report/text/columns.ts";
import { nameTemplate, withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

export function addHistoryNames(parent: Command): void {
  const command = parent.command("names")
    .description("show or set how reports and captures are named")
    .option(
      "--report <template>",
      "with {device}, {project}, {date}, {time} and {take}",
      nameTemplate,
    )
    .option("--capture <template>", "the same", nameTemplate);

  withJson(command).action(async (flags) => {
    const { historyNames } = await import("../lab/history_names.ts");

    const printer = new Printer(flags);
    const settings = historyNames({ ...flags, ...printer.listeners });
    printer.outcome(settings, columns(Object.entries(settings.names)).join("\n"));
  });
}
