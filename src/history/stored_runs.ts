// Runs on the disk, by their path or by their place in the history.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { backupsOf, isRollingBackup } from "../files/backups.ts";
import { InputError } from "../files/input_error.ts";
import { keepBackup } from "../files/write_file.ts";
import { readRun } from "../result/read_run.ts";
import type { Run } from "../result/result.ts";
import type { StoredRun } from "../suite/merge_runs.ts";
import { type PastRun, pastRun, pastRuns } from "./history.ts";

function resultFileOf({ reports }: PastRun): string {
  return join(reports, "result.json");
}

/** A past run's result: where it was written, or the copy that was kept when a later one took its place. */
export function findResult(past: PastRun): StoredRun | undefined {
  const own = resultFileOf(past);
  for (const file of [own, ...backupsOf(own)]) {
    try {
      const run = readRun(file);
      if (run.startedAt === past.startedAt) return { file, run };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  }
  return undefined;
}

/** Sees to it that a past run's result outlasts later ones. Says whether it is still there. */
export function keepResult(past: PastRun): boolean {
  const found = findResult(past);
  if (found && isRollingBackup(found.file)) keepBackup(resultFileOf(past), found.file);
  return found !== undefined;
}

function newestPinned(device?: string): PastRun {
  const past = pastRuns().find(({ isPinned, devices }) =>
    isPinned && (!device || devices.some(({ name }) => name === device))
  );
  if (past) return past;

  throw new InputError({
    cause: `no run${device ? ` of ${device}` : ""} is pinned`,
    mend: "Pin a good one with linecheck history pin NUMBER.",
  });
}

/**
 * Reads a result file, its folder, a run's number in the history, or "pinned": the newest pinned run of a device.
 *
 * @throws {InputError}
 */
export function runNamed(name: string, device?: string): Run {
  if (existsSync(name) || !/^(\d+|pinned)$/.test(name)) return readRun(name);

  const past = name === "pinned" ? newestPinned(device) : pastRun(Number(name));
  const found = findResult(past);
  if (found) return found.run;

  // This names the cause if the result is missing or damaged.
  readRun(past.reports);
  throw new InputError({
    file: past.reports,
    cause: `a later run has replaced the reports of run ${past.id}`,
    mend: "Pin a run that is to be a baseline, or give it a folder of its own: leave --out out.",
  });
}
