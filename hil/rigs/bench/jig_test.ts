// The jig's image on one emulated board, wired to the example pedal on a second.

import assert from "node:assert/strict";
import { pedalProfile } from "../../../firmware/catalogue.ts";
import { runSuite } from "../../../src/mod.ts";
import {
  assertAgree,
  assertFailsAlone,
  assertWithin,
  examine,
  named,
  resultOf,
  SHORT_SERIES,
} from "../../../testing/devices.ts";
import { jigRig } from "../../../testing/jig.ts";
import { test } from "../../../testing/needs.ts";

const WIRES = { kick: "A5", volume: "DAC3", "kick-led": "D7" };

async function onJig(build, only, soldered = { wires: WIRES }, config = soldered) {
  const profile = { ...pedalProfile(build), budgets: SHORT_SERIES };
  return runSuite({ profile, rig: await jigRig(profile, soldered, config, { drift: -0.003 }) }, {
    only,
  });
}

test("an unmodified pedal passes on the jig, with the latencies that the AVR rig finds (slow)", async () => {
  const only = ["input", "pot.range", "feedback.mapping", "feedback.latency", "midi.realtime"];
  const run = await onJig("sound", only);
  assert.deepEqual(named(run, "fail", "error", "marginal"), []);
  assert.equal(named(run, "pass").length, only.length);
  assertAgree(
    run,
    await examine(pedalProfile("sound"), { only: ["input", "feedback.latency"] }),
    0.45,
  );
  assert.equal(resultOf(run, "pot.range", "volume").measurements.values, 128);
  // OCR1A = 100 is high for 101 counts of 256.
  assertWithin(resultOf(run, "feedback.mapping", "kick-led").measurements.onLevel, 0.38, 0.41);
  assert.match(resultOf(run, "input.latency", "drums").message, /not among the rig's "wires"/);
});

test("the jig's bounce and its MIDI bytes find their faults (slow)", async () => {
  const run = assertFailsAlone(
    await onJig("short-lockout", ["button.debounce"]),
    "button.debounce",
    "kick",
  );
  assertWithin(resultOf(run, "button.debounce", "kick").measurements.longestBounceMs, 4.4, 5.1);
  assertFailsAlone(await onJig("clock-resets", ["midi.realtime"]), "midi.realtime", "kick-led");
});

test("with its reset wire the jig sees start-up, and a loose one passes nothing (slow)", async () => {
  const wires = { drums: "D4" };
  const run = await onJig("banner", ["boot"], { wires, reset: true });
  assert.match(resultOf(run, "boot.quiet").message, /the text "Pedal ready"/);
  const loose = await onJig("banner", ["boot"], { wires }, { wires, reset: true });
  assert.deepEqual([
    loose.verdict,
    /answers while it is held in reset/.test(loose.results[0].message),
  ], ["error", true]);
  assert.equal((await onJig("banner", ["boot"], { wires })).verdict, "skip");
});

Deno.test("a jig that is wired to nothing is the rig's fault", async () => {
  const run = await onJig("sound", ["button.mapping"], { wires: {} }, { wires: { drums: "D4" } });
  assert.equal(run.verdict, "error");
  assert.match(run.results[0].message, /nothing came from the device/);
});
