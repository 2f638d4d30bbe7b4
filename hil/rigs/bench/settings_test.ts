import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { loadProfile, openRig } from "../../../src/mod.ts";
import { assertRefused, tempFile } from "../../../testing/files.ts";
import { channelsOf } from "./channels.ts";

const load = (rig) =>
  loadProfile(tempFile(
    "p.yaml",
    `controls:
  a: { kind: button, pin: 2, sends: { cc: 1 } }
  b: { kind: pot, pin: A1, sends: { cc: 7 } }
  c: { kind: led, pin: GP9, follows: { cc: 1 } }
  d: { kind: button, sends: { cc: 2 } }
rigs:
  desk: { kind: bench, ${rig} }`,
  ));

for (
  const [rig, message] of [
    ["midi: a, serial: b", /both "midi" and "serial"/],
    ["probe: a, serial: a", /on one port/],
    ["jig: a, wires: { aa: D4 }", /no control "aa"/],
    ["jig: a, wires: { a: D2 }", /cannot take a button on D2\n.*D4, D5/],
    ["jig: a, wires: { b: A0 }", /cannot take a pot on A0\n.*DAC0/],
    ["jig: a, wires: { a: 4, c: d4 }", /c is on D4, and so is a/],
    ["probe: a, baud: fast", /must be integer/],
  ]
) {
  Deno.test(`the bench refuses: ${message.source}`, () =>
    assertRefused(() => openRig(load(rig)), 7, message));
}

Deno.test("a port's path counts from the profile only if it starts with a dot", () => {
  const { file, rigs } = load("probe: ./link, serial: COM3");
  assert.deepEqual([rigs.desk.probe, rigs.desk.serial], [join(dirname(file), "link"), "COM3"]);
});

Deno.test("controls are found by pin, by name or by wire, and the rest have their reason", () => {
  const placed = (hello) => {
    const { inputs, lights, unreached } = channelsOf(load("probe: a"), {}, {
      inputs: 9,
      lights: 9,
      ...hello,
    });
    return [
      Object.fromEntries([...inputs, ...lights].map(({ control, pin }) => [control.id, pin])),
      unreached,
    ];
  };
  assert.deepEqual(placed({ kind: "probe", pins: [18, 19] }), [{ a: 2, b: 19, c: 9 }, {
    d: 'it needs a "pin" for the probe',
  }]);
  assert.match(placed({ kind: "probe", pins: [18, 19], inputs: 1 })[1].b, /raise LINECHECK_INPUTS/);
  assert.deepEqual(placed({ kind: "probe", pins: ["gp9", "d", "a"] })[0], { a: 2, d: 1, c: 0 });
  assert.deepEqual(placed({ kind: "jig", pins: [] }), [{ a: 4, b: 20, c: 5, d: 6 }, {}]);
});
