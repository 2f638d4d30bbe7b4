import assert from "node:assert/strict";
import { PlanBuilder } from "../../../src/mod.ts";
import { allTerminals } from "../../../src/profile/controls.ts";
import { nanoWith } from "../../../testing/devices.ts";
import { bounceEdgesUs } from "../../parts/bounce.ts";
import { OP } from "../../probe/protocol.ts";
import { scriptOf, thinned } from "./script.ts";

const inputs = allTerminals(nanoWith("x")).slice(0, 2).map((control, slot) => ({
  control,
  slot,
  pin: slot,
}));

Deno.test("a dense bounce keeps its length, its count of edges and its longest gap, in a few events", () => {
  const longest = (edges) => Math.max(...edges.slice(1).map((atUs, i) => atUs - edges[i]));
  for (const shape of ["fast", "random", "relapse", "slow"]) {
    const bounce = { durationUs: 50_000, minGapUs: 10, maxGapUs: 2000, shape, seed: 3 };
    const [whole, thin] = [bounceEdgesUs(bounce), thinned(bounceEdgesUs(bounce))];
    assert.deepEqual([thin.length, thin[0], thin.at(-1)], [whole.length, 0, 50_000]);
    assert.ok(thin.every((atUs, i) => i === 0 || atUs - thin[i - 1] >= 10));
    assert.equal(longest(thin), longest(whole), shape);
    const { events } = scriptOf(new PlanBuilder().press("button", bounce).wait(60).build(), {
      inputs,
      tickUs: 8,
    });
    assert.ok(events.length <= 20, `${shape}: ${events.length} events`);
  }
});

Deno.test("a sweep is one run, and bytes that follow on are one event", () => {
  const plan = new PlanBuilder();
  for (let counts = 0; counts < 1024; counts++) plan.move("pot", counts).wait(2);
  const { events } = scriptOf(plan.send([0xb0, 1, 2]).send([0xb0, 1, 3]).wait(9).build(), {
    inputs,
    tickUs: 8,
  });
  assert.deepEqual(events.map(({ atUs, op, operands }) => [atUs, op, ...operands]), [
    [0, OP.set, 1, 0, 0],
    [2000, OP.run, 1, 1023, 2000, 1],
    [2_048_000, OP.midi, Uint8Array.of(0xb0, 1, 2, 0xb0, 1, 3)],
  ]);
});

Deno.test("a port of whole messages gets them at the line's pace, and cannot be sent anything else", () => {
  const stage = { inputs, tickUs: 8, line: { isRaw: false, byteUs: 320 } };
  assert.deepEqual(
    scriptOf(new PlanBuilder().send([0xb0, 1, 2, 1, 3]).wait(5).build(), stage).sends,
    [
      { atUs: 0, bytes: [0xb0, 1, 2] },
      { atUs: 960, bytes: [0xb0, 1, 3] },
    ],
  );
  assert.throws(() => scriptOf(new PlanBuilder().send([1]).build(), stage), /only whole messages/);
});
