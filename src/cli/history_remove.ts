import type { Command } from "commander";
import { withRunNumbers } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

export function addHistoryRemove(parent: Command): void {
  const command = parent.command("remove").description(
    "take runs out of the history; their reports stay",
  );

  withRunNumbers(command).action(async (runs, flags) => {
    const { historyRemove } = await import("../lab/history_remove.ts");

    const text = `Run ${runs.join(", ")} removed from the history; the reports stay.`;
    new Printer(flags).outcome(historyRemove(runs), text);
  });
}
