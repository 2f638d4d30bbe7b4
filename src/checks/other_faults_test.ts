import assert from "node:assert/strict";
import { FAULTS } from "../../firmware/catalogue.ts";
import { assertFoundAlone, assertWithin } from "../../testing/devices.ts";

/** What the result must say, from the fault's own source. */
const SAYS = {
  banner: ({ message }) => assert.match(message, /the text "Pedal ready"/),
  heartbeat: ({ message }) => assert.match(message, /^[67] messages .* CC 100 = 1/),
  "short-range": ({ measurements }) => assert.equal(measurements.max, 125),
  "backward-step": ({ message }) => assert.match(message, /steps back from 82 to 77/),
  "no-hysteresis": ({ measurements: { boundaries, widthCounts } }) =>
    assert.deepEqual([boundaries, widthCounts], [127, 0]),
  "one-boundary": ({ message }) => assert.match(message, /at 1 boundary \(90\/91\)/),
  "crossed-light": ({ message }) => assert.match(message, /^B0 15 7F .* turned it on/),
  "slow-refresh": ({ measurements }) => assertWithin(measurements.max, 33, 36),
  // Two bytes in 0.992 ms are 672 messages a second; 64 bytes of buffer carry a short burst further.
  "slow-reader": ({ measurements }) => assertWithin(measurements.losslessRate, 640, 780),
  "any-channel": ({ message }) => assert.match(message, /on channel 2\) turned it on; 2 of 30/),
  "deaf-after-sysex": ({ message }) => assert.match(message, /after SysEx/),
  "no-velocity-zero": ({ message }) => assert.match(message, /^99 24 00 .* 1 of 4/),
};

for (const fault of FAULTS.filter(({ check }) => !/^(button|input)\./.test(check))) {
  Deno.test(`${fault.name} fails ${fault.check} and nothing else`, async () => {
    const run = await assertFoundAlone(fault);
    SAYS[fault.name]?.(run.results.find(({ status }) => status === "fail"));
  });
}
