import type { Command } from "commander";
import { columns } from "../report/text/columns.ts";
import { stepsOf } from "../template/tree.ts";
import { withJson } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

async function run(file: string, flags: { json?: boolean }): Promise<void> {
  const { profile } = await import("../lab/profile.ts");
  const { brief } = await import("../report/text/diff.ts");

  const view = profile(file);
  const rows = Object.entries(view.origins).map(([pointer, { value, file, line, isDefault }]) => [
    stepsOf(pointer).join("."),
    brief(value, 40),
    `${file}:${line}${isDefault ? " (defaults)" : ""}`,
  ]);
  new Printer(flags).outcome(view, columns(rows).join("\n"));
}

export function addProfile(parent: Command): void {
  const command = parent.command("profile")
    .description("show a profile with all that it inherits, and where each value came from")
    .argument("<profile>");

  withJson(command).action(run);
}
