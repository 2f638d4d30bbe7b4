import type { Command } from "commander";
import type { PageOptions } from "../lab/output/listeners.ts";
import type { ProjectStanding } from "../lab/output/standings.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { withPage } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(
  paths: string[],
  { check, ...flags }: Flags<PageOptions> & { check?: boolean },
): Promise<number> {
  const { templateStatus } = await import("../lab/template_status.ts");
  const { statusDiffs } = await import("../report/text/template_diffs.ts");
  const { exitForProjects, renderDiffs } = await import("./terminal/project_output.ts");

  const printer = new Printer(flags);
  const status = await templateStatus(paths, { ...flags, ...printer.listeners });

  printer.outcome(status, renderDiffs(statusDiffs(status.projects), printer));
  return exitForProjects<ProjectStanding>(
    status.projects,
    ({ behind }) => check === true && behind > 0,
  );
}

export function addTemplateStatus(parent: Command, { finish }: Invocation): void {
  const command = parent.command("status")
    .description("say how far behind projects are, and what they override")
    .argument("[project-or-folder...]", "", ["."])
    .option("--check", "exit with 1 if any is behind");

  withPage(command).action(async (paths, flags) => finish(await run(paths, flags)));
}
