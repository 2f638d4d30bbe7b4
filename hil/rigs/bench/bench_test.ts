// The bench against `serve`, with MIDI on a port of whole messages and the host's clock to go by.

import assert from "node:assert/strict";
import { firmwarePath, pedalProfile } from "../../../firmware/catalogue.ts";
import { Random } from "../../../src/maths/random.ts";
import {
  encodeSlip,
  loadProfile,
  MidiParser,
  openRig,
  PlanBuilder,
  runSuite,
  SlipDecoder,
} from "../../../src/mod.ts";
import { loadScenario } from "../../../src/profile/load_scenario.ts";
import {
  assertFailsAlone,
  named,
  nanoWith,
  resultOf,
  SHORT_SERIES,
} from "../../../testing/devices.ts";
import { test, testWith } from "../../../testing/needs.ts";
import { benchRig, cable, noise, servedRig, SimulatedClock } from "../../../testing/sim_bench.ts";
import { buildSketch } from "../../../testing/sketch.ts";
import { parseReply, replyFrame } from "../../probe/protocol.ts";

function small(build) {
  const profile = pedalProfile(build);
  return {
    ...profile,
    budgets: SHORT_SERIES,
    controls: profile.controls.filter(({ id }) => !/^drums/.test(id)),
  };
}

/** A host that sleeps too long about once in `everyMs`, by up to `longestMs`. */
function stalling(clock, everyMs, longestMs) {
  const random = new Random(1);
  clock.oversleep = () =>
    random.between(0, 2 * everyMs) < 1 ? 1000 * random.between(1, longestMs) : 0;
}

async function onBench(profile, only, options, prepare) {
  const { rig, clock } = await servedRig(profile, options?.rig, options);
  prepare?.(clock);
  return runSuite({ profile, rig }, { only });
}

Deno.test("a device that stays on passes every check, latches and all", async () => {
  const profile = { ...loadProfile(firmwarePath("console/console.yaml")), budgets: SHORT_SERIES };
  const only = ["idle", "button.mapping", "button.chord", "pot.range", "feedback", "midi"];
  const run = await onBench(profile, only, { rig: "model" });
  assert.deepEqual(named(run, "fail", "error", "marginal"), []);
  assert.match(resultOf(run, "midi.wellformed").message, /passes only whole messages/);
});

test("a host that stalls blames no sound device, and still finds the faulty ones (slow)", async () => {
  const noisy = (clock) => stalling(clock, 2500, 90);
  const only = [
    "button.mapping",
    "button.chord",
    "input",
    "pot.settle",
    "feedback.latency",
    "feedback.channel",
  ];
  const sound = await onBench(small("sound"), only, {}, noisy);
  assert.deepEqual(named(sound, "fail", "error"), []);
  assert.deepEqual(named(sound, "skip", "marginal"), []);
  assert.ok(sound.results.some(({ measurements }) => measurements.stalled), "no stall met a probe");
  assertFailsAlone(await onBench(small("slow-loop"), ["input"], {}, noisy), "input.latency");
  assertFailsAlone(
    await onBench(
      small("wrong-number"),
      ["button.mapping"],
      {},
      (clock) => stalling(clock, 300, 40),
    ),
    "button.mapping",
  );
});

Deno.test("no verdict is finer than the rig", async () => {
  const verdict = async (build, transportUs, p99 = 10) => {
    const profile = small(build);
    profile.controls = profile.controls.slice(0, 1);
    profile.budgets = { "input.latency": { samples: 20, p99 } };
    return (await onBench(profile, ["input"], { transportUs })).results[0];
  };
  // The pedal takes 1.1 ms, and the port really adds half of what it says that it may.
  assert.equal((await verdict("sound", 10_000)).status, "pass");
  const coarse = await verdict("sound", 40_000);
  assert.deepEqual([coarse.status, /not judged: the rig can only place it/.test(coarse.message)], [
    "skip",
    true,
  ]);
  assert.equal((await verdict("slow-loop", 2000, 15)).status, "marginal");
  assert.equal((await verdict("slow-loop", 4000)).status, "fail");
});

Deno.test("what a device sends only now and then is not laid at a button", async () => {
  const run = await onBench(small("heartbeat"), ["idle", "button.mapping"]);
  assertFailsAlone(run, "idle.quiet");
});

testWith(
  "arduino-core-avr",
  "a stuck note is found through a port that hides the bytes",
  async () => {
    const controls = {
      button: { kind: "button", pin: "D2", sends: { cc: 20 }, also: [{ note: 60 }] },
    };
    const notes = (off) =>
      nanoWith(
        buildSketch(
          "EVERY_MS=1",
          `DOES=static bool was; if (down != was && ((was = down) || ${off})) { Serial.write(0x90); Serial.write(60); Serial.write(down); }`,
        ),
        { controls },
      );
    assertFailsAlone(await onBench(notes(false), ["midi.stuck-note"]), "midi.stuck-note");
    assert.equal((await onBench(notes(true), ["midi.stuck-note"])).verdict, "pass");
  },
);

Deno.test("after an interruption no note is left on, either way", async () => {
  const profile = pedalProfile("sound");
  profile.controls.push({
    ...profile.controls[2],
    id: "latch",
    mode: "latched",
    sends: { kind: "note", channel: 1, number: 50 },
  });
  const { rig, clock, heard, spoken } = await servedRig(profile, "model");
  let stopUs = clock.nowUs() + 1_000_000;
  clock.followers.push((nowUs) => {
    if (nowUs > stopUs) [rig.bench.isInterrupted, stopUs] = [true, Infinity];
  });
  const plan = new PlanBuilder().press("kick").press("latch").send([0x99, 36, 127, 0xb0, 64, 127])
    .wait(5000);
  await assert.rejects(rig.play(plan.release("kick").send([0x89, 36, 0]).build()), /interrupted/);
  await rig.close();
  const messages = (bytes) => new MidiParser().push(bytes).map(({ bytes }) => bytes.join());
  assert.deepEqual(messages(heard), ["153,36,127", "176,64,127", "137,36,0", "176,64,0"]);
  assert.deepEqual(messages(spoken), ["153,36,127", "144,50,127", "137,36,0", "128,50,0"]);
});

test("a jig's wiper that is short of the rails or noisy makes a sound pot marginal, and no worse (slow)", async () => {
  const onAnalogRig = async (build) => {
    const profile = pedalProfile(build);
    profile.controls = profile.controls.filter(({ kind }) => kind === "pot");
    const rig = await openRig(profile);
    const rough = (each) => ({
      ...each,
      counts: Math.min(1013, each.counts),
      noise: each.noise && { ...each.noise, counts: each.noise.counts + 1 },
    });
    const play = (plan) => rig.play({ ...plan, stimuli: plan.stimuli.map(rough) });
    const run = await runSuite({ profile, rig: { info: { ...rig.info, isAnalog: true }, play } }, {
      only: ["pot.range", "pot.hysteresis"],
    });
    return run.results.map(({ status }) => status).join();
  };
  assert.equal(await onAnalogRig("sound"), "marginal,marginal");
  assert.equal(await onAnalogRig("short-range"), "fail,marginal");
  assert.equal(await onAnalogRig("one-boundary"), "marginal,fail");
});

Deno.test("a parser that a check jams is failed and reset; with no reset, it may as well be the cable", async () => {
  const only = ["midi.running-status", "midi.note-off"];
  const jammed = async (without) => {
    const profile = small("deaf-after-sysex");
    const { rig } = await servedRig(profile, undefined, { isRaw: true });
    const info = {
      ...rig.info,
      capabilities: rig.info.capabilities.filter((each) => each !== without),
    };
    return runSuite({ profile, rig: { info, play: rig.play } }, { only });
  };
  const reset = await jammed();
  assert.deepEqual([named(reset, "fail"), named(reset, "pass")], [
    ["midi.running-status kick-led"],
    ["midi.note-off kick-led"],
  ]);
  const left = await jammed("power");
  assert.deepEqual(left.results.map(({ status }) => status), ["error", "skip"]);
  assert.match(left.results[0].message, /its lights stopped answering/);
});

Deno.test("a DIN cable that comes out while the port stays is not the device's failure", async () => {
  const profile = small("sound");
  const { rig, midi } = await servedRig(profile);
  const onResult = () => midi.send = () => {};
  const run = await runSuite({ profile, rig }, { only: ["button.mapping", "pot.range"], onResult });
  assert.deepEqual(run.results.map(({ status }) => status), ["pass", "error", "skip"]);
  assert.match(run.results[1].message, /stopped sending, and a reset does not bring that back/);
});

Deno.test("the served probe repeats a reply that was lost, and plays nothing twice", async () => {
  const profile = small("sound");
  const { rig, probe, farProbe } = await servedRig(profile);
  const damage = noise(200);
  for (const link of [probe, farProbe]) {
    const { send } = link;
    link.send = (bytes) => send(bytes.flatMap(damage));
  }
  const run = await runSuite({ profile, rig }, { only: ["button.mapping", "feedback.channel"] });
  assert.deepEqual(run.results.map(({ status }) => status), ["pass", "pass", "pass"]);
  assert.ok(parseInt(rig.info.details["Probe's line"]) > 50);
});

Deno.test("a probe that speaks another version is refused by name", async () => {
  const clock = new SimulatedClock();
  const [probe, far] = cable(clock);
  clock.followers.push(() => {
    // [hello, sequence 1, clock 0, room 0, lost 0, busy 0, h'02'], by hand.
    if (far.take().some(({ isSent }) => !isSent)) {
      far.send([...encodeSlip([0x87, 0, 1, 0, 0, 0, 0, 0x41, 2])]);
    }
  });
  await assert.rejects(
    benchRig(small("sound"), { clock, probe }),
    /speaks version 2 of the probe protocol/,
  );
});

Deno.test("a probe that is slow at its own work does not excuse a loop that is far slower", async () => {
  const profile = small("slow-loop");
  profile.controls = profile.controls.slice(0, 1);
  const { rig, farProbe } = await servedRig(profile);
  // It always says that it was busy for 1.5 ms, as a CircuitPython board may.
  const { send } = farProbe;
  farProbe.send = (bytes) =>
    send(replyFrame({ ...parseReply(new SlipDecoder().push(bytes)[0].payload), busyUs: 1500 }));
  assertFailsAlone(
    await runSuite({
      profile: { ...profile, budgets: { "input.latency": { p99: 6, samples: 20 } } },
      rig,
    }, { only: ["input"] }),
    "input.latency",
  );
});

Deno.test("a probe that a stall holds past the end of its plan is still timed from when it left", async () => {
  const clock = new SimulatedClock();
  const [link, far] = cable(clock, {}, 1000);
  clock.followers.push(() => {
    for (const { bytes, isSent } of far.take()) if (!isSent) far.send(bytes);
  });
  const profile = { ...pedalProfile("sound"), controls: [], link: { format: "midi" } };
  const midi = { link, canSend: true, description: "a simulated port" };
  const rig = await benchRig(profile, { clock, midi });
  stalling(clock, 10, 40);
  const run = await runSuite({ profile, rig }, { only: ["link.roundtrip"] });
  const { count, lost, duplicates, min } = resultOf(run, "link.roundtrip").measurements;
  assert.deepEqual([count, lost, duplicates, min], [1000, 0, 0, 2]);
});

Deno.test("a scenario and a soak run on a device that stays on", async () => {
  for (
    const [build, failing] of [["sound", []], ["wrong-number", [
      "scenario.steps Intro",
      "scenario.golden Intro",
    ]]]
  ) {
    const profile = pedalProfile(build);
    profile.scenarios = [loadScenario(firmwarePath("pedal/intro.yaml"), profile)];
    if (!failing.length) profile.budgets = { "soak.worst": { seconds: 60 } };
    const run = await onBench(profile, failing.length ? ["scenario"] : ["scenario", "soak.worst"]);
    assert.deepEqual(
      [named(run, "fail"), named(run, "marginal", "error", "skip")],
      [failing, []],
      run.results.map(({ message }) => message).join("\n"),
    );
  }
});
