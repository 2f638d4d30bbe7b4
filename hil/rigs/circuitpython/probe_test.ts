// The CircuitPython probe module in the four-clip script, against the bench's own code.

import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { firmwarePath } from "../../../firmware/catalogue.ts";
import { runSuite } from "../../../src/mod.ts";
import { assertWithin, named, resultOf } from "../../../testing/devices.ts";
import { test } from "../../../testing/needs.ts";
import { fourClips, runScript } from "../../../testing/scripts.ts";
import { benchRig, cable, SimulatedClock } from "../../../testing/sim_bench.ts";
import { serialTraits } from "../../links/descriptor_link.ts";
import { openCircuitPythonRig } from "./circuitpython_rig.ts";

const PROBED = [
  [
    "held = slider.value",
    [
      "import usb_cdc",
      "from linecheck_probe import Probe",
      'probe = Probe(usb_cdc.data, ["drums-led"])',
      'clips[0].key = probe.button("drums", clips[0].key)',
      'slider = probe.pot("volume", slider)',
      "held = slider.value",
    ].join("\n"),
  ],
  ["while True:\n", "while True:\n    probe.update()\n"],
  [
    "pixels.show()",
    'pixels.show()\n            probe.light("drums-led", sum(clips[0].shown) // 3)',
  ],
];

/** The script on a board with nothing on its pins, and a bench on its two USB ports. */
async function onTheBench(only, ...faults) {
  const profile = fourClips(...PROBED, ...faults);
  const config = profile.rigs.ci;
  Deno.copyFileSync(
    firmwarePath("circuitpython/linecheck_probe.py"),
    join(dirname(config.firmware), "linecheck_probe.py"),
  );
  const board = await openCircuitPythonRig({ ...profile, controls: [] }, "ci", config);
  try {
    const clock = new SimulatedClock();
    const [link, midi] = cable(clock, { isRaw: false, byteUs: 0, transportUs: 1000 });
    const [probe, data] = cable(clock, serialTraits("usb_cdc.data", 12_000_000));
    const device = board.powerOn((seen) =>
      seen.kind === "midi-out" ? midi.send([seen.byte]) : assert.fail(seen.cause)
    );
    const zeroUs = clock.nowUs();
    clock.followers.push((nowUs) => {
      device.runUntil(nowUs - zeroUs);
      for (const [far, port] of [[midi, "usb"], [data, "data"]]) {
        for (const { bytes, isSent } of far.take()) {
          if (!isSent) bytes.forEach((byte) => device.byteArrives(byte, port));
        }
      }
      device.reportSettled();
      if (device.data.length) data.send(device.data.splice(0));
    });
    const rig = await benchRig(profile, {
      clock,
      probe,
      midi: { link, canSend: true, description: "USB" },
    });
    return await runSuite({ profile, rig }, { only });
  } finally {
    await board.close();
  }
}

test("through the probe the sound script passes, with the rig's own latency within the stated error (slow)", async () => {
  const only = ["input.latency", "pot.settle", "feedback.echo", "looper.gestures"];
  const run = await onTheBench(only);
  assert.deepEqual([named(run, "fail", "error", "skip"), run.results.length], [[], 4]);
  const probed = resultOf(run, "input.latency", "drums").measurements;
  const own =
    resultOf(await runScript(fourClips(), "input.latency"), "input.latency", "drums").measurements;
  assertWithin(probed.uncertainty, 0.1, 5);
  assertWithin(probed.mean - own.mean, -0.2, probed.uncertainty);
});

test("through the probe a short lock-out turns a tap into a double-tap (slow)", async () => {
  const { results: [{ status, message }] } = await onTheBench(["looper.gestures"], [
    "LOCKOUT_MS = 12",
    "LOCKOUT_MS = 1",
  ]);
  assert.equal(status, "fail");
  assert.match(message, /bounce was taken for double-tap/);
});
