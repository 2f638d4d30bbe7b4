import assert from "node:assert/strict";
import { QUANTIZER_FAULTS, quantizerProfile } from "../../../firmware/catalogue.ts";
import {
  assertFailsAlone,
  assertWithin,
  compileC,
  examine,
  named,
} from "../../../testing/devices.ts";
import { assertRefused, profileOf } from "../../../testing/files.ts";
import { testWith } from "../../../testing/needs.ts";
import { servedRig } from "../../../testing/sim_bench.ts";
import { Random } from "../../maths/random.ts";
import { runSuite } from "../../mod.ts";

const BOTH = ["groove.timing 120 BPM", "groove.timing 77 BPM"];
const SHORT = { "groove.timing": { notes: 16 } };
const short = (image) => ({ ...quantizerProfile(image), startupMs: 10, budgets: SHORT });

Deno.test("the sound quantizer passes at both tempos, within its own loop's time", async () => {
  const run = await examine(quantizerProfile());
  assert.deepEqual([named(run, "pass"), run.results.length], [BOTH, 2]);
  for (const { measurements } of run.results) {
    assertWithin(measurements.maxError + measurements.lag, 0.01, 0.5);
  }
});

/** What the result must say, from the fault's own source. A pair of steps at 120 BPM is 250 ms. */
const SAYS = {
  "wrong-step": /which step is swung/,
  "light-swing": /(9\.\d+|10(\.\d)?) ms early.*swing 58, strength 100/,
  "whole-clock": /11\.\d ms late/,
  "own-tempo": /kept time at another tempo/,
  "from-one": /all come 20\.\d ms early/,
  "one-voice": /2 lost/,
  "thru": /18 extra/,
  "early-off": /never ended/,
};

for (const { name, image, check } of QUANTIZER_FAULTS) {
  Deno.test(`${name} fails ${check}, and is explained`, async () => {
    const { message, mend } = assertFailsAlone(await examine(short(image)), check).results.find((
      { status },
    ) => status === "fail");
    assert.match(`${message} ${mend}`, SAYS[name.replace("quantizer-", "")]);
  });
}

Deno.test("a delay or a channel that the profile has wrong is named", async () => {
  const profile = short();
  const said = async (change) =>
    (await examine({ ...profile, quantizer: { ...profile.quantizer, bpm: 120, ...change } }))
      .results[0];
  assert.match((await said({ settings: { swing: 62, delay: 2 } })).mend, /"delay": 1 /);
  assert.match(
    (await said({ outChannel: 2 })).message,
    /none of 18 notes came back on channel 2; it sent note-on 48 on channel 1/,
  );
});

testWith(
  "gcc-avr",
  "a slow starter that only passes notes on is found not to quantize",
  async () => {
    const thru =
      "int main(void) { _delay_ms(1500); uart(); for (;;) if (UCSR0A & _BV(RXC0)) put(UDR0); }";
    const rigs = { ci: { kind: "avr", firmware: `${compileC(thru)}.hex` } };
    const [{ status, message }] =
      (await examine(profileOf({ rigs, quantizer: { bpm: 140 }, budgets: SHORT }))).results;
    assert.equal(status, "fail");
    assert.match(message, /18 of 18 notes have not moved/);
  },
);

Deno.test("every way of quantizing passes on the model, and other accents fail", async () => {
  const modelOf = (quantizer) =>
    profileOf({ rigs: { m: { kind: "model" } }, quantizer, startupMs: 1, budgets: SHORT });
  for (
    const quantizer of [
      {},
      { late: "next", swing: 66, notes: [36, 36], channel: 10, outChannel: 3 },
      { groove: "funk", velocity: 80, delay: 0.5, strength: 60 },
      { grid: "1/8T", model: "slot", window: 30, threshold: 10, delay: 4, loop: 3 },
      { grid: "1/32", model: "offset", swing: 70, humanize: 10, delay: 1 },
    ]
  ) {
    assert.deepEqual(
      named(await examine(modelOf(quantizer)), "pass"),
      BOTH,
      JSON.stringify(quantizer),
    );
  }
  const { rig } = await servedRig(modelOf({ accents: [120, 30] }));
  const { results } = await runSuite({ profile: modelOf({ accents: [30, 120] }), rig }, {
    only: ["groove"],
  });
  assert.match(results[0].message, /another velocity/);
  await assertRefused(() => modelOf({ groove: "fnk" }), 8, /Did you mean "funk"/);
});

Deno.test("on a bench that stalls, a sound quantizer passes and a faulty one fails", async () => {
  const onBench = async (image) => {
    const profile = short(image);
    const { rig, clock } = await servedRig(profile, undefined, {
      isByHand: true,
      transportUs: 3000,
    });
    const random = new Random(1);
    clock.oversleep = () => random.between(0, 3000) < 1 ? 1000 * random.between(1, 30) : 0;
    return await runSuite({ profile, rig }, { only: ["groove"] });
  };
  assert.deepEqual(named(await onBench(), "pass"), BOTH);
  assert.deepEqual(named(await onBench(QUANTIZER_FAULTS[1].image), "fail"), BOTH);
});
