import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeMultiple } from "cbor-x";
import { named } from "../../testing/devices.ts";
import { assertRefused, tempFile } from "../../testing/files.ts";
import { hex } from "../wire/midi.ts";
import { analyzeRecording } from "./analysis/analyze.ts";
import { CaptureWriter, midiRecord } from "./formats/capture_file.ts";
import { splitter } from "./formats/recording.ts";
import { openRecording } from "./open.ts";

function read(file, rate) {
  const [recording, lines] = [openRecording(file, rate), []];
  recording.play({
    bytes: splitter((atMs, _port, status, a, b) =>
      lines.push(
        `${recording.resolutionMs ? `${Math.round(atMs)} ` : ""}${
          hex([status, a, b].slice(0, status >= 0xf0 ? 1 : status >> 5 === 6 ? 2 : 3))
        }`,
      )
    ),
  });
  return { ...recording, lines };
}

const BYTES = ["B0 07 7F", "99 25 64", "99 25 00", "E1 00 20", "C0 05", "F0", "F8"];
const TIMED = BYTES.map((bytes, index) => `${250 * index} ${bytes}`);
const clock = (lines) =>
  lines.map((line, index) =>
    `${
      [
        "23:59:59.500",
        "23:59:59.750",
        "00:00:00.000",
        "00:00:00.250",
        "00:00:00.500",
        "00:00:00.750",
        "00:00:01.000",
      ][index]
    }${line}`
  );
const RECEIVED = [
  "channel  1   control-change     7   127",
  "channel 10   note-on          C#1 100",
  "channel 10   note-on           37   0",
  "channel  2   pitch-bend          4096",
  "channel  1   program-change         5",
  "system-exclusive hex 7E 7F 06 01 dec",
  "midi-clock",
];
const jack = (numbers) =>
  [
    "b0 07 7f control change (channel  0): controller   7, value 127",
    "99 25 64 note on  (channel  9): pitch  37, velocity 100",
    "99 25 00 note on  (channel  9): pitch  37, velocity   0",
    "e1 00 20",
    "c0 05",
    "f0 7e 7f 06 01 f7",
    "f8",
  ].map((rest, index) => `${String(numbers(index)).padStart(6)}: ${rest}`);

const LOGS = [
  ["ReceiveMIDI", TIMED, clock(RECEIVED.map((line) => `   ${line}`))],
  ["ReceiveMIDI", BYTES, RECEIVED],
  ["ReceiveMIDI", BYTES, [
    "channel 01   control-change    07    7F",
    "channel 0A   note-on          C#1  64",
    "channel 0A   note-on          C#1  00",
    "channel 02   pitch-bend          1000",
    "channel 01   program-change        05",
    "system-exclusive 7E 7F",
    "midi-clock",
  ]],
  ["aseqdump", BYTES, [
    "Waiting for data. Press Ctrl+C to end.",
    "Source  Event                  Ch  Data",
    "  0:1   Port subscribed            130:0 -> 128:0",
    " 24:0   Control change          0, controller 7, value 127",
    " 24:0   Note on                 9, note 37, velocity 100",
    " 24:0   Note off                9, note 37",
    " 24:0   Pitch bend              1, value -4096",
    " 24:0   Program change          0, program 5",
    " 24:0   System exclusive           F0 7E 7F 06 01 F7",
    " 24:0   Clock",
  ]],
  ["amidi", BYTES, [
    "",
    "B0 07 7F",
    "99 25 64",
    "   25 00",
    "E1 00 20",
    "C0 05",
    "F0 7E 7F 06 01 F7",
    "F8",
    "20 bytes read",
  ]],
  [
    "amidi",
    TIMED,
    BYTES.map((bytes, index) =>
      `${(1234 + index / 4).toFixed(9)}) ${bytes === "F0" ? "F0 01 F7" : bytes}`
    ),
  ],
  ["MIDI-OX", TIMED, [
    " TIMESTAMP IN PORT STATUS DATA1 DATA2 CHAN NOTE EVENT",
    " Opened MIDI Input",
    " 000003E8   1  --     B0    07    7F    1  ---  CC: Volume",
    " 000004E2   1  --     99    25    64   10  C# 2 Note On",
    " 000005DC   1  --     99    25    00   10  C# 2 Note Off",
    " 000006D6   1  --     E1    00    20    2  ---  Pitch Bend",
    " 000007D0   1  --     C0    05    --    1  ---  PC: Elec Piano 2",
    " 000008CA   1  --     F0  Buffer:     6 Bytes   System Exclusive",
    " SYSX: F0 7E 7F 06 01 F7",
    " 000009C4   1  --     F8    --    --   --  ---  Timing Clock",
  ]],
  [
    "MIDI Monitor",
    TIMED.with(2, "500 89 25 00"),
    clock(
      [
        "Control\t1\tChannel Volume (coarse)\t127",
        "Note On\t10\tC♯1\t100",
        "Note Off\t10\tC♯1\t0",
        "Pitch Wheel\t2\t-4096",
        "Program\t1\t6",
        "SysEx\t\tUniversal Non-Real Time 6 bytes\tF0 7E 7F 06 01 F7",
        "Clock\t\t",
      ].map((rest) => `\tFrom Pad Control 1\t${rest}`),
    ),
  ],
  [
    "MIDI Monitor",
    TIMED,
    clock(
      [
        "Control\t1\tB0 07 7F",
        "Note On\t10\t99 25 64",
        "Note On\t10\t$25\t$00",
        "Pitch Wheel\t2\tE1 00 20",
        "Program\t1\tC0 05",
        "SysEx\t\tF0 7E…",
        "Clock",
      ].map((rest) => `\tFrom Pad\t${rest}`),
    ),
  ],
  ["jack_midi_dump", BYTES, jack((index) => index * 50 % 128)],
  ["jack_midi_dump", TIMED, jack((index) => 96_000 + 12_000 * index)],
  ["jack_midi_dump", TIMED, jack(() => "+12000")],
];

const SAVED = {
  "as it is": (lines) => lines.join("\n"),
  "under a title, with Windows line ends": (lines) =>
    `\ufeffLog of 12 May, café\r\n\r\n${lines.join("\r\n")}\r\nThanks!`,
  "in UTF-16": (lines) => Buffer.from(`\ufeff${lines.join("\n")}`, "utf16le"),
  "in a code page": (lines) =>
    Buffer.from(`café\n${lines.join("\n").replaceAll("♯", "#")}`, "latin1"),
  "quoted in a forum": (lines) =>
    ["```", ...lines.map((line) => `> ${line.replaceAll("\t", "    ")}`), "```"].join("\n"),
};

for (const [index, [name, expected, lines]] of LOGS.entries()) {
  Deno.test(`log ${index + 1}, of ${name}, reads the same however it was saved`, () => {
    for (const [how, save] of Object.entries(SAVED)) {
      const { format, lines: got, notes } = read(tempFile("log", save(lines)));
      assert.deepEqual([format, got], [`a log of ${name}`, expected], how);
      assert.doesNotMatch(notes.join(), /could not be read/, how);
    }
  });
}

Deno.test("without times, what takes them is skipped; and a line that cannot be read is told of", () => {
  const run = analyzeRecording(
    tempFile("log", [RECEIVED[1], "channel 10   note-off    C#1 999", RECEIVED[2]].join("\n")),
  );
  assert.deepEqual(named(run, "pass"), ["capture.stuck-note"]);
  assert.match(run.notes.join(), /1 line could not be read, the first at line 2/);
});

Deno.test("what is no log is refused", async () => {
  for (const text of ["Dear all,\n12 34\n", "", "bplist00"]) {
    await assertRefused(
      () => openRecording(tempFile("log", text)),
      undefined,
      /known log|empty|not its text/,
    );
  }
});

Deno.test("a capture is plain CBOR, and reads up to its last whole record wherever it is cut", () => {
  const file = tempFile("night.cbor", "");
  const writer = new CaptureWriter(file, [{ name: "Pedal" }], new Date(0));
  const ends = [Deno.statSync(file).size];
  // The second message runs over into the next record, and the last record is past 2^32 µs.
  for (
    const arrivals of [[[1000, [0x90, 1, 2]], [3000, [0xb0, 7]]], [[4000, [9]]], [[5e9, [8, 10]]]]
  ) {
    writer.write(midiRecord(arrivals.map(([atUs, bytes]) => ({ atUs, port: 0, bytes }))));
    ends.push(Deno.statSync(file).size);
  }
  writer.close();
  const bytes = Deno.readFileSync(file);
  assert.deepEqual(decodeMultiple(decodeMultiple(bytes)[0].value), [{
    format: "linecheck capture",
    version: 1,
    startedAt: "1970-01-01T00:00:00.000Z",
    ports: [{ name: "Pedal" }],
  }]);
  for (let length = ends[0]; length <= bytes.length; length++) {
    Deno.writeFileSync(file, bytes.subarray(0, length));
    const { lines, notes } = read(file);
    assert.deepEqual(
      lines,
      ["1 90 01 02", "4 B0 07 09", "5000000 B0 08 0A"].slice(
        0,
        ends.filter((end) => end <= length).length - 1,
      ),
    );
    assert.match(notes[0], ends.includes(length) ? /before it could close/ : /last whole record/);
  }
});

Deno.test("a time without end is damage, in a log and in a capture", () => {
  const log = tempFile("log", `1.5) 90 24 64\n${"9".repeat(400)}.0) 90 25 64\n3.0) 90 24 00\n`);
  assert.deepEqual(read(log).lines, ["0 90 24 64", "1500 90 24 00"]);
  assert.match(read(log).notes.join(), /1 line could not be read, the first at line 2/);

  const note = [Uint8Array.of(0), [3], Uint8Array.of(0x90, 1, 2)];
  for (const [startUs, gapUs] of [[Infinity, 0], [2000, Infinity]]) {
    const writer = new CaptureWriter(tempFile("night.cbor", ""), [{ name: "Pedal" }], new Date(0));
    writer.write(["midi", 1000, [0], ...note]);
    writer.write(["midi", startUs, [gapUs], ...note]);
    writer.close();

    const { lines, notes } = read(writer.file);
    assert.deepEqual(lines, ["1 90 01 02"]);
    assert.match(notes[0], /last whole record/);
  }
});
