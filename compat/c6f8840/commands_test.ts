// Runs the program in commands/: each list that it exports is one test, in a workspace of its own.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { test } from "../../testing/needs.ts";
import { assertUse } from "../use.ts";
import { argumentsOf, Workspace } from "../workspace.ts";
import released from "./expected/flags.json" with { type: "json" };
import * as liveUses from "./live_uses.ts";

const PROGRAM = new URL("./commands/", import.meta.url);

const lists = [];
for (const file of readdirSync(PROGRAM)) {
  lists.push(...Object.entries(await import(new URL(file, PROGRAM).href)));
}

/** All the arguments that the program gives to one command. */
function argumentsTo(command) {
  const uses = [...lists.map(([, list]) => list), ...Object.values(liveUses)].flat();
  const lines = uses.map(({ line }) => line).filter((line) => line.startsWith(`${command} `));
  return lines.flatMap(argumentsOf);
}

Deno.test("the program for c6f8840 uses each of its commands and flags", () => {
  for (const { command, flags } of released) {
    const used = argumentsTo(command);
    const unused = flags.filter((flag) => !used.includes(argumentsOf(flag)[0]));

    assert.deepEqual(unused, [], command);
  }
});

test("each command of c6f8840 still accepts each of its flags (slow)", async () => {
  const workspace = new Workspace("c6f8840");

  // The first flag that is not known is the one that is refused, and nothing is run.
  for (const { command, flags } of released) {
    const running = workspace.start(`${command} ${flags.join(" ")} --no-such-flag`);

    assert.equal(await running.ended, 2, command);
    assert.match(running.stderr, /--no-such-flag/, `${command}: ${running.stderr}`);
  }
});

for (const [name, uses] of lists) {
  const words = name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

  test(`a script for c6f8840 ${words} (slow)`, async () => {
    const workspace = new Workspace("c6f8840");
    for (const use of uses) await assertUse(workspace, use);
  });
}
