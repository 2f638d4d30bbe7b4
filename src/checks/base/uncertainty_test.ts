import assert from "node:assert/strict";
import { sureJitterMs } from "./uncertainty.ts";

/** Presses a second apart, of which the second reads 3 ms and the rest 15. */
function presses(stalls) {
  const trace = { doubt: { overUs: 2000, underUs: 0, stalls, noiseUs: [] } };
  return [15, 3, 15].map((latencyMs, second) => ({ trace, atUs: 1e6 * second, latencyMs }));
}

Deno.test("an answer that is dated within a stall of the host is not the device's jitter", () => {
  assert.ok(sureJitterMs(presses([{ atUs: 1_002_000, untilUs: 1_014_000 }])) <= 0);
});

Deno.test("a quick answer is jitter if no stall, or only the probe's, lies on it", () => {
  const elsewhere = { atUs: 1_004_000, untilUs: 1_014_000 };
  const inProbe = { atUs: 1_002_000, untilUs: 1_014_000, heldUs: 1500 };
  for (const stalls of [[], [elsewhere], [inProbe]]) {
    assert.equal(sureJitterMs(presses(stalls)), 15 - 2 - 3);
  }
});
