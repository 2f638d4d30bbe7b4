import assert from "node:assert/strict";
import { FAULTS, pedalProfile } from "../../firmware/catalogue.ts";
import { assertFoundAlone, assertWithin, examine, named, resultOf } from "../../testing/devices.ts";
import { test } from "../../testing/needs.ts";

/** What the result must say, from the fault's own source. */
const SAYS = {
  "wrong-number": ({ message }) =>
    assert.match(message, /CC 22 = 127 on channel 1 in place of CC 21/),
  "bouncy-release": ({ mend, measurements }) => {
    assert.match(mend, /^Releases look undebounced/);
    assert.equal(measurements.wrongPresses, 0);
  },
  "short-lockout": ({ measurements }) => assertWithin(measurements.longestBounceMs, 4.4, 5.1),
  "short-clock": ({ message }) => assert.match(message, /^sound at first, but 6\d/),
  "long-lockout": ({ measurements }) => assertWithin(measurements.fastestRate, 4, 4.5),
  "slow-loop": ({ measurements }) => assertWithin(measurements.p99, 14, 15.2),
};

const CRASHES = ["hang", "watchdog", "mute"];

for (
  const fault of FAULTS.filter(({ check, name }) =>
    /^(button|input)\./.test(check) && !CRASHES.includes(name)
  )
) {
  Deno.test(`${fault.name} fails ${fault.check} and nothing else`, async () => {
    const run = await assertFoundAlone(fault);
    SAYS[fault.name]?.(run.results.find(({ status }) => status === "fail"));
  });
}

test("firmware that hangs, resets or never speaks gets a result that says so (slow)", async () => {
  const only = ["button.mapping"];
  const hang = await examine(pedalProfile("hang"), { only });
  assert.deepEqual(named(hang, "fail"), ["button.mapping kick"]);
  assert.match(
    resultOf(hang, "button.mapping", "kick").clues[0],
    /seems to hang near 0x0[0-9a-f]{3}/,
  );

  assert.match(resultOf(hang, "button.mapping", "kick").message, /stopped answering at press 3/);

  const watchdog = await examine(pedalProfile("watchdog"), { only: ["button", "input"] });
  assert.deepEqual(named(watchdog, "fail"), ["button.mapping kick"]);
  assert.match(
    resultOf(watchdog, "button.mapping", "kick").message,
    /reset .* the watchdog expired/,
  );

  const mute = await examine(pedalProfile("mute"), {
    only: ["button", "input", "pot", "midi.wellformed"],
  });
  assert.deepEqual(named(mute, "pass", "marginal"), []);
  assert.match(resultOf(mute, "button.mapping", "drums").clues[0], /transmitter is never enabled/);
});
