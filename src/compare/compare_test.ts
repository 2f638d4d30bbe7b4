import assert from "node:assert/strict";
import { pedalProfile } from "../../firmware/catalogue.ts";
import { examine, named, SHORT_SERIES } from "../../testing/devices.ts";
import { test } from "../../testing/needs.ts";
import { Random } from "../maths/random.ts";
import { adjusted, chanceOfRise, chanceOfTail } from "../maths/significance.ts";
import { openRig, runSuite } from "../mod.ts";
import { compareRuns } from "./compare.ts";

const only = ["input.latency", "button.repeat"];
const drums = (build) => ({
  ...pedalProfile(build),
  controls: pedalProfile(build).controls.slice(0, 1),
  budgets: SHORT_SERIES,
});
const alarms = (before, after) => named(compareRuns(before, after), "fail", "marginal", "error");
const good = await examine(drums("sound"), { only });
const edited = (
  edit,
  run = structuredClone(good),
) => (edit(run, run.results.find(({ check }) => check === "input.latency")), run);

Deno.test("the statistics agree with values worked by hand", () => {
  // U = 25 of 25: z = (25 - 12.5 - 0.5) / sqrt(25 × 11 / 12) = 2.5067.
  assert.equal(chanceOfRise([1, 2, 3, 4, 5], [6, 7, 8, 9, 10]).toFixed(5), "0.00609");
  assert.equal(chanceOfRise([1, 1], [1, 1]), 1);
  assert.equal(chanceOfTail(5, 5, 3).toFixed(4), (10 / 120).toFixed(4));
  assert.deepEqual(adjusted([0.04, 0.01, 0.03]), [0.06, 0.03, 0.06]);
});

Deno.test("a loop that is 2 ms slower is a regression, though it is within its budget", async () => {
  const slower = await examine(drums("slower"), { only });
  assert.equal(slower.verdict, "pass");
  assert.deepEqual(named(compareRuns(good, slower), "fail"), [
    "baseline.latency input.latency drums",
  ]);
  assert.deepEqual(alarms(slower, good), []);
});

test("the same build under other seeds raises no alarm, even where it jitters by 2 ms (slow)", async () => {
  const profile = drums("slower");
  const [rig, runs] = [await openRig(profile), []];
  for (let seed = 1; seed <= 5; seed++) {
    runs.push(await runSuite({ profile, rig }, { only: ["input"], seed }));
  }
  assert.deepEqual(runs.flatMap((a) => runs.flatMap((b) => alarms(a, b))), []);
});

Deno.test("a rise too small to matter passes however sure it is, and a new tail does not", () => {
  const random = new Random(1);
  const timed = (make) =>
    edited((_, { chart }) =>
      chart.series = [{
        name: "press",
        samplesMs: Array.from({ length: 5000 }, (_, index) => make(index) + random.between(0, 0.1)),
      }]
    );
  assert.deepEqual(alarms(timed(() => 1), timed(() => 1.2)), []);
  assert.deepEqual(alarms(timed(() => 1), timed((index) => index % 200 ? 1 : 8)), [
    "baseline.latency input.latency drums",
  ]);
});

for (
  const [name, edit, found] of [
    ["a verdict", (_, result) => result.status = "fail", "baseline.verdict input.latency drums"],
    [
      "what is measured",
      (_, result) => result.status = "skip",
      "baseline.verdict input.latency drums",
    ],
    [
      "a mapping",
      (run) => run.devices[0].profile.controls[0].sends.number++,
      "baseline.mapping drums",
    ],
    [
      "a margin",
      (run) => Object.assign(run.results[0].margin, { measured: 20, spare: 10 }),
      "baseline.margin button.repeat drums",
    ],
    ["the rig", (run) => run.devices[0].rig.kind = "bench", "baseline.comparable"],
    [
      "every check",
      (run) => run.results.forEach((each) => each.check += "s"),
      "baseline.comparable",
    ],
  ]
) {
  Deno.test(`a change of ${name} is told`, () =>
    assert.deepEqual(alarms(good, edited(edit)), [found]));
}
