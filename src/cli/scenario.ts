import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { ScenarioOptions } from "../lab/scenario.ts";
import { count } from "../maths/wording.ts";
import type { Flags } from "./terminal/command.ts";
import { filled, seconds, withJson, withRate } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(file: string, flags: Flags<ScenarioOptions>): Promise<void> {
  const { scenario } = await import("../lab/scenario.ts");

  const printer = new Printer(flags);
  const made = scenario(file, { ...flags, ...printer.listeners });

  const next = `linecheck check ${flags.profile} --scenario ${flags.out}`;
  printer.outcome(made, plainText(`${count(made.steps, "step")}. Run them with: ${next}`));
}

export function addScenario(parent: Command): void {
  const command = parent.command("scenario")
    .description("turn a capture or a log into a scenario")
    .argument("<file>")
    .requiredOption("--profile <file>", "the controller that sent it", filled)
    .requiredOption("--out <file>", "a new YAML file", filled)
    .option("--from <time>", "where to start, as in 95s or 1:35", seconds)
    .option("--to <time>", "where to stop", seconds);

  withJson(withRate(command)).action(run);
}
