import assert from "node:assert/strict";
import { encodeParameter, ParameterDecoder } from "./midi_parameters.ts";

function decode(...changes) {
  const decoder = new ParameterDecoder();
  return changes.map(([controller, value, channel = 1]) =>
    decoder.push({ kind: "cc", channel, controller, value })
  )
    .filter(Boolean).map(({ kind, number, value, coarse }) =>
      `${kind} ${number} ${value}${coarse ? "?" : ""}`
    );
}

Deno.test("a coarse byte clears the fine one, and a fine byte keeps the coarse one", () => {
  assert.deepEqual(decode([1, 2], [33, 5], [33, 6], [1, 3], [33, 1, 2], [64, 1]), [
    "cc14 1 256?",
    "cc14 1 261",
    "cc14 1 262",
    "cc14 1 384?",
    "cc14 1 1",
  ]);
});

Deno.test("data entry goes to the selected NRPN or RPN, until the null one", () => {
  assert.deepEqual(
    decode(
      [99, 2],
      [98, 44],
      [6, 1],
      [38, 1],
      [96, 0],
      [101, 0],
      [100, 0],
      [6, 2],
      [97, 0],
      [101, 127],
      [100, 127],
      [96, 0],
    ),
    ["nrpn 300 128?", "nrpn 300 129", "nrpn 300 130", "rpn 0 256?", "rpn 0 255"],
  );
});

Deno.test("a parameter is sent coarse byte first", () => {
  const pairs = (parameter) =>
    encodeParameter({ channel: 1, ...parameter }).map((cc) => [cc.controller, cc.value]);
  assert.deepEqual(pairs({ kind: "cc14", number: 7, value: 261 }), [[7, 2], [39, 5]]);
  assert.deepEqual(pairs({ kind: "nrpn", number: 300, value: 129 }), [[99, 2], [98, 44], [6, 1], [
    38,
    1,
  ]]);
  assert.throws(() => pairs({ kind: "cc14", number: 32, value: 0 }), RangeError);
});
