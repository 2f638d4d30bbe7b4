import type { Command } from "commander";
import type { PageOptions } from "../lab/output/listeners.ts";
import type { Drift } from "../looper/drift.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { withPage } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(
  master: string,
  paths: string[],
  { check, ...flags }: Flags<PageOptions> & { check?: boolean },
): Promise<number> {
  const { templateDrift } = await import("../lab/template_drift.ts");
  const { renderDrift } = await import("../report/text/drift.ts");
  const { exitForProjects } = await import("./terminal/project_output.ts");

  const printer = new Printer(flags);
  const drift = templateDrift(master, paths, { ...flags, ...printer.listeners });

  printer.outcome(drift, renderDrift(master, drift.projects, printer.screen));
  return exitForProjects<Drift>(drift.projects, ({ differs }) => check === true && differs);
}

export function addTemplateDrift(parent: Command, { finish }: Invocation): void {
  const command = parent.command("drift")
    .description("say which Loopy Pro songs differ from their master, and in what")
    .argument("<master>", "a .lpproj file or folder")
    .argument("<project-or-folder...>")
    .option("--check", "exit with 1 if any differs");

  withPage(command).action(async (master, paths, flags) => finish(await run(master, paths, flags)));
}
