// Each file that c6f8840 wrote, or that its users typed, opens whole.

import assert from "node:assert/strict";
import {
  CHECKS,
  conform,
  loadGroove,
  loadProfile,
  openRig,
  runSuite,
  writeReports,
} from "../../src/mod.ts";
import { test } from "../../testing/needs.ts";
import { assertResults, resultsById } from "../results.ts";
import { assertSubset } from "../subset.ts";
import { assertUse } from "../use.ts";
import { Workspace } from "../workspace.ts";

const workspace = new Workspace("c6f8840");

/** What c6f8840 gave for some stored files. */
function expected(name) {
  const text = Deno.readTextFileSync(new URL(`./expected/${name}.json`, import.meta.url));
  return JSON.parse(workspace.filledIn(text));
}

function storedRun(name) {
  return JSON.parse(workspace.read(`results/${name}/result.json`));
}

/** A value as the result file has it. */
function asJson(value) {
  return JSON.parse(JSON.stringify(value));
}

async function runOn(profile, rigName, options) {
  const rig = await openRig(profile, rigName);

  try {
    return await runSuite({ profile, rig }, options);
  } finally {
    await rig.close();
  }
}

for (const [file, profile] of Object.entries(expected("profiles"))) {
  Deno.test(`the profile ${file} of c6f8840 opens whole`, () => {
    assertSubset(asJson(loadProfile(workspace.path(file))), profile);
  });
}

Deno.test("each Mackie name of c6f8840 is the same message", () => {
  const { midi } = loadProfile(workspace.path("profiles/mackie.yaml"));
  const messages = midi.startup.map(({ kind, channel, number }) => `${kind} ${channel} ${number}`);

  assert.deepEqual(messages, Object.values(expected("mackie")));
});

Deno.test("each check and limit of c6f8840 can still be given a budget", async () => {
  const profile = loadProfile(workspace.path("profiles/budgets.yaml"));

  for (const [id, limits] of Object.entries(expected("limits"))) {
    const check = CHECKS.find((each) => each.id === id) ?? assert.fail(`${id} is gone`);
    assert.deepEqual(limits.filter((name) => !check.budget?.[name]), [], `limits of ${id}`);
    assert.deepEqual(Object.keys(profile.budgets[id]), limits);
  }

  const run = await runOn(profile, "model", { only: ["boot.quiet"] });
  assert.equal(run.verdict, "pass");
});

test("a scenario of c6f8840 with every verb is played (slow)", async () => {
  const profile = loadProfile(workspace.path("profiles/desk.yaml"));

  assertResults(await runOn(profile, "model", { only: ["scenario"] }), {
    "scenario.steps Every verb": {
      status: "pass",
      measurements: { steps: 18, expectations: 8, unmet: 0 },
    },
  });
});

Deno.test("a golden trace of c6f8840 opens whole, and its firmware still meets it", async () => {
  const profile = loadProfile(workspace.path("profiles/rehearsal.yaml"));
  const { events } = JSON.parse(workspace.read("scenarios/intro.golden.json"));
  assertSubset(profile.scenarios[0].golden, { toleranceMs: 2, events });

  assertResults(await runOn(profile, "ci", { only: ["scenario"] }), {
    "scenario.steps Intro": { status: "pass", measurements: { steps: 9, expectations: 4 } },
    "scenario.golden Intro": { status: "pass", measurements: { events: 5, differences: 0 } },
  });
});

Deno.test("a golden file of each kind of c6f8840 has all its values compared", async () => {
  const { results } = await conform([workspace.path("golden")]);

  assertSubset(results, expected("golden"));
});

Deno.test("the grooves of c6f8840 open whole, by file or by name", () => {
  for (const [name, groove] of Object.entries(expected("grooves"))) {
    assertSubset(loadGroove(name, { folder: workspace.folder }), groove);
  }
});

Deno.test("results of c6f8840 are read whole, with their charts and evidence", async () => {
  const faulty = storedRun("faulty");
  const groove = storedRun("groove");

  await assertUse(workspace, {
    line: "merge results/faulty results/groove/result.json --out merged --json",
    code: 1,
    prints: { verdict: "fail", seed: 7, devices: [...faulty.devices, ...groove.devices] },
    results: { ...resultsById(faulty), ...resultsById(groove) },
  });
});

Deno.test("a failure of c6f8840 can be reported again, with its trace", async () => {
  const { html, vcd } = await writeReports(storedRun("faulty"), workspace.path("again"));

  assert.match(Deno.readTextFileSync(html), /one release with 6\.2 ms of bounce/);
  assert.equal(vcd.length, 1);
  assert.match(Deno.readTextFileSync(vcd[0]), /\$var .* drums/);
});

Deno.test("the shards of c6f8840 make a whole run, in the order of their jobs", async () => {
  const [boot, light] = storedRun("shard-1").results;
  const [button] = storedRun("shard-2").results;

  await assertUse(workspace, {
    line: "merge results/shard-2 results/shard-1 --out whole --json",
    prints: { verdict: "pass", results: [boot, button, light] },
  });
});

test("a shard of c6f8840 alone is not a whole run (slow)", async () => {
  await assertUse(workspace, {
    line: "merge results/shard-1 --out half --json",
    code: 3,
    results: { "shard.missing": { status: "error" } },
  });
});

Deno.test("a template link of c6f8840 keeps its template, its time and its base", async () => {
  const link = JSON.parse(workspace.read("songs/opener.jsonc.link"));

  await assertUse(workspace, {
    line: "template status songs --json",
    prints: {
      projects: [{
        template: "songs/master.jsonc",
        takenAt: link.takenAt,
        overrides: [{ path: "/pages/main/defaults" }, { path: "/mixer/drums", project: -2 }],
        changes: [
          { path: "/pages/main/widgets/reverb/label", base: "Reverb", template: "Hall" },
          { path: "/mixer/master", base: -3, template: -6 },
          { path: "/mixer/bass", base: 0, template: 2 },
        ],
        conflicts: [{ path: "/mixer/drums", base: 0, template: 1, project: -2 }],
      }],
    },
  });
});

Deno.test("global defaults of c6f8840 all reach their widgets", async () => {
  const overridden = [{ value: "grey" }, { scope: "global", type: "button", value: "white" }];

  await assertUse(workspace, {
    line: "template resolve songs/opener.jsonc --global songs/defaults.json --json",
    prints: {
      widgets: [
        {
          values: { color: "green", size: { width: 2, height: 3 } },
          origins: { "/color": { overrides: overridden } },
        },
        { values: { range: [0, 100] } },
      ],
    },
  });
});

Deno.test("a capture of c6f8840 keeps its ports, its times and its stall", async () => {
  await assertUse(workspace, {
    line: "analyze captures/night.cbor --out night --json",
    code: 1,
    results: {
      "capture.double-trigger CC 20 on channel 1 (Pedal)": {
        status: "fail",
        measurements: { count: 1, atMs: 1506, message: 79 },
      },
      "capture.clock-drift Clock": { measurements: { bpm: 120 } },
      "capture.clock-jitter Clock": { status: "pass", measurements: { count: 264, max: 0.555 } },
      "capture.feedback-loop": { status: "pass", measurements: { controls: 4 } },
    },
    // This one fires twice within the stall, which excuses it.
    leavesOut: ["capture.double-trigger CC 21 on channel 1 (Pedal)"],
  });
});

test("a capture of c6f8840 keeps which port was the host's (slow)", async () => {
  await assertUse(workspace, {
    line: "scenario captures/night.cbor --profile pedal.jsonc --out night.yaml",
    files: { "night.yaml": /press: drums[^]*send: B0 14 7F[^]*to: 78\.7[^]*send: B0 14 00/ },
  });
});

test("a capture of c6f8840 keeps why it ended (slow)", async () => {
  await assertUse(workspace, {
    line: "analyze captures/cut.cbor --out cut --json",
    code: 1,
    says: /Pedal is gone/,
    results: { "capture.dropout": { status: "fail", measurements: { atMs: 900 } } },
  });
});

Deno.test("the settings of c6f8840 keep their names", async () => {
  await assertUse(workspace, {
    line: "history names --json",
    prints: { names: { report: "show-{device}-{take}", capture: "night-{take}" } },
  });
});

Deno.test("a history of c6f8840 is listed whole, and its pinned run is a baseline", async () => {
  // The other tests have added runs to the history of theirs.
  const fresh = new Workspace("c6f8840");
  const runs = [2, 1].map((id) => JSON.parse(fresh.read(`home/history/${id}.json`)));

  await assertUse(fresh, { line: "history --json", prints: { runs } });
  await assertUse(fresh, {
    line: "compare pinned 1 --json",
    results: {
      "baseline.verdict": { status: "pass" },
      "baseline.mapping": { status: "pass" },
      "baseline.latency input.latency drums": { measurements: { count: 20, baselineP50: 1.073 } },
    },
  });
});
