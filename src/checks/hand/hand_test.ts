// The guided checks, with a scripted person at real firmware whose switches bounce and whose pot is noisy.

import assert from "node:assert/strict";
import { firmwarePath, pedalProfile } from "../../../firmware/catalogue.ts";
import { bounceEdgesUs } from "../../../hil/parts/bounce.ts";
import { named, resultOf } from "../../../testing/devices.ts";
import { tempFile } from "../../../testing/files.ts";
import { servedRig } from "../../../testing/sim_bench.ts";
import { loadProfile, runSuite } from "../../mod.ts";
import { loadScenario } from "../../profile/load_scenario.ts";

/** Does as each prompt says, after a moment. `habits` answer prompts first, by a part of their text. */
async function byHand(
  profile,
  only,
  { rig: rigName, built = profile, habits = {}, restsAt = [256, 512, 728] } = {},
) {
  profile.budgets = { "idle.quiet": { durationMs: 4000 } };
  const { rig, clock, server: { device } } = await servedRig(built, rigName, { isByHand: true });
  const pinOf = (id) => profile.controls.findIndex((control) => control.id === id);
  const prompts = [];
  let [doings, atUs, answer, wiper, seed] = [[], 0, undefined, 516, 0];
  clock.followers.push((nowUs) => {
    while (doings[0]?.atUs <= nowUs) doings.shift().act();
  });
  const then = (ms, act) => doings.push({ atUs: atUs += 1000 * ms, act });
  const hand = {
    set(id, isDown) {
      const edges = bounceEdgesUs({
        durationUs: 5000,
        minGapUs: 600,
        maxGapUs: 1500,
        shape: "slow",
        seed: seed++,
      });
      edges.forEach((us, i) =>
        then(
          i ? (us - edges[i - 1]) / 1000 : 150,
          () => device.press(pinOf(id), isDown === (i % 2 === 0)),
        )
      );
    },
    tap(id, times = 1) {
      for (let edge = 0; edge < 2 * times; edge++) hand.set(id, edge % 2 === 0);
    },
    turn(id, to) {
      const from = wiper;
      for (let step = 1; step <= 100; step++) {
        then(8, () => device.drive(pinOf(id), Math.round(from + (to - from) * step / 100) - 2, 4));
      }
      wiper = to;
    },
    say: (word) => then(300, () => answer = word),
  };
  const isLit = (id) => device.levelOf(pinOf(id)) > 0;
  const buttons = profile.controls.filter(({ kind }) => kind === "button").map(({ id }) => id);
  const usual = {
    "tap ": (id) => hand.tap(id),
    "hold it down": (id) => (hand.set(id, true), then(4000, () => answer = "no")),
    'Let go of "': (id) => (hand.set(id, false), then(2000, () => answer = "no")),
    "10 times": (id) => hand.tap(id, 10),
    "to one end": (id) => [0, 1023, 0, 1023, 0, 1023, 600].forEach((to) => hand.turn(id, to)),
    "leave it there": (id, text) =>
      hand.turn(id, restsAt[/three/.test(text) ? 2 : /half/.test(text) ? 1 : 0]),
    "lit now": (id) => then(400, () => answer = isLit(id) ? "yes" : "no"),
    "gone out": (id) => then(400, () => answer = isLit(id) ? "no" : "yes"),
    "Play for": () =>
      [...Array(10).keys()].forEach((edge) =>
        buttons.forEach((id) => hand.set(id, edge % 2 === 0))
      ),
    "Did you touch": () => hand.say("no"),
    "?": () => hand.say("yes"),
  };
  const play = async (plan) => {
    const text = plan.prompt?.text;
    if (text && text !== prompts.at(-1)) {
      prompts.push(text);
      [doings, atUs, answer] = [[], clock.nowUs() + 300_000, undefined];
      const [, react] = [...Object.entries(habits), ...Object.entries(usual)].find(([part]) =>
        text.includes(part)
      ) ?? [];
      react?.(text.match(/"(.+?)"/)?.[1], text, hand, prompts);
    }
    const trace = { ...await rig.play(plan), answer };
    answer = undefined;
    return trace;
  };
  return Object.assign(await runSuite({ profile, rig: { info: rig.info, play } }, { only }), {
    prompts,
  });
}

Deno.test("a sound pedal passes what a hand can judge, and the rest is skipped with the reason", async () => {
  const run = await byHand(pedalProfile("sound"));
  assert.deepEqual(named(run, "fail", "error", "marginal"), []);
  assert.deepEqual([...new Set(named(run, "pass").map((name) => name.split(" ")[0]))], [
    "idle.quiet",
    "button.mapping",
    "button.debounce",
    "pot.range",
    "pot.hysteresis",
    "feedback.mapping",
    "feedback.echo",
    "midi.stuck-note",
  ]);
  assert.match(resultOf(run, "input.latency", "kick").message, /it takes a probe or a jig/);
  assert.equal(run.prompts.filter((text) => /"drums" 10 times/.test(text)).length, 1);
});

Deno.test("latched, latching, program and 14-bit controls pass by hand", async () => {
  const run = await byHand(loadProfile(firmwarePath("console/console.yaml")), [
    "button",
    "pot.range",
  ], { rig: "model" });
  assert.deepEqual(named(run, "fail", "error", "marginal"), []);
  assert.ok(named(run, "pass").length >= 8);
});

for (
  const [build, only, failed, message] of [
    ["wrong-number", "button", "button.mapping bass", /CC 22 = 127 on channel 1 in place of CC 21/],
    ["bouncy-release", "button", "button.debounce drums", /one edge sent off, on/],
    ["short-range", "pot.range", "pot.range volume", /from 0 to 125 by hand/],
    ["one-boundary", "pot", "pot.hysteresis volume", /between 90 and 91/],
    ["soft-thru", "feedback", "feedback.echo drums-led,feedback.echo kick-led", /10 of 10/],
    ["heartbeat", "idle", "idle.quiet", /CC 100 = 1/],
  ]
) {
  Deno.test(`by hand, ${build} fails ${failed} and nothing else`, async () => {
    const run = await byHand(pedalProfile(build), [only]);
    assert.equal(named(run, "fail", "error").join(), failed);
    assert.match(run.results.find(({ status }) => status === "fail").message, message);
  });
}

Deno.test("a toggle that is declared momentary, a dark light and a stuck note are found by hand", async () => {
  const declared = pedalProfile("sound");
  const built = structuredClone(declared);
  Object.assign(built.controls[2], { mode: "trigger" });
  Object.assign(built.controls[0], { mode: "latched" });
  built.controls[4].follows.number = 99;
  const run = await byHand(declared, ["button.mapping", "feedback.mapping", "midi"], {
    rig: "model",
    built,
  });
  assert.deepEqual(named(run, "fail"), [
    "button.mapping drums",
    "button.mapping kick",
    "feedback.mapping drums-led",
    "midi.stuck-note",
  ]);
});

Deno.test("the person's own slip is asked about, and not held against the device", async () => {
  const habits = {
    'Press "drums" and hold': (id, _, hand, prompts) =>
      prompts.length === 1 ? hand.tap("bass") : hand.set(id, true),
    "Was it": (_, __, hand) => hand.say("no"),
  };
  const run = await byHand(pedalProfile("sound"), ["button.mapping"], { habits });
  assert.match(run.prompts[1], /which is "bass", and not CC 20/);
  assert.equal(named(run, "pass").length, 3);
});

Deno.test("with nobody there, or everything skipped, nothing passes", async () => {
  const absent = await byHand(pedalProfile("sound"), ["button", "pot"], {
    rig: "model",
    habits: { "": () => {} },
  });
  assert.deepEqual([absent.verdict, absent.prompts.length], ["error", 2]);
  assert.equal(
    (await byHand(pedalProfile("sound"), undefined, { rig: "model", habits: { "": () => {} } }))
      .verdict,
    "error",
  );
  const habits = { "": (_, __, hand) => hand.say("skip") };
  assert.equal(
    (await byHand(pedalProfile("sound"), undefined, { rig: "model", habits })).verdict,
    "skip",
  );
});

Deno.test("a person is led through a scenario, and a message that does not come fails it", async () => {
  const file = tempFile(
    "s.yaml",
    "steps: [{ tap: bass }, { expect: { cc: 21, value: on } }, { expect: { cc: 21, value: off } }]",
  );
  for (const [build, status] of [["sound", "pass"], ["wrong-number", "fail"]]) {
    const profile = pedalProfile(build);
    profile.scenarios = [loadScenario(file, profile)];
    const tap = (id, _text, hand) => (hand.tap(id), status === "fail" && hand.say("no"));
    assert.equal(
      (await byHand(profile, ["scenario.steps"], {
        habits: { 'tap "': tap, "wait.": (_id, _text, hand) => hand.set("bass", false) },
      }))
        .results[0].status,
      status,
    );
  }
});
