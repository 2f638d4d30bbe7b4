import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { parseMidi } from "midi-file";
import type { Running } from "../testing/live.ts";
import { assertResults, resultsById } from "./results.ts";
import { assertSubset } from "./subset.ts";
import type { Workspace } from "./workspace.ts";

/** A command that asks one question more than it did would otherwise never end. */
const PATIENCE_MS = 60_000;

/** One use of the command, and what must come of it. */
export interface Use {
  /** What is typed after `linecheck`. */
  line: string;
  /** What is typed once it runs. */
  input?: string;
  /** The exit code, 0 by default. */
  code?: number;
  /** What standard output must have in it. */
  says?: RegExp;
  /** A subset of what `--json` prints. */
  prints?: object;
  /** Subsets of the results of the run that it prints, by check and control. */
  results?: Record<string, object>;
  /** Results that the run must not have. */
  leavesOut?: string[];
  /** Files that must be there afterwards, each with something that it has in it. */
  files?: Record<string, RegExp>;
  /** Files that must not be there. */
  noFiles?: string[];
  /** The notes of MIDI files afterwards, track after track, each as `tick:velocity`. */
  notes?: Record<string, string>;
}

function notesIn(file: string): string {
  const notes = [];

  for (const track of parseMidi(readFileSync(file)).tracks) {
    let tick = 0;
    for (const event of track) {
      tick += event.deltaTime;
      if (event.type === "noteOn") notes.push(`${tick}:${event.velocity}`);
    }
  }

  return notes.join(" ");
}

function assertOutput({ says, prints, results, leavesOut = [] }: Use, stdout: string): void {
  if (says) assert.match(stdout, says);
  if (prints) assertSubset(JSON.parse(stdout), prints);
  if (results) assertResults(JSON.parse(stdout), results);
  for (const id of leavesOut) assert.equal(resultsById(JSON.parse(stdout))[id], undefined);
}

function assertFiles({ files = {}, noFiles = [], notes = {} }: Use, workspace: Workspace): void {
  for (const [file, content] of Object.entries(files)) assert.match(workspace.read(file), content);
  for (const file of noFiles) assert.ok(!existsSync(workspace.path(file)), `${file} is there`);
  for (const [file, expected] of Object.entries(notes)) {
    assert.equal(notesIn(workspace.path(file)), expected);
  }
}

/** Waits for a command to end, and asserts that it did what its use says. */
export async function assertOutcome(
  workspace: Workspace,
  use: Use,
  running: Running,
): Promise<void> {
  const giveUp = setTimeout(() => running.signal("SIGKILL"), PATIENCE_MS);
  const code = await running.ended;
  clearTimeout(giveUp);

  try {
    assert.equal(code, use.code ?? 0, `it exited with ${code}`);
    assertOutput(use, running.stdout);
    assertFiles(use, workspace);
  } catch (cause) {
    throw new Error(`linecheck ${use.line}\n${running.stderr}`, { cause });
  }
}

/** Runs a command to its end, and asserts that it did what its use says. */
export async function assertUse(
  workspace: Workspace,
  use: Use,
  env: Record<string, string> = {},
): Promise<void> {
  const running = workspace.start(use.line, env);
  if (use.input) await running.type(use.input);

  await assertOutcome(workspace, use, running);
}
