import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { TemplateLinks } from "../lab/template_link.ts";
import { filled, withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

const WORDS = {
  created: "made from",
  linked: "linked to",
  relinked: "linked anew to",
  unchanged: "was already linked to",
};

function describe(
  { project, template, outcome, backup }: TemplateLinks["projects"][number],
): string {
  const kept = backup ? `; the former link is kept as ${backup}` : "";
  return plainText(`${project}: ${WORDS[outcome]} ${template}${kept}`);
}

export function addTemplateLink(parent: Command): void {
  const command = parent.command("link")
    .description("link projects to a template; what differs now counts as overridden")
    .argument("<template>")
    .argument("<project...>")
    .option("--base <file>", "the older template that the projects were made from", filled)
    .option("--create", "make the projects from the template");

  withJson(command).action(async (template, projects, flags) => {
    const { templateLink } = await import("../lab/template_link.ts");

    const links = templateLink(template, projects, flags);
    new Printer(flags).outcome(links, links.projects.map(describe).join("\n"));
  });
}
