// MIDI, SLIP and KVComm, as a program for c6f8840 uses them.

import assert from "node:assert/strict";
import {
  decodeKv,
  encodeMessage,
  encodeParameter,
  encodeSlip,
  KvBuilder,
  type KvEntry,
  type Malformed,
  MidiEncoder,
  type MidiEncoderOptions,
  type MidiMessage,
  MidiParser,
  type Parameter,
  type ParameterChange,
  ParameterDecoder,
  type Parsed,
  SlipDecoder,
  type SlipDecoderOptions,
  type SlipFrame,
  type SlipOptions,
} from "../../../src/mod.ts";
import { assertSubset } from "../../subset.ts";

const MESSAGES: [MidiMessage, number[]][] = [
  [{ kind: "note-off", channel: 1, note: 60, velocity: 64 }, [0x80, 60, 64]],
  [{ kind: "note-on", channel: 10, note: 36, velocity: 127 }, [0x99, 36, 127]],
  [{ kind: "key-pressure", channel: 2, note: 60, value: 5 }, [0xa1, 60, 5]],
  [{ kind: "cc", channel: 16, controller: 20, value: 127 }, [0xbf, 20, 127]],
  [{ kind: "program", channel: 1, program: 5 }, [0xc0, 5]],
  [{ kind: "channel-pressure", channel: 1, value: 9 }, [0xd0, 9]],
  [{ kind: "pitch-bend", channel: 1, value: 8193 }, [0xe0, 1, 64]],
  [{ kind: "sysex", data: [0x7d, 1] }, [0xf0, 0x7d, 1, 0xf7]],
  [{ kind: "time-code", value: 3 }, [0xf1, 3]],
  [{ kind: "song-position", value: 130 }, [0xf2, 2, 1]],
  [{ kind: "song-select", value: 4 }, [0xf3, 4]],
  [{ kind: "tune-request" }, [0xf6]],
  [{ kind: "realtime", name: "clock" }, [0xf8]],
  [{ kind: "realtime", name: "start" }, [0xfa]],
  [{ kind: "realtime", name: "continue" }, [0xfb]],
  [{ kind: "realtime", name: "stop" }, [0xfc]],
  [{ kind: "realtime", name: "active-sensing" }, [0xfe]],
  [{ kind: "realtime", name: "reset" }, [0xff]],
];

const ENTRIES: KvEntry[] = [
  { key: "a", type: "i8", value: [-1] },
  { key: "b", type: "u8", value: [1, 255] },
  { key: "c", type: "i16", value: [-2] },
  { key: "d", type: "u16", value: [65535] },
  { key: "e", type: "i32", value: [-3] },
  { key: "f", type: "u32", value: [4294967295] },
  { key: "g", type: "i64", value: [-4n] },
  { key: "h", type: "u64", value: [2n ** 63n] },
  { key: "i", type: "f32", value: [0.5] },
  { key: "j", type: "f64", value: [0.1] },
  { key: "k", type: "bool", value: [true, false] },
  { key: "l", type: "string", value: "café" },
];

export function encodesAndParsesEveryMessage(): void {
  for (const [message, bytes] of MESSAGES) {
    const encoded: number[] = encodeMessage(message);
    const parsed: Parsed[] = new MidiParser().push(bytes);

    assert.deepEqual(encoded, bytes);
    assertSubset(parsed, [{ message, bytes, offset: 0 }]);
  }

  assert.throws(() => encodeMessage({ kind: "program", channel: 17, program: 0 }), RangeError);
}

export function parsesMalformedBytes(): void {
  const problems: Malformed["problem"][] = ["stray-data", "stray-end", "undefined-status"];
  const truncated: Malformed = { kind: "malformed", problem: "truncated" };
  const parser = new MidiParser();

  const found: Parsed[] = parser.push(Uint8Array.of(5, 0xf7, 0xf4, 0xb0, 20));
  assertSubset(found, problems.map((problem) => ({ message: { kind: "malformed", problem } })));

  const [{ message, bytes, offset }]: Parsed[] = parser.end();
  assertSubset([message, bytes, offset], [truncated, [0xb0, 20], 3]);
}

export function encodesWithRunningStatus(): void {
  const message: MidiMessage = { kind: "cc", channel: 1, controller: 7, value: 1 };
  const options: MidiEncoderOptions = { runningStatus: true };
  const twice = (encoder: MidiEncoder): number[] => [
    ...encoder.encode(message),
    ...encoder.encode(message),
  ];

  assert.deepEqual(twice(new MidiEncoder()), [0xb0, 7, 1, 0xb0, 7, 1]);
  assert.deepEqual(twice(new MidiEncoder(options)), [0xb0, 7, 1, 7, 1]);
}

export function encodesAndDecodesParameters(): void {
  const cases: [Parameter, number[]][] = [
    [{ kind: "cc14", channel: 1, number: 7, value: 129 }, [7, 1, 39, 1]],
    [{ kind: "nrpn", channel: 2, number: 300, value: 129 }, [99, 2, 98, 44, 6, 1, 38, 1]],
    [{ kind: "rpn", channel: 3, number: 0, value: 129 }, [101, 0, 100, 0, 6, 1, 38, 1]],
  ];

  for (const [parameter, data] of cases) {
    const messages: MidiMessage[] = encodeParameter(parameter);
    assert.deepEqual(messages.flatMap((message) => encodeMessage(message).slice(1)), data);

    const decoder = new ParameterDecoder();
    const changes: (ParameterChange | undefined)[] = messages.map((each) => decoder.push(each));
    const coarse: ParameterChange = { ...parameter, value: 128, coarse: true };
    assertSubset(changes.slice(-2), [coarse, { ...parameter, coarse: false }]);
  }
}

export function framesWithSlip(): void {
  const modbus: SlipOptions = { crc: "CRC-16/MODBUS", crcOrder: "low-first" };
  const digits = new TextEncoder().encode("123456789");

  const frame: Uint8Array = encodeSlip(digits);
  assert.deepEqual([...frame], [0xc0, ...digits, 0x29, 0xb1, 0xc0]);
  assert.deepEqual([...encodeSlip(digits, { crcOrder: "high-first" })], [...frame]);
  assert.deepEqual([...encodeSlip(digits, modbus)], [0xc0, ...digits, 0x37, 0x4b, 0xc0]);
  assert.deepEqual([...encodeSlip([0xc0], { crc: "none" })], [0xc0, 0xdb, 0xdc, 0xc0]);

  const good: SlipFrame = {
    payload: digits,
    isGood: true,
    checksum: 0,
    truncated: 0,
    consumed: 13,
  };
  const frames: SlipFrame[] = new SlipDecoder().push(frame);
  assertSubset(frames, [good]);
  assertSubset(new SlipDecoder(modbus).push(encodeSlip(digits, modbus)), [{ isGood: true }]);

  const small: SlipDecoderOptions = { bufferSize: 4 };
  assertSubset(new SlipDecoder(small).push(frame), [{ isGood: false, truncated: 5 }]);
}

export function buildsAndDecodesDictionaries(): void {
  const small = new KvBuilder(12);
  const added: boolean[] = ENTRIES.slice(0, 2).map((entry) => small.add(entry));
  const bytes: Uint8Array = small.bytes();
  assert.deepEqual(added, [true, false]);
  assert.deepEqual([...bytes], [1, 1, 1, 0, 0x61, 0, 0, 0, 0xff, 0, 0, 0]);

  const builder = new KvBuilder();
  for (const entry of ENTRIES) builder.add(entry);
  const decoded: KvEntry[] = decodeKv(builder.bytes());
  assertSubset(decoded, ENTRIES);

  assert.throws(() => builder.add({ key: "m", type: "u8", value: [256] }), RangeError);
  assert.throws(() => decodeKv(bytes.subarray(0, 6)), RangeError);
}
