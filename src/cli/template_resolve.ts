import type { Command } from "commander";
import { filled, withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

export function addTemplateResolve(parent: Command): void {
  const command = parent.command("resolve")
    .description("show each widget with its defaults, and where each value came from")
    .argument("<project>")
    .option("--global <file>", "the defaults for all projects", filled)
    .option("--widget <id>", "only this widget", filled);

  withJson(command).action(async (project, flags) => {
    const { templateResolve } = await import("../lab/template_resolve.ts");
    const { renderWidget } = await import("../report/text/widgets.ts");

    const resolved = templateResolve(project, flags);
    new Printer(flags).outcome(resolved, resolved.widgets.map(renderWidget).join("\n\n"));
  });
}
