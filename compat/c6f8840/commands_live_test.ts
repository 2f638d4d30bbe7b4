// Runs the uses of live_uses.ts, on pseudo-terminals, loopback and a JACK server of its own.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { pause, startJack, startThru } from "../../testing/live.ts";
import { test, testWith } from "../../testing/needs.ts";
import { freePorts } from "../../testing/ports.ts";
import { assertOutcome, assertUse } from "../use.ts";
import { Workspace } from "../workspace.ts";
import * as uses from "./live_uses.ts";

const TYPE_EVERY_MS = 300;
const PATIENCE_MS = 60_000;

function onPort(use, port) {
  return { ...use, line: use.line.replace("{port}", port) };
}

/** Does some work while a device is served, and then stops that as Ctrl-C does. */
async function whileServing(workspace, use, env, work) {
  await using server = workspace.start(use.line, env);
  await server.says(/"baud":.*\n/);

  await work(server);

  server.signal("SIGINT");
  await assertOutcome(workspace, use, server);
}

/** Does some work while a line is typed to a command, over and over. */
async function whileTyping(running, line, work) {
  const typing = setInterval(() => running.type(`${line}\n`).catch(() => {}), TYPE_EVERY_MS);

  try {
    await work();
  } finally {
    clearInterval(typing);
  }
}

async function waitForFile(file) {
  const deadlineMs = Date.now() + PATIENCE_MS;

  while (!existsSync(file)) {
    assert.ok(Date.now() < deadlineMs, `${file} did not come`);
    await pause(20);
  }
}

test("a script for c6f8840 records a served pedal (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  const port = await freePorts();

  await whileServing(workspace, onPort(uses.SERVE_PEDAL, port), {}, async (server) => {
    const learn = onPort(uses.LEARN_NETWORK, port);
    await using learner = workspace.start(learn.line);
    await whileTyping(learner, "n", () => assertOutcome(workspace, learn, learner));

    await whileTyping(server, "tap drums", async () => {
      await assertUse(workspace, uses.RECORD_SERIAL);
      await assertUse(workspace, onPort(uses.RECORD_NETWORK, port));
    });
  });
});

test("a script for c6f8840 times round trips (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  const port = await freePorts();

  await whileServing(workspace, onPort(uses.SERVE_THRU, port), {}, async () => {
    for (const use of uses.LATENCIES) await assertUse(workspace, onPort(use, port));
  });
});

testWith("jackd2", "a script for c6f8840 uses MIDI ports (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  await using jack = await startJack("compat");
  await using _thru = await startThru(jack.env, "compat-thru");

  await assertUse(workspace, uses.LATENCY_MIDI, jack.env);
  await whileServing(workspace, uses.SERVE_ON_OTHER_PORTS, jack.env, () => {});

  await whileServing(workspace, uses.SERVE_MIDI, jack.env, async (server) => {
    await whileTyping(server, "tap drums", () => assertUse(workspace, uses.RECORD_MIDI, jack.env));
  });
});

test("a script for c6f8840 watches a profile (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  const renamed = workspace.read("pedal.jsonc").replace('"Pedal"', '"Renamed"');
  await using watcher = workspace.start(uses.WATCH.line);

  // A run is in the history once all else is written.
  await waitForFile(workspace.path("home/history/3.json"));
  Deno.writeTextFileSync(workspace.path("pedal.jsonc"), renamed);
  await waitForFile(workspace.path("home/history/4.json"));

  watcher.signal("SIGINT");
  await assertOutcome(workspace, uses.WATCH, watcher);
});
