import assert from "node:assert/strict";
import { summarise } from "./statistics.ts";

Deno.test("summarises 1 to 200 by nearest rank", () => {
  // The sample deviation of 1..n is the root of n(n + 1) / 12.
  assert.deepEqual(summarise(Array.from({ length: 200 }, (_, i) => 200 - i), 3), {
    count: 200,
    lost: 3,
    min: 1,
    p50: 100,
    p95: 190,
    p99: 198,
    max: 200,
    mean: 100.5,
    stddev: 57.879,
    jitter: 199,
  });
});

Deno.test("with nothing measured there are no figures", () => {
  assert.deepEqual(summarise([], 5), { count: 0, lost: 5 });
});
