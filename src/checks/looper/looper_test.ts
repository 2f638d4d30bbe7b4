import assert from "node:assert/strict";
import { firmwarePath, pedalProfile } from "../../../firmware/catalogue.ts";
import { SCRIPT_FAULTS } from "../../../firmware/script_faults.ts";
import {
  assertFailsAlone,
  assertWithin,
  compileC,
  examine,
  named,
  nanoWith,
  resultOf,
} from "../../../testing/devices.ts";
import { profileOf } from "../../../testing/files.ts";
import { fourClips, runScript } from "../../../testing/scripts.ts";
import { servedRig } from "../../../testing/sim_bench.ts";
import { loadProfile, openRig, runSuite } from "../../mod.ts";
import { test, testWith } from "../../../testing/needs.ts";

const only = ["looper", "feedback.style"];
const onModel = (controls, looper, checks = only) =>
  examine(profileOf({ rigs: { m: { kind: "model", loopMs: 1 } }, controls, looper }), {
    only: checks,
  });

test("the four-clip script passes everything, with the lengths that its source gives (slow)", async () => {
  const run = await runScript(fourClips());
  assert.deepEqual(named(run, "fail", "marginal", "error"), []);
  assert.deepEqual(named(run, "pass").slice(-3), [
    "feedback.style drums-led",
    "looper.gestures drums",
    "looper.sync drums-led",
  ]);
  const { measurements } = resultOf(run, "feedback.style", "drums-led");
  assertWithin(measurements["cleared ms"], 394, 406);
  assertWithin(measurements["queued ms at 90"], 665, 668);
  assertWithin(measurements["filled ms"], 585, 605);
  assertWithin(measurements.offBeatMs, 0, 7);
  assert.equal(run.devices[0].rig.timing, "modelled");
});

test("each planted fault of the script fails its check, and is named (slow)", async () => {
  for (const { check, right, wrong, says } of SCRIPT_FAULTS) {
    // A slower loop is quicker to simulate.
    const profile = fourClips([right, wrong], [
      "while True:\n",
      "while True:\n    time.sleep(0.003)\n",
    ]);
    if (check === "looper.sync") profile.looper.rules = [];
    const [{ message }] = assertFailsAlone(await runScript(profile, check), check).results;
    assert.match(message, says);
  }
});

testWith(
  "gcc-avr",
  "a light that its button sets is told so, whatever the button's name",
  async () => {
    const built = compileC(`
    int main(void) {
      uart();
      DDRB = 2;
      PORTD = 4;
      for (uint8_t was = 4, last = 0;; _delay_us(200)) {
        if (UCSR0A & _BV(RXC0)) {
          uint8_t byte = UDR0;
          if (last == 20) PORTB = byte ? 2 : 0;
          last = byte;
        }
        if ((PIND & 4) == was) continue;
        was ^= 4;
        put(0xB0), put(20), put(was ? 0 : 127);
        if (was) PORTB = 0;
      }
    }`);
    const controls = {
      screen: { kind: "button", pin: "D2", sends: { cc: 20 } },
      led: { kind: "led", pin: "D9", follows: { cc: 20 } },
    };
    const run = await examine(nanoWith(`${built}.hex`, { controls }), { only: ["looper.sync"] });

    const [{ message, mend }] = assertFailsAlone(run, "looper.sync").results;
    assert.match(message, / of screen/);
    assert.match(mend, /^Set the light from feedback alone/);
  },
);

Deno.test("a profile with no looper is given the usual one, and a bounce on the AVR rig is a double-tap", async () => {
  const check = (build) => {
    const profile = pedalProfile(build);
    profile.controls = profile.controls.filter(({ id }) => id.startsWith("drums"));
    profile.budgets = { "looper.gestures": { rounds: 3 } };
    return examine(profile, { only: ["looper"] });
  };
  assert.deepEqual(named(await check("sound"), "pass"), [
    "looper.gestures drums",
    "looper.sync drums-led",
  ]);
  const { results: [{ message }] } = assertFailsAlone(
    await check("first-draft"),
    "looper.gestures",
  );
  assert.match(message, /bounce was taken for double-tap/);
});

Deno.test("the three checks pass the model, on the bench too, where colours are not seen", async () => {
  const profile = loadProfile(firmwarePath("four-clips/four-clips.yaml"));
  const run = await runSuite({ profile, rig: await openRig(profile, "model") }, { only });
  assert.deepEqual([named(run, "pass").length, run.results.length], [12, 12]);
  const small = fourClips();
  small.rigs = { model: { kind: "model", loopMs: 1 } };
  const bench = await runSuite({ profile: small, rig: (await servedRig(small)).rig }, { only });
  assert.deepEqual(bench.results.map(({ status, control }) => `${status} ${control}`), [
    "pass drums-led",
    "skip drums-led colours",
    "pass drums",
    "pass drums-led",
  ]);
});

Deno.test("a button's mode must suit its bindings", async () => {
  const hold = [{ tap: "b", do: { toggle: "A" } }, { hold: "b", do: { clear: "A" } }];
  for (
    const [button, bindings, status, says] of [
      [{}, hold, "pass", /a hold fires the tap too/],
      [
        { mode: "latched" },
        hold,
        "fail",
        /a clean tap was taken for tap, hold \(toggle A, clear A\); expected tap/,
      ],
      [{ mode: "trigger" }, hold, "fail", /taken for tap, hold/],
      [{ mode: "latched" }, hold.slice(0, 1), "fail", /a clean tap was taken for nothing/],
      [{ sends: { cc: 20, off: 1 } }, hold.slice(0, 1), "fail", /taken for tap, tap/],
      [{ mode: "latched" }, undefined, "pass", /18 gestures/],
      [{ mode: "latching" }, undefined, "pass", /flip/],
      [{ mode: "trigger" }, undefined, "pass", /tap, double-tap/],
      [{ sends: { program: 3 } }, undefined, "pass", /tap, double-tap/],
      [{}, [{ tap: { cc: 99 }, do: { toggle: "A" } }], "skip", /nothing is bound to CC 20/],
    ]
  ) {
    const { results: [result] } = await onModel(
      { b: { kind: "button", sends: { cc: 20 }, ...button } },
      { clips: { A: {} }, bindings },
      ["looper.gestures"],
    );
    assert.equal(result.status, status, result.message);
    assert.match(result.message, says);
  }
});

Deno.test("a radial menu fires one item for each turn, and a bounce fires more", async () => {
  const items = ["A", "B", "C", "D", "E"];
  const looper = {
    clips: Object.fromEntries(items.map((name) => [name, {}])),
    menus: { pick: { open: "drums", turn: "volume", items: items.map((play) => ({ play })) } },
  };
  const check = async (build) => {
    const { rigs } = pedalProfile(build);
    const controls = {
      drums: { kind: "button", pin: "D2", sends: { cc: 20 } },
      volume: { kind: "pot", pin: "A0", sends: { cc: 7 } },
    };
    return (await examine(
      profileOf({ rigs, controls, looper, budgets: { "looper.gestures": { rounds: 4 } } }),
      { only: ["looper.gestures"] },
    )).results[0].message;
  };
  assert.match(await check("sound"), /^4 gestures \(turn of pick\) did as they are bound/);
  assert.match(
    await check("first-draft"),
    /bounce was taken for pick chooses play \w, pick chooses/,
  );
});

Deno.test("a light whose on is a flash, or whose style is on another channel, fails nothing else", async () => {
  const led = (styles, more) => ({ kind: "led", follows: { note: 36 }, styles, ...more });
  const flash = await onModel(
    { hit: led({ hit: { kind: "flash", value: 127, ms: 80 } }) },
    undefined,
    ["feedback"],
  );
  assert.deepEqual([
    named(flash, "fail", "error"),
    named(flash, "pass").includes("feedback.style hit"),
  ], [[], true]);
  const pad = await onModel(
    { pad: led({ blink: { kind: "pulse", value: 127, channel: 2, beats: 0.5 } }) },
    undefined,
    ["feedback"],
  );
  assert.deepEqual(named(pad, "fail", "error", "skip"), []);
  // Eighths at 96 BPM are 3.2 a second, so that four begin within one.
  const unsafe = await onModel(
    { pad: led({ blink: { kind: "pulse", value: 5, beats: 0.5 } }, { safe: true }) },
    undefined,
    ["feedback.style"],
  );
  assert.match(unsafe.results[0].message, /at 96 BPM\) flashes 4 times in a second/);
  const three = await onModel(
    { pad: led({ blink: { kind: "pulse", value: 5, ms: 333.4 } }, { safe: true }) },
    undefined,
    ["feedback.style"],
  );
  assert.deepEqual([three.verdict, three.results[0].margin.measured], ["pass", 3]);
});
