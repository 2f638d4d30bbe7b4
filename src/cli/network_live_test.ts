// AppleMIDI sessions on loopback, with the device in another process.

import assert from "node:assert/strict";
import { firmwarePath } from "../../firmware/catalogue.ts";
import { tempFile } from "../../testing/files.ts";
import { linecheck, outcome } from "../../testing/live.ts";
import { test } from "../../testing/needs.ts";
import { twoSockets } from "../../testing/ports.ts";

/** A peer written from the protocol's description, with no code of linecheck's. It echoes MIDI. */
function answer(socket, reply = "OK") {
  socket.on("message", (got, { port, address }) => {
    const command = got[0] === 0xff ? got.toString("latin1", 2, 4) : "midi";
    if (command === "IN") got.write(reply, 2);
    else if (command === "CK" && got[8] === 0) got[8] = 1;
    else if (command !== "midi") return;
    got.writeUInt32BE(77, { IN: 12, CK: 4, midi: 8 }[command]);
    socket.send(got, port, address);
  });
}

Deno.test("latency goes round another implementation's session, and a refusal is the rig's fault", async () => {
  for (const reply of ["OK", "NO"]) {
    const { sockets, port, close } = await twoSockets();
    for (const socket of sockets) answer(socket, reply);
    const { code, measurements, run, log } = await outcome(
      linecheck(["latency", "--network", `127.0.0.1:${port}`, "--samples", "40", "--json"]),
    );
    await close();
    if (reply === "NO") assert.deepEqual([code, /refuses to be joined/.test(log)], [3, true]);
    else {
      assert.deepEqual([code, measurements.lost], [0, 0], log);
      assert.match(run.devices[0].rig.details["Session's clock"], /by a round trip of/);
    }
  }
});

test("a served pedal is checked through its session (slow)", async () => {
  const { port, close } = await twoSockets();
  await close();
  const profile = tempFile(
    "pedal.json",
    JSON.stringify({
      extends: firmwarePath("pedal/pedal.jsonc"),
      rigs: { net: { kind: "bench", network: `127.0.0.1:${port}`, probe: "./probe" } },
    }),
  );
  await using served = linecheck([
    "serve",
    profile,
    "--rig",
    "ci",
    "--network",
    String(port),
    "--probe",
    profile.replace("pedal.json", "probe"),
  ]);
  await served.says(/probe/i);
  const { code, run, log } = await outcome(
    linecheck(["check", profile, "--rig", "net", "--only", "feedback.echo", "--json"]),
  );
  assert.deepEqual([code, run.results.map(({ status }) => status)], [0, ["pass", "pass"]], log);
});
