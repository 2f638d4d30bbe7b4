// A starved host can stop the bench, or a served device, for seconds, and at the same place each time.

import assert from "node:assert/strict";
import { pedalProfile } from "../../../firmware/catalogue.ts";
import { runSuite } from "../../../src/mod.ts";
import { assertFailsAlone, named } from "../../../testing/devices.ts";
import { servedRig } from "../../../testing/sim_bench.ts";

/** Checks a light on a host that stops for 0.9 s as the first message of each of some plays goes out. */
async function onStarvedHost(build, stalls) {
  const whole = pedalProfile(build);
  const profile = { ...whole, controls: whole.controls.filter(({ kind }) => kind === "led") };
  const { rig, clock, heard } = await servedRig(profile);
  let [count, lastUs] = [0, -Infinity];
  clock.oversleep = () => {
    if (heard.length === count) return 0;
    count = heard.length;
    if (clock.nowUs() < lastUs + 1_000_000 || stalls-- <= 0) return 0;
    lastUs = clock.nowUs();
    return 900_000;
  };
  return runSuite({ profile, rig }, { only: ["feedback.mapping"] });
}

Deno.test("a plan in which the host stood still is played again, and hides no fault", async () => {
  const sound = await onStarvedHost("sound", 2);
  assert.ok(sound.results.length);
  assert.deepEqual(named(sound, "fail", "marginal", "error", "skip"), []);
  assertFailsAlone(await onStarvedHost("crossed-light", 2), "feedback.mapping");
});

Deno.test("a host that stands still in every try is the rig's fault", async () => {
  const run = await onStarvedHost("sound", Infinity);
  assert.deepEqual(named(run, "pass", "fail", "marginal"), []);
  assert.match(run.results[0].message, /the host stood still/);
});
