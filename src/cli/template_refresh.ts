import type { Command } from "commander";
import type { ProjectStanding } from "../lab/output/standings.ts";
import type { TemplateRefreshOptions } from "../lab/template_refresh.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { withChoices } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

type RefreshFlags = Flags<TemplateRefreshOptions> & { interactive?: boolean };

async function run(paths: string[], { interactive, ...flags }: RefreshFlags): Promise<number> {
  const { templateRefresh } = await import("../lab/template_refresh.ts");
  const { refreshDiffs } = await import("../report/text/template_diffs.ts");
  const { exitForProjects, renderDiffs } = await import("./terminal/project_output.ts");
  const { withQuestions } = await import("./terminal/questions.ts");

  const printer = new Printer(flags);
  const refreshed = await withQuestions(
    interactive,
    (ask) => templateRefresh(paths, { ...flags, ...printer.listeners, ask }),
  );

  const { projects, dryRun } = refreshed;
  printer.outcome(refreshed, renderDiffs(refreshDiffs(projects, dryRun), printer));
  return exitForProjects<ProjectStanding>(projects, ({ conflicts }) => conflicts.length > 0);
}

export function addTemplateRefresh(parent: Command, { finish }: Invocation): void {
  const command = parent.command("refresh")
    .description("take the template's changes, and keep a backup")
    .argument("<project-or-folder...>")
    .option("--dry-run", "show what would change, and write nothing");

  withChoices(command).action(async (paths, flags) => finish(await run(paths, flags)));
}
