import type { Command } from "commander";
import { withRunNumbers } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

export function addHistoryUnpin(parent: Command): void {
  const command = parent.command("unpin").description("let them go");

  withRunNumbers(command).action(async (runs, flags) => {
    const { historyUnpin } = await import("../lab/history_unpin.ts");

    new Printer(flags).outcome(historyUnpin(runs), `Run ${runs.join(", ")} unpinned.`);
  });
}
