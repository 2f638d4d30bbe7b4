import process from "node:process";
import type { ReportOptions } from "../../lab/output/reports.ts";
import { renderTerminal } from "../../report/text/terminal.ts";
import type { Run } from "../../result/result.ts";
import type { Flags, Invocation } from "./command.ts";
import { EXIT } from "./exit.ts";
import { Printer } from "./output.ts";

const EXIT_FOR = { pass: EXIT.passed, fail: EXIT.failed, error: EXIT.rig, skip: EXIT.rig };

/** The options by which a function prints its run, writes its reports and enters the history, as a command does. */
export function reportOptions(
  printer: Printer,
  { out }: Pick<ReportOptions, "out">,
  commandLine: string[],
): ReportOptions {
  return {
    ...printer.listeners,
    out: out ?? true,
    commandLine,
    onRun: (run) => printer.say(renderTerminal(run, printer.screen)),
  };
}

/**
 * Runs a command that ends in a run, and gives its exit code.
 *
 * @param work is given the flags, with what makes the function print and write.
 */
export async function printRun<F extends Flags<ReportOptions>>(
  flags: F,
  { args }: Invocation,
  work: (options: F & ReportOptions, printer: Printer) => Promise<Run>,
): Promise<number> {
  const printer = new Printer(flags);
  try {
    const run = await work({ ...flags, ...reportOptions(printer, flags, args) }, printer);
    printer.sayWritten();
    if (flags.json) process.stdout.write(`${JSON.stringify(run)}\n`);
    return EXIT_FOR[run.verdict];
  } finally {
    // A golden trace may have been written before the reports failed.
    printer.sayWritten();
  }
}
