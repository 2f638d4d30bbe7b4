// What a run's reports do to a folder that has been written to before.

import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pedalProfile } from "../../../firmware/catalogue.ts";
import { examine, SHORT_SERIES } from "../../../testing/devices.ts";
import { assertRefused, contentsOf, HOME, tempFolder } from "../../../testing/files.ts";
import { test } from "../../../testing/needs.ts";
import { userFolder } from "../../../testing/user_folder.ts";
import { runNamed } from "../../history/stored_runs.ts";
import { check, history, historyPin, merge, writeReports } from "../../mod.ts";

Deno.env.set("LINECHECK_HOME", HOME);

const QUICK = { rig: "model", only: ["boot"] };

function userAt(folder = userFolder()) {
  const at = (name) => join(folder, name);
  const out = at("out");
  return {
    at,
    out,
    run: (options) => check([at("pedal.json")], { ...QUICK, out, ...options }),
    holds: (text) => Object.values(contentsOf(out)).includes(text),
    result: () => contentsOf(out)["result.json"],
  };
}

Deno.test("a script can write to one folder again and again: the first and the last reports stay, and no more", async () => {
  const { out, run, holds, result } = userAt();
  const results = [];
  for (let seed = 1; seed <= 6; seed++) {
    await run({ seed });
    results.push(result());
  }

  assert.deepEqual(results.map(holds), [true, false, false, false, true, true]);
  assert.equal(readdirSync(out).length, 3 * 4);
});

Deno.test("the traces of earlier runs go aside too, however their names change", async () => {
  const out = tempFolder();
  const profile = { ...pedalProfile("first-draft"), budgets: SHORT_SERIES };
  const failed = await examine(profile, { only: ["pot.hysteresis"] });

  const traces = [];
  for (let turn = 0; turn < 5; turn++) {
    const [result] = failed.results;
    const evidence = { ...result.evidence, endUs: result.evidence.endUs + 1000 * turn };
    const { vcd } = await writeReports({
      ...failed,
      seed: turn,
      results: [{ ...result, evidence, control: `pot${turn}` }],
    }, out);
    traces.push(readFileSync(vcd[0], "latin1"));
  }

  const kept = Object.entries(contentsOf(out)).filter(([name]) => name.startsWith("trace-"));
  assert.deepEqual(kept.map(([, text]) => traces.indexOf(text)), [0, 3, 4]);
  assert.deepEqual(kept.map(([name]) => name.endsWith(".vcd")), [false, false, true]);
});

Deno.test("a baseline in the folder is kept for good, and a chain of runs each against the last stays small", async () => {
  const { out, run, holds, result } = userAt();
  await run({ seed: 1 });
  await run({ seed: 2 });
  const baseline = result();

  const warnings = [];
  for (let seed = 3; seed <= 8; seed++) {
    const { verdict } = await run({
      seed,
      baseline: out,
      onWarning: (text) => warnings.push(text),
    });
    assert.equal(verdict, "pass");
  }

  assert.ok(holds(baseline));
  assert.match(warnings[0], /takes the place of its own baseline/);
  assert.equal(readdirSync(out).length, 4 * 4);
});

Deno.test("a pinned run is still the baseline after later runs in its folder, though it is pinned a run late", async () => {
  for (const lateBy of [0, 1]) {
    const { run, holds, result } = userAt();
    const commandLine = ["check"];
    await run({ seed: 1 });
    const good = await run({ seed: 2, commandLine });
    const stored = result();

    if (lateBy) await run({ seed: 3 });
    historyPin([history().runs[0].id]);
    for (let seed = 4; seed <= 6; seed++) await run({ seed });

    assert.ok(holds(stored));
    assert.equal(runNamed("pinned").startedAt, good.startedAt);
  }
});

Deno.test("a run that is cut short goes beside a whole one, and takes the place of another that was cut short", async () => {
  const { out, run, result } = userAt();
  const cut = () => {
    const stopping = new AbortController();
    return run({
      only: ["boot", "button"],
      signal: stopping.signal,
      onResult: () => stopping.abort(),
    });
  };

  assert.equal((await cut()).isCutShort, true);
  assert.ok(JSON.parse(result()).isCutShort);

  await run();
  const whole = contentsOf(out);
  const { startedAt } = await cut();

  const { "cut-short/result.json": aside, ...others } = contentsOf(out);
  assert.equal(JSON.parse(aside).startedAt, startedAt);
  assert.deepEqual(
    Object.fromEntries(Object.entries(others).filter(([name]) => !name.startsWith("cut-short"))),
    whole,
  );
});

test("a learned profile that was edited outlasts any number of runs (slow)", async () => {
  const { at, out, holds } = userAt();
  const run = () => check([at("pedal.hex")], { only: ["boot"], out });
  await run();

  const edited = `# Named by me.\n${readFileSync(join(out, "learned.yaml"), "utf8")}`;
  writeFileSync(join(out, "learned.yaml"), edited);
  for (let turn = 0; turn < 3; turn++) await run();
  assert.ok(holds(edited));
});

Deno.test("a merge whose folder has been forgotten does not go over a shard", async () => {
  const { at, run } = userAt();
  for (const index of [1, 2]) {
    await run({ only: ["boot", "idle"], shard: `${index}/2`, out: at(`s${index}`) });
  }
  const before = contentsOf(at("s1"));

  await assertRefused(
    () => merge([at("s2")], { out: at("s1") }),
    undefined,
    /holds shard 1 of 2.*\n.*name after --out missing/,
  );
  assert.deepEqual(contentsOf(at("s1")), before);

  // A script may make each shard in one folder, copy it away, and merge into that folder.
  cpSync(at("s2"), at("work"), { recursive: true });
  assert.equal((await merge([at("s1"), at("s2")], { out: at("work") })).verdict, "pass");
});

Deno.test("the model's trace does not replace the firmware's golden trace, but may be a first one", async () => {
  const { at } = userAt();
  const update = (rig) =>
    check([at("pedal.json")], { rig, scenario: [at("steps.yaml")], update: true });
  const golden = () => readFileSync(at("steps.golden.json"), "utf8");

  await update("model");
  assert.match(golden(), /B0 14 7F/);

  const ofFirmware = golden().replace("B0 14 7F", "B0 14 40");
  writeFileSync(at("steps.golden.json"), ofFirmware);
  await assertRefused(() => update("model"), undefined, /replaced by the model's.*\n.*--rig ci/);
  assert.equal(golden(), ofFirmware);
});
