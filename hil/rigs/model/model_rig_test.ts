import assert from "node:assert/strict";
import { assertWithin, examine, named } from "../../../testing/devices.ts";
import { profileOf } from "../../../testing/files.ts";

const controls = {
  go: { kind: "button", mode: "trigger", sends: { cc: 9, on: 64 } },
  stop: { kind: "button", mode: "latched", sends: { note: 9 } },
  level: { kind: "pot", range: [10, 100], sends: { cc: 7 } },
  light: { kind: "led", follows: { note: 9, on: 1 } },
};
const model = (settings, more) =>
  profileOf({ rigs: { m: { kind: "model", ...settings } }, controls, ...more });

Deno.test("a model needs no pins, passes everything, and says that it is a model", async () => {
  const run = await examine(model({}, { midi: { echo: true } }));
  assert.deepEqual(named(run, "fail", "marginal", "error", "skip"), []);
  assert.match(run.devices[0].assumptions[0], /No firmware was run/);
});

Deno.test("a model with no debounce, or a slow loop, fails as a device would", async () => {
  assert.deepEqual(named(await examine(model({ debounceMs: 0 })), "fail"), [
    "button.debounce go",
    "button.debounce stop",
  ]);
  const slow = await examine(model({ loopMs: 12 }), { only: ["input"] });
  assert.equal(slow.verdict, "fail");
  assertWithin(slow.results[0].measurements.max, 12.5, 12.96);
});
