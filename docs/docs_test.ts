// The documents against the product: their examples run, and their tables are whole.

import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "yaml";
import { firmwarePath } from "../firmware/catalogue.ts";
import { CHECKS, loadProfile } from "../src/mod.ts";
import { examine } from "../testing/devices.ts";
import { execute, ROOT, tempFile } from "../testing/files.ts";
import { LINECHECK } from "../testing/live.ts";
import { test } from "../testing/needs.ts";

const read = (name) => Deno.readTextFileSync(join(ROOT, name));
const blocks = (name, language) =>
  [...read(name).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))].map(([, code]) =>
    code
  );

/** A profile in a folder of its own, with the sound pedal beside it as pedal.hex. */
function withPedal(name, text) {
  const file = tempFile(name, text);
  Deno.copyFileSync(firmwarePath("pedal/images/sound.hex"), join(dirname(file), "pedal.hex"));
  return file;
}

Deno.test("the example profiles describe the example pedal", async () => {
  for (
    const text of [blocks("README.md", "json")[0], blocks("docs/getting-started.md", "yaml")[0]]
  ) {
    const run = await examine(loadProfile(withPedal("pedal", text)), {
      only: ["button.mapping", "pot.range", "feedback.mapping"],
    });
    assert.equal(run.verdict, "pass");
  }
});

test("the library's examples run (slow)", async () => {
  const cwd = dirname(withPedal("pedal.jsonc", blocks("README.md", "json")[0]));
  const examples = blocks("docs/library.md", "js");
  assert.equal(examples.length, 4);
  for (const code of examples) {
    Deno.writeTextFileSync(
      join(cwd, "example.js"),
      code.replace('"linecheck"', JSON.stringify(import.meta.resolve("../src/mod.ts"))),
    );
    const verb = code.includes("registerTests") ? "test" : "run";
    const { code: exit, stdout, stderr } = await execute(Deno.execPath(), [
      verb,
      "-A",
      "--no-check",
      "-c",
      join(ROOT, "deno.json"),
      "example.js",
    ], cwd);
    assert.equal(exit, 0, stdout + stderr);
    assert.match(stdout, /^ok \| [1-9]|^pass (reports|button-d2 )/m);
  }
});

Deno.test("the example workflow's command writes the summary that it shows", async () => {
  const { steps } = parse(read("docs/examples/firmware-ci.yml")).jobs.linecheck;
  const [, ...args] = steps.find(({ name }) => name === "Check it").run.split(" ");
  const cwd = dirname(withPedal("pedal.yaml", blocks("docs/getting-started.md", "yaml")[0]));
  assert.equal(
    (await execute(Deno.execPath(), [
      "run",
      "-A",
      join(ROOT, "src/main.ts"),
      ...args,
      "--only",
      "boot",
    ], cwd)).code,
    0,
  );
  assert.ok(
    existsSync(join(cwd, steps.find(({ name }) => name === "Show the summary").run.split(" ")[1])),
  );
});

Deno.test("the page of checks has every check, and every limit with its default", () => {
  const page = read("docs/checks.md");
  for (const { id, budget = {} } of CHECKS) {
    assert.match(page, new RegExp(`^### .*\`${id}\``, "m"));
    for (const [name, limit] of Object.entries(budget)) {
      assert.match(
        page,
        new RegExp(`\\| \`${name}\` +\\| ${limit.default ?? "(none|the line's)"} `),
        `${id} ${name}`,
      );
    }
  }
});

Deno.test("every link leads to a file", () => {
  const pages = [
    "README.md",
    ...readdirSync(join(ROOT, "docs")).filter((name) => name.endsWith(".md")).map((name) =>
      `docs/${name}`
    ),
  ];
  for (const page of pages) {
    for (const [, target] of read(page).matchAll(/\]\((?!https:)([^)#]+)/g)) {
      assert.ok(existsSync(join(ROOT, dirname(page), target)), `${page}: ${target}`);
    }
  }
});

test("the fleet's workflow checks in shards and merges them (slow)", async () => {
  const { shard, sheet } = parse(read("docs/examples/fleet-ci.yml")).jobs;
  const cwd = dirname(withPedal("rig/pedal.yaml", blocks("docs/getting-started.md", "yaml")[0]));
  const run = async ({ steps }, number, more = "") => {
    const line = steps.find(({ name }) => name).run.replace("npx linecheck", LINECHECK.join(" "))
      .replaceAll("${{ matrix.shard }}", number);
    return (await execute("sh", ["-c", line + more], dirname(cwd))).code;
  };
  for (const number of shard.strategy.matrix.shard) {
    assert.equal(await run(shard, number, " --only boot,button.mapping"), 0);
  }
  assert.equal(await run(sheet), 0);
});
