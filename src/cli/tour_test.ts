// The commands of the week before a tour, as a user runs them.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { commandIn, ROOT, tempFolder } from "../../testing/files.ts";
import { linecheck } from "../../testing/live.ts";
import { test } from "../../testing/needs.ts";

function workplace() {
  const folder = tempFolder();
  const build = (name) =>
    Deno.copyFileSync(firmwarePath(`pedal/images/${name}.hex`), join(folder, "pedal.hex"));
  build("sound");
  for (const name of ["left", "right"]) {
    Deno.writeTextFileSync(
      join(folder, `${name}.yaml`),
      "rigs: { ci: { kind: avr, firmware: pedal.hex } }\nnames: { report: '{device}-{take}' }\ncontrols:\n  drums: { kind: button, pin: 2, sends: { cc: 20 } }\n  bass: { kind: button, pin: 3, sends: { cc: 21 } }\nbudgets: { input.latency: { samples: 30 } }\n",
    );
  }
  return { folder, build, run: commandIn(folder) };
}

test("a .hex becomes a report with one command, whose mapping is said to be unchecked (slow)", async () => {
  const { folder, run } = workplace();
  const { code, json } = await run(
    "check pedal.hex --only button.mapping,pot.range --out report --json",
  );
  assert.deepEqual([code, json.results.map(({ status }) => status)], [0, [
    "skip",
    "skip",
    "skip",
    "pass",
  ]]);
  assert.match(
    Deno.readTextFileSync(join(folder, "report/report.html")),
    /was learned from the firmware, and so is unchecked/,
  );
  assert.equal((await run("check report/learned.yaml --only button.mapping")).code, 0);
  assert.match((await run("learn pedal.hex --out left.yaml")).stderr, /exists already/);
});

test("a pinned run is the baseline, a rerun takes the next name, and the history has the trend (slow)", async () => {
  const { folder, build, run } = workplace();
  const both = await Promise.all([1, 2].map(() => run("check left.yaml --only input")));
  assert.deepEqual(both.map(({ stdout }) => /left-\d/.exec(stdout)[0]).sort(), [
    "left-1",
    "left-2",
  ]);
  const listed = async () => (await run("history --device left --json")).json;
  const [{ id }] = (await listed()).runs;
  await run(`history pin ${id}`);
  build("slower");
  const { code, json } = await run("check left.yaml --only input --baseline pinned --json");
  assert.deepEqual([
    code,
    json.results.filter(({ status }) => status === "fail").map(({ check }) => check),
  ], [1, ["baseline.latency", "baseline.latency"]]);
  assert.deepEqual([
    (await run("compare reports/left-1 reports/left-3/result.json")).code,
    (await run("compare reports/left-1 reports/left-2")).code,
  ], [1, 0]);
  assert.equal((await commandIn(tempFolder())(`history rerun ${id}`)).code, 0);
  assert.ok(existsSync(join(folder, "reports/left-6")));
  assert.match((await run(`history remove ${id}`)).stderr, /is pinned/);
  await run(`history remove ${id - 1}`);
  assert.deepEqual(
    (await listed()).trends[0].runs.map(({ verdict, p99Ms }) => `${verdict} ${Math.round(p99Ms)}`),
    ["pass 1", "fail 3", "pass 3"],
  );
});

test("shards merge into the whole, on any number of threads; without one it is no-go (slow)", async () => {
  const { run } = workplace();
  const project =
    [...Deno.readDirSync(join(ROOT, "fixtures/projects"))].find(({ name }) => /master/i.test(name))
      .name;
  const line = `check left.yaml right.yaml ${
    join(ROOT, "fixtures/projects", project)
  } --only boot,button.mapping,button.repeat,button.chord,input,pot.range`;
  const whole = await run(`${line} --jobs 2 --json`);
  await Promise.all(
    [1, 2].map((index) => run(`${line} --jobs 1 --shard ${index}/2 --out s${index}`)),
  );
  const alone = await run(`${line} --jobs 1 --json`);
  assert.equal(alone.json.simulatedMs, whole.json.simulatedMs);
  const merged = await run("merge s2 s1 --json");
  assert.deepEqual([merged.code, merged.json.results], [0, whole.json.results]);
  assert.match(merged.stderr, /\nPARTIAL GO \(only a part ran: \d+ checks left out\)\n/);
  const [part, twice] = await Promise.all([run("merge s1"), run("merge s1 s1")]);
  assert.deepEqual([part.code, twice.code], [3, 2]);
  assert.match(part.stdout, /no result of shard 2 of 2[^]*NO-GO/);
});

test("--update writes a golden trace, which the next run is held against (slow)", async () => {
  const { folder, build, run } = workplace();
  Deno.writeTextFileSync(join(folder, "s.yaml"), "golden: s.json\nsteps: [{ tap: bass }]");
  assert.equal((await run("check left.yaml --scenario s.yaml")).code, 3);
  await run("check left.yaml --scenario s.yaml --update");
  assert.deepEqual(
    JSON.parse(Deno.readTextFileSync(join(folder, "s.json"))).events.map(({ midi }) => midi),
    ["B0 15 7F", "B0 15 00"],
  );
  build("wrong-number");
  assert.equal((await run("check left.yaml --scenario s.yaml")).code, 1);
});

test("--watch outlasts a broken build, and checks the next (slow)", async () => {
  const { folder, build } = workplace();
  await using watching = linecheck(["check", "left.yaml", "--only", "button.mapping", "--watch"], {
    cwd: folder,
  });
  await watching.says(/Watching/);
  Deno.writeTextFileSync(join(folder, "pedal.hex"), ":1000");
  await watching.says(/pedal\.hex:1/);
  build("wrong-number");
  await watching.says(/FAIL left[^]*Report/);
  assert.equal(await watching.stop("SIGINT"), 1);
});
