import assert from "node:assert/strict";
import { Wiper } from "./wiper.ts";

function readings(counts, seed = 1) {
  const wiper = Object.assign(new Wiper(), { counts, noise: { counts: 2, seed } });
  return Array.from({ length: 500 }, (_, i) => wiper.read(112 * i));
}
const seen = (counts) => [...new Set(readings(counts))].sort((a, b) => a - b);

Deno.test("noise covers every count within its reach, and no other", () => {
  assert.deepEqual(seen(500), [498, 499, 500, 501, 502]);
  assert.deepEqual(seen(500.5), [499, 500, 501, 502]);
  assert.deepEqual(seen(0), [0, 1, 2]);
  assert.deepEqual(seen(1023), [1021, 1022, 1023]);
});

Deno.test("noise follows its seed", () => {
  assert.deepEqual(readings(500), readings(500));
  assert.notDeepEqual(readings(500), readings(500, 2));
});
