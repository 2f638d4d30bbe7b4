import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { encode } from "fast-png";
import { assertRefused, profileOf, tempFile } from "../../testing/files.ts";
import { pixelsOf } from "../files/picture.ts";
import { asHeard } from "./as_heard.ts";
import { loadProfile } from "./load.ts";

Deno.test("64 pads and 16 multiplexed pots take a line each", () => {
  const { controls } = loadProfile(tempFile(
    "grid.yaml",
    `parts:
  mux: { kind: 4067, signal: A0, select: [A1, A2, A3, A4] }
controls:
  pad: { kind: matrix, rows: [22, 23, 24, 25, 26, 27, 28, 29], columns: [30, 31, 32, 33, 34, 35, 36, 37], sends: { note: 36 } }
  level: { kind: pot, pin: mux/0, count: 16, counts: channel, sends: { cc: 7 } }
`,
  ));
  const brief = ({ id, pin, sends }) => `${id} ${pin} ${sends.number} ${sends.channel}`;
  assert.deepEqual([0, 9, 63, 64, 79].map((at) => brief(controls[at])), [
    "pad-1 D22/D30 36 1",
    "pad-10 D23/D31 45 1",
    "pad-64 D29/D37 99 1",
    "level-1 MUX/0 7 1",
    "level-16 MUX/15 7 16",
  ]);
  assert.equal(controls.filter(({ isSpare }) => !isSpare).length, 6);
});

Deno.test("a host hears an encoder, and every bank of a button", () => {
  const { controls: heard } = asHeard(profileOf({
    controls: {
      key: { kind: "button", sends: { mackie: "play" } },
      jog: { kind: "encoder", sends: { mackie: "jog" } },
      page: { kind: "bank", count: 2, step: 8, controls: ["key"] },
    },
  }));
  assert.deepEqual(
    heard.map(({ address, also }) => [address, ...also].map(({ number }) => number)),
    [[
      0x5e,
      0x5e,
      0x66,
    ], [0x3c]],
  );
});

for (
  const [entry, message] of [
    ["{ kind: pot, count: 9, sends: { cc: 120 } }", /would run past the last/],
    ["{ kind: pot, count: 3, pins: [A0, A1], sends: { cc: 1 } }", /2 pins for 3/],
    [
      "{ kind: matrix, rows: [2, 3], columns: [4], numbers: [[1]], sends: { note: 1 } }",
      /2 rows of 1/,
    ],
    ["{ kind: bank, count: 2, controls: [b] }", /cannot move "b"/],
    ["{ kind: strip, length: 2, index: [1, 1], follows: { note: 1 } }", /a place twice/],
    ["{ kind: motor-fader }", /needs "sends"/],
    ["{ kind: button, sends: { mackie: plya } }", /"play"/],
  ]
) {
  Deno.test(`${entry} is refused`, () =>
    assertRefused(() => loadProfile(tempFile("p.yaml", `controls:\n  a: ${entry}\n`)), 2, message));
}

Deno.test("a golden picture may be grey or in colour, and must have the display's size", async () => {
  const load = (width, height, channels) => {
    const file = tempFile(
      "p.yaml",
      "controls:\n  a: { kind: oled, height: 32, pictures: { one: { golden: one.png } } }\n",
    );
    const data = Uint8Array.from(
      { length: width * height * channels },
      (_, at) => Math.floor(at / channels) % width < width / 128 ? 255 : 0,
    );
    Deno.writeFileSync(join(dirname(file), "one.png"), encode({ width, height, channels, data }));
    return pixelsOf(loadProfile(file).assemblies[0].pictures[0].golden).flatMap((isLit, at) =>
      isLit ? [at] : []
    );
  };
  const firstColumn = Array.from({ length: 32 }, (_, row) => 128 * row);
  for (const shape of [[128, 32, 1], [128, 32, 3], [128, 32, 4]]) {
    assert.deepEqual(load(...shape), firstColumn);
  }
  await assert.rejects(async () => await load(128, 64, 1), /is 128 by 64/);
});
