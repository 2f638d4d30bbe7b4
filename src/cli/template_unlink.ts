import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { TemplateUnlinks } from "../lab/template_unlink.ts";
import { withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

function describe({ project, backup }: TemplateUnlinks["projects"][number]): string {
  return plainText(`${project}: unlinked${backup ? `; the link is kept as ${backup}` : ""}`);
}

export function addTemplateUnlink(parent: Command): void {
  const command = parent.command("unlink")
    .description("end the link; the project stays as it is")
    .argument("<project-or-folder...>");

  withJson(command).action(async (paths, flags) => {
    const { templateUnlink } = await import("../lab/template_unlink.ts");

    const unlinks = templateUnlink(paths);
    new Printer(flags).outcome(unlinks, unlinks.projects.map(describe).join("\n"));
  });
}
