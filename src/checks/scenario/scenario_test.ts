import assert from "node:assert/strict";
import { firmwarePath, pedalProfile, surfaceProfile } from "../../../firmware/catalogue.ts";
import { assertWithin, compileC, nanoWith, resultOf } from "../../../testing/devices.ts";
import { assertRefused, tempFile } from "../../../testing/files.ts";
import { test, testWith } from "../../../testing/needs.ts";
import { openRecording } from "../../capture/open.ts";
import { scenarioFrom } from "../../capture/to_scenario.ts";
import { loadProfile, openRig, runSuite } from "../../mod.ts";
import { loadScenario } from "../../profile/load_scenario.ts";

const EXAMPLE = firmwarePath("pedal/intro.yaml");

async function play(profile, file, rig) {
  profile.scenarios = [loadScenario(file, profile)];
  const run = await runSuite({ profile, rig: await openRig(profile, rig) }, { only: ["scenario"] });
  return { ...run.results[0], golden: run.results[1], run };
}
const steps = (...lines) =>
  tempFile("s.yaml", `steps:\n${lines.map((line) => `  - ${line}`).join("\n")}`);

Deno.test("the example meets its steps and its golden trace, whose times are worked out from the pedal's source", async () => {
  for (const rig of ["ci", "model"]) {
    const { run } = await play(pedalProfile("sound"), EXAMPLE, rig);
    assert.equal(resultOf(run, "scenario.steps", "Intro").status, "pass", rig);
    if (rig === "ci") {
      assertWithin(resultOf(run, "scenario.golden", "Intro").measurements.worstMs, 0, 1.5);
    }
  }
});

Deno.test("a wrong message, a late one and a late light each fail, and say what came", async () => {
  const wrong = await play(pedalProfile("wrong-number"), EXAMPLE);
  assert.match(
    wrong.message,
    /^at step 7, CC 21 on channel 1 at 127 did not come within 100 ms; it sent CC 22 = 127/,
  );
  assert.match(wrong.golden.message, /B0 15 7F is missing/);
  const slow = await play(pedalProfile("slow-refresh"), EXAMPLE);
  assert.match(slow.golden.message, /drums-led o\w+ came [\d.]+ ms late/);
  const late = await play(
    pedalProfile("sound"),
    steps("press: drums", "{ expect: { cc: 20 }, within: 0.5 }"),
  );
  assert.match(late.message, /within 0.5 ms, but after 1/);
});

Deno.test("one message meets one expectation, silence can be broken, and a wait that runs out ends it", async () => {
  const messageOf = async (...lines) =>
    (await play(pedalProfile("sound"), steps(...lines))).message;
  assert.match(
    await messageOf("press: drums", "expect: { cc: 20 }", "expect: { cc: 20 }"),
    /^at step 3/,
  );
  assert.match(
    await messageOf("tap: drums", "expect: { cc: 20, value: on }", "expect: nothing"),
    /^at step 3, it sent CC 20 = 0/,
  );
  assert.match(
    await messageOf("{ until: { cc: 20 }, within: 200 }", "press: drums", "expect: { cc: 99 }"),
    /^at step 1, [^;]*; it sent nothing$/,
  );
  assert.match(await messageOf("press: drums"), /not measured: it expects nothing/);
});

const onAndOff = (light, cc) =>
  steps(
    `send: { cc: ${cc} }`,
    `until: { light: ${light}, is: on }`,
    `send: { cc: ${cc}, value: 0 }`,
    `until: { light: ${light}, is: off }`,
  );

Deno.test("a light that is put out as soon as it has been waited for was still on", async () => {
  for (const rig of ["ci", "model"]) {
    const { status, message } = await play(pedalProfile("sound"), onAndOff("drums-led", 20), rig);
    assert.equal(status, "pass", `${rig}: ${message}`);
  }
});

testWith("gcc-avr", "a pixel that only flashes while it is waited for was not on", async () => {
  // It follows CC 21. At 100 it flashes across the first look, and at 50 across every look.
  const built = compileC(String.raw`
    static void show(uint8_t level) {
      for (uint8_t bit = 0; bit < 24; bit++) {
        if (level) asm("sbi 5, 1 \n .rept 10 \n nop \n .endr \n cbi 5, 1");
        else asm("sbi 5, 1 \n .rept 3 \n nop \n .endr \n cbi 5, 1 \n .rept 7 \n nop \n .endr");
      }
    }
    int main(void) {
      uart();
      DDRB = 2;
      for (;;) {
        if (get() != 0xB0 || get() != 21) continue;
        uint8_t value = get();
        if (value == 100) { _delay_ms(5); show(1); _delay_ms(9); }
        while (value == 50) { _delay_ms(5); show(1); _delay_us(4930); show(0); }
        show(value == 127);
      }
    }`);
  const profile = nanoWith(`${built}.hex`, {
    controls: { led: { kind: "strip", pin: "D9", length: 1, follows: { cc: 21 } } },
  });
  const light = profile.controls[0].id;
  assert.equal((await play(profile, onAndOff(light, 21))).status, "pass");

  for (const value of [100, 50]) {
    const flash = steps(
      `send: { cc: 21, value: ${value} }`,
      `{ until: { light: ${light}, is: on }, within: 200 }`,
      "send: { cc: 21, value: 0 }",
    );
    assert.match((await play(profile, flash)).message, /^at step 2, .* not come within 200 ms$/);
  }
});

test("it turns an encoder, and waits for a CircuitPython script (slow)", async () => {
  const turned = await play(
    surfaceProfile("keys"),
    steps("{ turn: jog, by: -1 }", "expect: { cc: 10, value: 127 }", "expect: nothing"),
  );
  const script = loadProfile(firmwarePath("four-clips/four-clips.yaml"));
  const { id, sends } = script.controls[0];
  const waited = await play(
    {
      ...script,
      controls: script.controls.slice(0, 1).concat(
        script.controls.slice(1).map((each) => ({ ...each, isSpare: true })),
      ),
    },
    steps(
      `press: ${id}`,
      `until: { cc: ${sends.number}, value: on }`,
      "wait: 50",
      `release: ${id}`,
      `until: { cc: ${sends.number}, value: off }`,
    ),
  );
  assert.deepEqual([turned.status, waited.status], ["pass", "pass"], waited.message);
});

Deno.test("a log becomes a scenario that the pedal passes, and a changed pedal does not", async () => {
  const log = tempFile(
    "night.txt",
    [
      "01.000\tFrom Pedal\tControl\t1\t21\t127",
      "01.300\tFrom Pedal\tControl\t1\t21\t0",
      "01.400\tTo Pedal\tControl\t1\t20\t127",
      "02.000\tFrom Pedal\tControl\t1\t7\t127",
      "02.100\tFrom Pedal\tControl\t1\t99\t1",
    ].map((line) => `20:00:${line}`).join("\n"),
  );
  const { text, left } = scenarioFrom(openRecording(log), log, pedalProfile("sound"), [
    0,
    Infinity,
  ]);
  assert.deepEqual([text.match(/- .*/g), left], [[
    "- { press: bass }",
    "- { expect: { cc: 21, value: on }, within: 50 }",
    "- { wait: 250 }",
    "- { release: bass }",
    "- { expect: { cc: 21, value: 0 }, within: 50 }",
    "- { wait: 50 }",
    "- { send: B0 14 7F }",
    "- { wait: 600 }",
    "- { move: volume, to: 100 }",
  ], 1]);
  const file = tempFile("night.yaml", text);
  assert.deepEqual([
    (await play(pedalProfile("sound"), file)).status,
    (await play(pedalProfile("wrong-number"), file)).status,
  ], ["pass", "fail"]);
});

for (
  const [line, message] of [
    ["press: drum", /Did you mean "drums"/],
    ["{ press: drums, wait: 5 }", /"wait" does not go with "press"/],
    ["move: volume", /needs "to"/],
    ["expect: { cc: 7, value: 300 }", /cannot be 300/],
    ["presss: drums", /"press"/],
  ]
) {
  Deno.test(`the step ${line} is refused`, () =>
    assertRefused(() => loadScenario(steps("wait: 1", line), pedalProfile("sound")), 3, message));
}
