import type { Command } from "commander";
import type { TemplateMergeOptions } from "../lab/template_merge.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { EXIT } from "./terminal/exit.ts";
import { filled, withChoices } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

type MergeFlags = Flags<TemplateMergeOptions> & { interactive?: boolean };

async function run(
  base: string,
  template: string,
  project: string,
  { interactive, ...flags }: MergeFlags,
): Promise<number> {
  const { templateMerge } = await import("../lab/template_merge.ts");
  const { mergeDiff } = await import("../report/text/template_diffs.ts");
  const { renderDiffs } = await import("./terminal/project_output.ts");
  const { withQuestions } = await import("./terminal/questions.ts");

  const printer = new Printer(flags);
  const merged = await withQuestions(
    interactive,
    (ask) => templateMerge(base, template, project, { ...flags, ...printer.listeners, ask }),
  );

  printer.outcome(
    merged,
    renderDiffs([mergeDiff(merged, project, flags.out, merged.backup)], printer),
  );
  return merged.conflicts.length ? EXIT.failed : EXIT.passed;
}

export function addTemplateMerge(parent: Command, { finish }: Invocation): void {
  const command = parent.command("merge")
    .description("bring a template's changes into a project; writes nothing without --out")
    .argument("<base>", "the template as it was when the project last took it")
    .argument("<template>", "the template now")
    .argument("<project>")
    .option("--out <file>", "write the merged project", filled)
    .option("--patch <file>", "write the changes as a JSON Patch of the project", filled);

  withChoices(command).action(async (base, template, project, flags) =>
    finish(await run(base, template, project, flags))
  );
}
