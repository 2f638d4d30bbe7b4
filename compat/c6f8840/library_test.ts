// Runs the program in library/: each function that it exports is one test.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import * as linecheck from "../../src/mod.ts";
import { Workspace } from "../workspace.ts";
import released from "./expected/exports.json" with { type: "json" };

const PROGRAM = new URL("./library/", import.meta.url);
const { folder } = new Workspace("c6f8840");

/** The names that a file imports from the library. The linter sees to it that they are used. */
function importsOf(file) {
  const source = Deno.readTextFileSync(new URL(file, PROGRAM));
  const [, names] = source.match(/\{([^{}]*)\} from "[./]+src\/mod\.ts"/);
  return names.match(/\w+/g);
}

Deno.test("all that c6f8840 exported is still exported", () => {
  const source = Deno.readTextFileSync(new URL("../../src/mod.ts", import.meta.url));
  const words = new Set(source.match(/\w+/g));

  assert.deepEqual(released.values.filter((name) => !(name in linecheck)), []);
  assert.deepEqual(released.types.filter((name) => !words.has(name)), []);
});

Deno.test("the program for c6f8840 uses all that it exported", () => {
  const used = new Set(readdirSync(PROGRAM).flatMap(importsOf));

  assert.deepEqual([...released.values, ...released.types].filter((name) => !used.has(name)), []);
});

for (const file of readdirSync(PROGRAM)) {
  const part = await import(new URL(file, PROGRAM).href);

  for (const [name, run] of Object.entries(part)) {
    const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    Deno.test(`a program for c6f8840 ${words}`, () => run(folder));
  }
}
