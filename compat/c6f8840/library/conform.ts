// Golden files, as a program for c6f8840 uses them.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { conform, type ConformOptions, type Run } from "../../../src/mod.ts";
import { assertSubset } from "../../subset.ts";

function subjectIn(folder: string, delaySeconds: number): string {
  return `sh "${join(folder, "subject.sh")}" ${delaySeconds}`;
}

export async function holdsTheReference(folder: string): Promise<void> {
  const run: Run = await conform([join(folder, "silence.json")]);

  assertSubset(run.results, [{ check: "conform.debounce", status: "pass" }]);
}

export async function asksASubject(folder: string): Promise<void> {
  const options: ConformOptions = { subject: subjectIn(folder, 0) };

  const run = await conform([join(folder, "silence.json")], options);

  assert.equal(run.verdict, "pass");
  assertSubset(JSON.parse(readFileSync(join(folder, "question.json"), "utf8")), {
    kind: "debounce",
    version: 1,
    name: "untouched",
    input: { debounceMs: 25, invert: false, initialLevel: 1, endMs: 50, changes: [] },
  });
}

export async function givesUpOnASlowSubject(folder: string): Promise<void> {
  const options: ConformOptions = { subject: subjectIn(folder, 0.3), timeoutMs: 50 };

  const run = await conform([join(folder, "silence.json")], options);

  assert.equal(run.verdict, "fail");
}
