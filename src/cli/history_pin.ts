import type { Command } from "commander";
import { withRunNumbers } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

export function addHistoryPin(parent: Command): void {
  const command = parent.command("pin").description(
    "keep runs for good, and offer them as --baseline pinned",
  );

  withRunNumbers(command).action(async (runs, flags) => {
    const { historyPin } = await import("../lab/history_pin.ts");

    const printer = new Printer(flags);
    printer.outcome(historyPin(runs, printer.listeners), `Run ${runs.join(", ")} pinned.`);
  });
}
