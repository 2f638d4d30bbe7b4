import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../src/maths/random.ts";
import { ClockSync } from "./clock_sync.ts";
import { unwrapped, wrapped } from "./protocol.ts";

Deno.test("the true offset is within the stated bounds, however uneven the line", async () => {
  const line = fc.record({
    drift: fc.integer({ min: -8000, max: 8000 }),
    upUs: fc.nat(3000),
    downUs: fc.nat(3000),
    seed: fc.nat(),
  });
  await fc.assert(
    fc.property(line, ({ drift: ppm, upUs, downUs, seed }) => {
      const [sync, random] = [new ClockSync(), new Random(seed)];
      const deviceAt = (hostUs) => 7e9 + hostUs * (1 + ppm / 1e6);
      const delay = (leastUs) =>
        leastUs + (random.between(0, 1) < 0.1 ? random.between(0, 30_000) : random.between(0, 500));
      for (let sentUs = 0; sentUs < 6e6; sentUs += 10_000) {
        const readUs = sentUs + delay(upUs);
        sync.add(sentUs, 4 * Math.floor(deviceAt(readUs) / 4), readUs + delay(downUs), 4);
      }
      for (let hostUs = 1e6; hostUs < 6e6; hostUs += 333_333) {
        const [lowUs, highUs] = sync.offsetAt(hostUs);
        assert.ok(lowUs <= deviceAt(hostUs) - hostUs && deviceAt(hostUs) - hostUs <= highUs);
        assert.ok(highUs - lowUs < upUs + downUs + 1000, `${highUs - lowUs} µs wide`);
      }
      const { share, error } = sync.drift;
      assert.ok(Math.abs(share - ppm / 1e6) <= error && error < 0.002);
    }),
    { seed: 1, numRuns: 40 },
  );
});

Deno.test("a time is carried across the wrap of 32 bits", () => {
  assert.equal(wrapped(2 ** 32 + 5), 5);
  assert.equal(unwrapped(5, 2 ** 32 - 100), 2 ** 32 + 5);
  assert.equal(unwrapped(2 ** 32 - 7, 3 * 2 ** 32 + 100), 3 * 2 ** 32 - 7);
});
