import assert from "node:assert/strict";
import { freePorts } from "../../testing/ports.ts";
import { joinSession, offerSession } from "./applemidi.ts";
import { Host } from "./host.ts";

Deno.test("a packet is taken within a few waits, although the host never idles", async () => {
  const address = `127.0.0.1:${await freePorts()}`;
  const host = new Host();
  const offered = await offerSession(host, address);
  const joined = await joinSession(host, address);

  const waits = [];
  for (let note = 0; note < 21; note++) {
    joined.send([0x90, note, 127]);
    let count = 0;
    for (; !offered.take().length && count < 1000; count++) await host.wait(Infinity);
    waits.push(count);
  }
  await joined.close();
  await offered.close();

  assert.ok(waits.toSorted((a, b) => a - b)[10] <= 3, waits.join());
});
