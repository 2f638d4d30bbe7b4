import assert from "node:assert/strict";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { loadProfile, openRig, RigError } from "../../src/mod.ts";
import { assertRefused, profileOf, tempFile } from "../../testing/files.ts";

const IMAGE = JSON.stringify(firmwarePath("pedal/images/sound.hex"));
const open = (rig, control, name) =>
  openRig(
    loadProfile(
      tempFile(
        "p.yaml",
        `rigs:\n  ci: { kind: avr, ${rig} }\ncontrols:\n  a: { kind: button, pin: 2, sends: { cc: 1 } }\n  b: { ${control} }\n`,
      ),
    ),
    name,
  );
const POT = "kind: pot, sends: { cc: 7 }";

for (
  const [rig, control, line, message] of [
    [
      `firmware: ${IMAGE}`,
      `${POT}, pin: D5`,
      5,
      /b is on D5, which is no analog input\n.*A0, A1, A2, A3, A4, A5\./,
    ],
    [`firmware: ${IMAGE}`, `${POT}, pin: A7`, 5, /which the Arduino Uno does not have/],
    [`firmware: ${IMAGE}`, POT, 5, /needs a "pin"/],
    [`firmware: ${IMAGE}`, "kind: led, follows: { cc: 1 }, pin: d2", 5, /and so is a/],
    [`firmware: ${IMAGE}`, "kind: led, follows: { cc: 1 }, pin: 1", 5, /carries MIDI/],
    [
      `firmware: ${IMAGE}, board: nano`,
      "kind: led, follows: { cc: 1 }, pin: A6",
      5,
      /cannot be an output/,
    ],
    [`firmware: ${IMAGE}, board: nanno`, `${POT}, pin: A0`, 2, /Did you mean "nano"/],
    [
      `firmware: ${IMAGE.replace("sound", "suond")}`,
      `${POT}, pin: A0`,
      2,
      /does not exist\n.*"sound.hex"/,
    ],
  ]
) {
  Deno.test(`the AVR rig refuses: ${message.source}`, () =>
    assertRefused(() => open(rig, control), line, message));
}

Deno.test("a rig is never chosen by guess", async () => {
  await assertRefused(
    () => open(`firmware: ${IMAGE}`, `${POT}, pin: 14`, "cl"),
    1,
    /no rig "cl"\n.*"ci"/,
  );
  const controls = { a: { kind: "button", sends: { cc: 1 } } };
  await assertRefused(() => openRig(profileOf({ controls })), 1, /names no rig/);
  assert.equal((await openRig(profileOf({ controls }), "model")).info.timing, "modelled");
  await assert.rejects(
    openRig(profileOf({ controls, rigs: { desk: { kind: "bench" } } })),
    RigError,
  );
});
