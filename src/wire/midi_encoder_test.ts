import assert from "node:assert/strict";
import { hex } from "./midi.ts";
import { encodeMessage, MidiEncoder } from "./midi_encoder.ts";

const NOTE = { kind: "note-on", channel: 10, note: 36, velocity: 100 };

Deno.test("encodes each kind of message", () => {
  for (
    const [message, bytes] of [
      [NOTE, "99 24 64"],
      [{ ...NOTE, kind: "note-off" }, "89 24 64"],
      [{ kind: "key-pressure", channel: 1, note: 1, value: 2 }, "A0 01 02"],
      [{ kind: "cc", channel: 16, controller: 7, value: 127 }, "BF 07 7F"],
      [{ kind: "program", channel: 2, program: 5 }, "C1 05"],
      [{ kind: "channel-pressure", channel: 1, value: 5 }, "D0 05"],
      [{ kind: "pitch-bend", channel: 1, value: 8193 }, "E0 01 40"],
      [{ kind: "sysex", data: [0x7e, 1] }, "F0 7E 01 F7"],
      [{ kind: "time-code", value: 3 }, "F1 03"],
      [{ kind: "song-position", value: 257 }, "F2 01 02"],
      [{ kind: "song-select", value: 3 }, "F3 03"],
      [{ kind: "tune-request" }, "F6"],
      [{ kind: "realtime", name: "stop" }, "FC"],
    ]
  ) assert.equal(hex(encodeMessage(message)), bytes);
});

Deno.test("running status outlasts real-time messages but not system common ones", () => {
  const stream = [NOTE, { kind: "realtime", name: "clock" }, NOTE, { kind: "tune-request" }, NOTE];
  const encode = (encoder) => hex(stream.flatMap((message) => encoder.encode(message)));
  assert.equal(encode(new MidiEncoder({ runningStatus: true })), "99 24 64 F8 24 64 F6 99 24 64");
  assert.equal(encode(new MidiEncoder()), "99 24 64 F8 99 24 64 F6 99 24 64");
});

Deno.test("a field that does not fit is named", () => {
  assert.throws(() => encodeMessage({ ...NOTE, channel: 0 }), /channel must be .* 1 to 16, not 0/);
  assert.throws(() => encodeMessage({ ...NOTE, velocity: 128 }), /velocity/);
  assert.throws(() => encodeMessage({ kind: "sysex", data: [0xf7] }), /SysEx byte/);
});
