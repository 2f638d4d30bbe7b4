import { mkdirSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { plainText, subjectOf } from "../report/digest.ts";
import { renderTerminal, type Screen } from "../report/terminal.ts";
import { inFolder, safeName, writeReports } from "../report/write_reports.ts";
import type { Run } from "../suite/result.ts";
import { EXIT } from "./exit.ts";

/** The flags of every command that ends in a run. */
export interface OutputFlags {
  json?: boolean;
  out?: string;
}

/** Where runs go without --out. */
export const DEFAULT_FOLDER = "reports";

export function screenOf(stream: { isTTY?: boolean; columns?: number }): Screen {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const hasColor = !NO_COLOR &&
    (Number(FORCE_COLOR) > 0 || (stream.isTTY === true && TERM !== "dumb"));
  return { columns: stream.columns || 120, hasColor };
}

/** A new folder under reports/, named for the device and the time. No two runs share one. */
function freshFolder(run: Run): string {
  const time = run.startedAt.slice(0, 19).replace(/\D/g, "").replace(/^.{8}/, "$&-");
  const name = join(DEFAULT_FOLDER, `${safeName(subjectOf(run)) || "run"}-${time}`);
  for (let take = 1;; take++) {
    const folder = take === 1 ? name : `${name}-${take}`;
    try {
      mkdirSync(folder);
      return folder;
    } catch (error) {
      if ((error as { code?: string }).code !== "EEXIST") throw error;
    }
  }
}

/** Prints a run, writes its reports, and gives the exit code. */
export async function deliver(run: Run, flags: OutputFlags): Promise<number> {
  const forPeople = flags.json ? process.stderr : process.stdout;
  forPeople.write(`${renderTerminal(run, screenOf(forPeople))}\n`);
  const { html } = await writeReports(
    run,
    flags.out ?? inFolder(DEFAULT_FOLDER, () => freshFolder(run)),
  );
  forPeople.write(`Report: ${plainText(html)}\n`);
  if (flags.json) process.stdout.write(`${JSON.stringify(run)}\n`);
  return { pass: EXIT.passed, fail: EXIT.failed, error: EXIT.rig, skip: EXIT.rig }[run.verdict];
}
