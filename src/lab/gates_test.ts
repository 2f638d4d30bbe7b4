// No verdict is given on next to nothing without saying so.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { named, resultOf } from "../../testing/devices.ts";
import { commandIn, tempFile, tempFolder } from "../../testing/files.ts";
import { userFolder } from "../../testing/user_folder.ts";
import { check, compare, merge, writeReports } from "../mod.ts";
import { renderTerminal } from "../report/text/terminal.ts";

const folder = userFolder();
const [pedal, other] = ["pedal.json", "other.json"].map((name) => join(folder, name));

const run = (options, files = [pedal]) => check(files, { rig: "model", ...options });
const stored = (result) => tempFile("result.json", JSON.stringify(result));
const lastLine = (result) =>
  renderTerminal(result, { columns: 200, hasColor: false }).split("\n").at(-1);

const boot = await run({ only: ["boot"] });
const bootAndMapping = await run({ only: ["boot", "button.mapping"] });

/** A run in which some results have another status. */
function withStatus(result, status, family = "") {
  const results = result.results.map((each) =>
    each.check.startsWith(family) ? { ...each, status } : each
  );
  return { ...result, results };
}

Deno.test("a baseline in which nothing was measured is not comparable", async () => {
  for (const status of ["skip", "error"]) {
    const checked = await run({ only: ["boot"], baseline: stored(withStatus(boot, status)) });
    assert.equal(checked.verdict, "error");
    assert.match(
      resultOf(checked, "baseline.comparable").message,
      /not comparable: the baseline measured nothing/,
    );
  }

  const { code } = await commandIn(folder)(
    `compare ${stored(withStatus(boot, "skip"))} ${stored(boot)}`,
  );
  assert.equal(code, 3);
});

Deno.test("nor is a run that measured nothing of what the baseline did", async () => {
  assert.equal((await compare(stored(boot), stored(withStatus(boot, "skip")))).verdict, "error");
  assert.equal((await compare(stored(boot), stored(boot))).verdict, "pass");
});

Deno.test("nor one that was cut short, on either side", async () => {
  const stopping = new AbortController();
  const cut = await run({
    only: ["boot", "button.mapping"],
    signal: stopping.signal,
    onResult: () => stopping.abort(),
  });
  const { isCutShort: _, ...asReleased } = cut;

  for (const file of [stored(cut), stored(asReleased)]) {
    assert.equal((await compare(file, stored(bootAndMapping))).verdict, "error");
    assert.equal((await compare(stored(bootAndMapping), file)).verdict, "error");
  }
});

Deno.test("a check that the baseline lacked or skipped is new, and is no regression even if it fails", async () => {
  for (const baseline of [boot, withStatus(bootAndMapping, "skip", "button")].map(stored)) {
    const passing = await compare(baseline, stored(bootAndMapping));
    assert.equal(passing.verdict, "pass");
    assert.match(
      resultOf(passing, "baseline.new").message,
      /new since the baseline: button.mapping drums/,
    );
    assert.match(lastLine(passing), /1 result not in the baseline/);

    const failing = await compare(baseline, stored(withStatus(bootAndMapping, "fail", "button")));
    assert.deepEqual(named(failing, "fail", "error"), []);
    assert.match(
      resultOf(failing, "baseline.verdict", "button.mapping drums").message,
      /it is new, and fails/,
    );
  }

  const regressed = await compare(
    stored(bootAndMapping),
    stored(withStatus(bootAndMapping, "fail", "button")),
  );
  assert.equal(regressed.verdict, "fail");
});

Deno.test("the verdict's own line says that only a part ran, in every report", async () => {
  const part = await run({ only: ["boot"] }, [pedal, other]);
  assert.match(lastLine(part), /^PARTIAL GO \(only a part ran: \d+ checks left out\)$/);
  assert.match(lastLine(boot), /^PASS pedal: 1 passed; only a part ran: \d+ checks left out/);

  for (const result of [part, boot]) {
    const { markdown, html } = await writeReports(result, tempFolder());
    assert.match(readFileSync(markdown, "utf8").split("\n")[0], /PASS.*only a part ran/);
    assert.match(/<h1>.*?<\/h1>/.exec(readFileSync(html, "utf8"))[0], /only a part ran/);
  }
});

Deno.test("a shard says so too, and parts that add up to the whole are the whole", async () => {
  const rest = await run({ only: boot.devices[0].leftOut }, [pedal]);
  const whole = await merge([boot, rest].map(stored));
  assert.doesNotMatch(lastLine(whole), /only a part/);
  assert.equal(lastLine(await merge([whole, await run({}, [other])].map(stored))), "GO");

  assert.match(
    lastLine(await run({ only: ["boot", "idle"], shard: "2/2" })),
    /only a part ran: shard 2 of 2/,
  );
});
