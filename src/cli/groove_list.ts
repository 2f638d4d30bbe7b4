import type { Command } from "commander";
import { columns } from "../report/text/columns.ts";
import { withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(names: string[], flags: { json?: boolean }): Promise<void> {
  const { grooveList } = await import("../lab/groove_list.ts");
  const { renderSteps } = await import("../report/text/groove_steps.ts");

  const printer = new Printer(flags);
  const list = grooveList(names, printer.listeners);

  if (names.length) return printer.outcome(list, list.grooves.map(renderSteps).join("\n\n"));
  const rows = list.grooves.map(({ name, grid, about }) => [name!, grid!, about ?? ""]);
  printer.outcome(list, columns(rows).join("\n"));
}

export function addGrooveList(parent: Command): void {
  const command = parent.command("list")
    .description("list the named grooves, or show the steps of some")
    .argument("[name-or-file...]");

  withJson(command).action(run);
}
