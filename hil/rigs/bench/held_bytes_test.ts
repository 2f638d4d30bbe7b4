// A loaded kernel can keep serial bytes for seconds from a program that is itself wide awake.

import assert from "node:assert/strict";
import { pedalProfile } from "../../../firmware/catalogue.ts";
import { runSuite } from "../../../src/mod.ts";
import { assertFailsAlone, named } from "../../../testing/devices.ts";
import { servedRig } from "../../../testing/sim_bench.ts";

/** Runs checks on a host that, in the seconds for which `isHeld` says so, hands over nothing that came. */
async function onHoldingHost(build, only, isHeld) {
  const whole = pedalProfile(build);
  const profile = {
    ...whole,
    controls: whole.controls.filter(({ id }) => id === "bass"),
    budgets: { "input.latency": { samples: 30 } },
  };
  const { rig, clock, midi, farProbe } = await servedRig(profile, undefined, { isRaw: true });
  const zeroUs = clock.nowUs();
  for (const link of [midi, farProbe]) {
    const [{ send }, waiting] = [link, []];
    const pass = () => {
      if (!isHeld((clock.nowUs() - zeroUs) / 1e6)) waiting.splice(0).forEach((each) => send(each));
    };
    link.send = (bytes) => (waiting.push(bytes), pass());
    clock.followers.push(pass);
  }
  return runSuite({ profile, rig }, { only });
}

Deno.test("bytes that the host holds back for a while are not laid at the device, and hide no fault", async () => {
  const briefly = (seconds) => seconds > 7 && seconds < 10 && seconds % 0.3 < 0.09;
  assert.deepEqual(named(await onHoldingHost("sound", ["input"], briefly), "pass"), [
    "input.latency bass",
  ]);
  assertFailsAlone(await onHoldingHost("slow-loop", ["input"], briefly), "input.latency");
});

Deno.test("a host that keeps holding bytes back is the rig's fault", async () => {
  const run = await onHoldingHost(
    "sound",
    ["button.mapping", "input"],
    (seconds) => seconds > 7 && seconds % 1 < 0.6,
  );
  assert.deepEqual(run.results.map(({ status }) => status), ["error", "skip"]);
  assert.match(run.results[0].message, /keeps holding serial bytes back/);
});
