// Version 1 of the probe protocol. Today's host talks to c6f8840's firmware, which is emulated
// behind a pseudo-terminal; and what c6f8840's host sent is sent again to today's `serve`.

import assert from "node:assert/strict";
import { decode, decodeMultiple } from "cbor-x";
import {
  loadProfile,
  midiMessages,
  observed,
  openRig,
  PlanBuilder,
  SlipDecoder,
} from "../../src/mod.ts";
import { pause } from "../../testing/live.ts";
import { test } from "../../testing/needs.ts";
import { Workspace } from "../workspace.ts";

const BOUNCE = { durationUs: 3000, minGapUs: 1000, maxGapUs: 1000, shape: "fast", seed: 1 };

/** Long enough for a served device to act on a request, and for its debounce to run out. */
const TURN_MS = 200;
const PATIENCE_MS = 30_000;

const HELLO = 0;
const LIGHT = 2;
const MIDI = 5;
const KNOWN_FEATURES = 3;

async function serve(workspace, line) {
  const server = workspace.start(`${line} --json`);
  await server.says(/"baud":.*\n/);
  return server;
}

async function openBench(workspace, profile) {
  const rig = await openRig(loadProfile(workspace.path(profile)), "bench");
  return { rig, [Symbol.asyncDispose]: () => rig.close() };
}

function hex(bytes) {
  return Uint8Array.from(bytes).toHex();
}

/** The messages that a device sent from some time on, in hex. */
function sentIn(trace, fromUs = 0) {
  return midiMessages(trace).filter(({ atUs }) => atUs >= fromUs).map(({ bytes }) => hex(bytes));
}

/** Observations without their times. MIDI may be cut into any pieces, so it is joined. */
function withoutTimes(items) {
  const seen = { midi: "", lights: [] };

  while (items.length) {
    const [op] = items.splice(0, 2);
    if (op === MIDI) seen.midi += hex(items.shift());
    else if (op === LIGHT) seen.lights.push(items.splice(0, 2));
    else assert.fail(`c6f8840 knows no observation ${op}`);
  }

  return seen;
}

/** What a reply says, apart from what depends on the clock or on the size of a buffer. */
function meaningOf({ payload, isGood }) {
  assert.ok(isGood);
  const fields = decode(payload);
  if (!Array.isArray(fields)) return { head: hex(fields), observations: [] };

  assert.equal(fields.length, 7);
  const [type, sequence, _now, _room, lost, _busy, bytes] = fields;
  const items = bytes.length ? decodeMultiple(bytes) : [];
  if (type !== HELLO) return { head: { type, sequence, lost }, observations: items };

  const [version, kind, features, _frameBytes, _inputs, _lights, _tick, ...pins] = items;
  const head = { type, sequence, version, kind, features: features & KNOWN_FEATURES, pins };
  return { head, observations: [] };
}

/** A conversation's replies. An observation may come in any of them, so those are joined. */
function meaningOfAll(frames) {
  const replies = frames.map(meaningOf);

  return {
    heads: replies.map(({ head }) => head),
    seen: withoutTimes(replies.flatMap(({ observations }) => observations)),
  };
}

async function readFrame(port) {
  const decoder = new SlipDecoder();
  const buffer = new Uint8Array(4096);

  for (;;) {
    const count = await port.read(buffer) ?? assert.fail("the port was closed");
    const [frame] = decoder.push(buffer.subarray(0, count));
    if (frame) return frame;
  }
}

async function replay(port, conversation) {
  const replies = [];

  for (const { request } of conversation) {
    await port.write(Uint8Array.fromHex(request));
    replies.push(await readFrame(port));
    await pause(TURN_MS);
  }

  return replies;
}

test("the probe of c6f8840 is given every kind of event (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  await using _server = await serve(workspace, "serve probe/mirror.yaml --serial ./probe/line");
  await using bench = await openBench(workspace, "probe/mirror.yaml");

  const plan = new PlanBuilder()
    .wait(20).press("low")
    .wait(20).press("high")
    .wait(20).move("wiper", 800)
    .wait(20).release("low", BOUNCE)
    .wait(20).send([0xb0, 21, 127])
    .wait(100).build();
  const trace = await bench.rig.play({ ...plan, startupUs: 100_000 });

  // mirror.cpp says how it answers each event.
  assert.ok(sentIn(trace, -Infinity).includes("f6"), "it was not reset");
  const bounced = ["b0027f", "b00200", "b0027f"];
  assert.deepEqual(sentIn(trace), ["b00200", "b1037f", "b20f64", ...bounced, "b0157f"]);
  assert.equal(observed(trace, "light", "light").at(-1).level, 1);
});

test("the jig of c6f8840 is greeted, and sees a light (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  await using server = await serve(workspace, "serve probe/jig.yaml --serial ./probe/line");
  await server.type("press lamp\n");
  await using bench = await openBench(workspace, "probe/jigged.yaml");

  const trace = await bench.rig.play(new PlanBuilder().press("drums").wait(100).build());

  assert.equal(observed(trace, "light", "drums-led").at(-1).level, 1);
});

test("a served device answers the host of c6f8840 as it did then (slow)", async () => {
  const workspace = new Workspace("c6f8840");
  await using server = await serve(workspace, "serve pedal.jsonc --rig model --probe ./line");
  using port = await Deno.open(workspace.path("line"), { read: true, write: true });
  const conversation = JSON.parse(workspace.read("probe/conversation.json"));

  // The read of a reply that never comes ends only when the port goes.
  const giveUp = setTimeout(() => server.signal("SIGTERM"), PATIENCE_MS);
  const replies = await replay(port, conversation).finally(() => clearTimeout(giveUp));

  const stored = Uint8Array.fromHex(conversation.map(({ reply }) => reply).join(""));
  assert.deepEqual(meaningOfAll(replies), meaningOfAll(new SlipDecoder().push(stored)));
});
