import assert from "node:assert/strict";
import { midiMessages } from "./messages.ts";

const traceOf = (bytes, endUs) => ({
  startUs: 0,
  endUs,
  byteUs: 320,
  observations: bytes.map((byte, i) => ({ kind: "midi-out", atUs: 320 * (i + 1), byte })),
});
const times = (trace) =>
  midiMessages(trace).map(({ message, startUs, atUs }) => [message.kind, startUs, atUs]);

Deno.test("a message runs from its first bit to its last, around a clock byte", () => {
  assert.deepEqual(times(traceOf([0xb0, 1, 0xf8, 2, 3, 4], 9999)), [["realtime", 640, 960], [
    "cc",
    0,
    1280,
  ], ["cc", 1280, 1920]]);
});

Deno.test("a message that the trace's end cut off is no fault; one that was abandoned is", () => {
  assert.deepEqual(times(traceOf([0xb0, 1], 900)), []);
  assert.deepEqual(times(traceOf([0xb0, 1], 90_000)), [["malformed", 0, 640]]);
});
