import assert from "node:assert/strict";
import { writeMidi } from "midi-file";
import { assertWithin, named, resultOf } from "../../../testing/devices.ts";
import { profileOf, tempFile } from "../../../testing/files.ts";
import { analyzed } from "../../../testing/recordings.ts";
import { Random } from "../../maths/random.ts";
import { analyzeRecording } from "./analyze.ts";

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const h = (value) => value.toString(16).padStart(2, "0");
const taps = (fromMs, note = "24") =>
  times(6, (i) => [[fromMs + 400 * i, `90 ${note} 7F`], [fromMs + 400 * i + 90, `80 ${note} 00`]])
    .flat();
const clock = (length, bpmAt, offMs = () => 0, fromMs = 0) => {
  let atMs = fromMs;
  return times(length, (i) => [(atMs += 2500 / bpmAt(i)) + offMs(i), "F8"]);
};
const noise = (ms, random = new Random(1)) => () => random.between(-ms, ms);

const SOUND = {
  "taps, and a double tap as fast as a foot can": [
    ...taps(0),
    [5000, "B0 14 7F"],
    [5040, "B0 14 00"],
    [5080, "B0 14 7F"],
    [5120, "B0 14 00"],
  ],
  "a sequencer's repeated notes, with no gap": times(
    20,
    (i) => [[125 * i, "90 30 64"], [125 * i + 124.9, "80 30 00"]],
  ).flat(),
  "a drum roll": times(
    40,
    (i) => [[24 * i, `99 26 ${h(40 + i * 7 % 30)}`], [24 * i + 10, "89 26 00"]],
  ).flat(),
  "a pot swept to and fro, and nudged": [
    ...times(256, (i) => [4 * i, `B0 07 ${h(i < 128 ? i : 255 - i)}`]),
    ...[1, 2, 1, 2].map((v, i) => [2000 + 500 * i, `B0 07 ${h(v)}`]),
  ],
  "a 14-bit pot": times(
    300,
    (i) => [[3 * i, `B0 01 ${h(i >> 6)}`], [3 * i + 1, `B0 21 ${h(2 * i & 127)}`]],
  ).flat(),
  "an NRPN": times(
    100,
    (i) => ["63 02", "62 2C", "06 10", `26 ${h(i)}`].map((rest, j) => [4 * i + j, `B0 ${rest}`]),
  ).flat(),
  "an encoder spun fast, both ways": times(
    400,
    (i) => [8 * i, `B0 10 ${i < 200 ? ["01", "02", "01", "01"][i % 4] : "7F"}`],
  ),
  "a key that goes down as the log ends": [...taps(0), [2500, "90 25 7F"]],
  "a chord ended by All Notes Off": [
    [0, "90 40 7F"],
    [1, "90 43 7F"],
    [900, "B0 7B 00"],
    ...taps(9000),
  ],
  "a clock with a USB host's jitter": clock(2000, () => 120, noise(1)),
  "a change of tempo": clock(2000, (i) => i < 1010 ? 140 : 70),
  "a clock that is stopped and started": [
    ...clock(500, () => 120),
    [10_430, "FC"],
    [20_000, "FA"],
    ...clock(500, () => 120, undefined, 20_000),
  ],
  "one late clock, and the next on time": clock(4000, () => 120, (i) => i === 700 ? 19 : 0),
};

for (const [name, events] of Object.entries(SOUND)) {
  Deno.test(`no fault: ${name}`, () => {
    const run = analyzed(events);
    assert.deepEqual([run.verdict, named(run, "fail", "marginal")], ["pass", []]);
  });
}

const NOTE = "note 37 on channel 1";
for (
  const [name, events, found, message, options] of [
    [
      "a press that bounces",
      [[3000, "90 25 7F"], [3002, "80 25 00"], [3005, "90 25 7F"], [3100, "80 25 00"]],
      `double-trigger ${NOTE}`,
      /after 5 ms, 1 time; first at 3/,
    ],
    [
      "a release that bounces",
      [[3000, "90 25 7F"], [3200, "80 25 00"], [3203, "90 25 7F"], [3206, "80 25 00"]],
      `double-trigger ${NOTE}`,
      /after 3 ms/,
    ],
    [
      "a switch that lets go while it is held",
      [[3000, "B0 14 7F"], [3500, "B0 14 00"], [3504, "B0 14 7F"], [4000, "B0 14 00"]],
      "double-trigger CC 20 on channel 1",
      /after 4 ms/,
    ],
    [
      "a pot between two values",
      times(30, (i) => [3000 + 13 * i, `B0 07 ${h(63 + i % 2)}`]),
      "chatter CC 7 on channel 1",
      /around 63, turning back 28 times/,
    ],
    ["a note with no end", [[100, "90 25 7F"]], `stuck-note ${NOTE}`, /still on at the end/],
    [
      "a lost release",
      [[3000, "90 25 7F"], [4000, "90 25 7F"], [4100, "80 25 00"]],
      `stuck-note ${NOTE}`,
      /1 note-off is missing/,
    ],
    [
      "an echo",
      [[2900, "B0 14 00"], ...times(200, (i) => [3000 + 2 * i, "B0 14 7F"])],
      "feedback-loop CC 20 on channel 1",
      /200 times in a row, 2 ms apart/,
    ],
    [
      "a toggle that answers itself",
      times(100, (i) => [3000 + 3 * i, i % 2 ? "80 25 00" : "90 25 7F"]),
      `feedback-loop ${NOTE}`,
      /100 times/,
    ],
    [
      "two clocks missing",
      clock(1000, () => 125).filter((_, i) => i !== 400 && i !== 401),
      "dropout",
      /1 time, for 60 ms/,
    ],
    [
      "silence after Active Sensing",
      times(40, (i) => [3000 + 250 * i + (i > 20 ? 900 : 0), "FE"]),
      "dropout",
      /for 1150 ms/,
    ],
    [
      "a clock that jitters",
      clock(2000, () => 120, noise(4)),
      "clock-jitter",
      /within [34]\.\d+ ms/,
    ],
    [
      "a clock that is 0.3% fast",
      clock(4000, () => 120.36),
      "clock-drift",
      /120\.36 BPM, 0\.3% off 120/,
      { bpm: 120 },
    ],
  ]
) {
  Deno.test(`${name} fails capture.${found.split(" ")[0]} alone`, () => {
    const run = analyzed([...taps(0), ...events], options);
    assert.deepEqual(named(run, "fail", "marginal"), [`capture.${found}`]);
    assert.match(run.results.find(({ status }) => status === "fail").message, message);
  });
}

Deno.test("a tempo that creeps is marginal, since it may be meant", () => {
  const { status, measurements } = resultOf(
    analyzed(clock(9600, (i) => 120 - 2 * i / 9600)),
    "capture.clock-drift",
  );
  assert.equal(status, "marginal");
  // The middles of its first and last quarters.
  assertWithin(measurements.earlyBpm, 119.73, 119.77);
  assertWithin(measurements.lateBpm, 118.23, 118.27);
});

Deno.test("a profile names the control, and excuses a latch", () => {
  const events = [[0, "90 25 7F"], [1, "90 26 7F"], ...taps(100)];
  const profile = profileOf({
    controls: {
      mute: { kind: "button", mode: "latched", sends: { note: 37 } },
      snare: { kind: "button", sends: { note: 38 } },
    },
  });
  assert.deepEqual(named(analyzed(events, { profile }), "fail"), ["capture.stuck-note snare"]);
});

Deno.test("a MIDI file's times follow its tempo", () => {
  const note = (deltaTime, type) => ({
    deltaTime,
    type,
    channel: 0,
    noteNumber: 60,
    velocity: 100,
  });
  const tempo = (deltaTime, microsecondsPerBeat) => ({
    deltaTime,
    meta: true,
    type: "setTempo",
    microsecondsPerBeat,
  });
  const track = [
    tempo(0, 1e6),
    tempo(200, 250_000),
    note(400, "noteOn"),
    note(2, "noteOff"),
    note(2, "noteOn"),
    note(50, "noteOff"),
    { deltaTime: 0, meta: true, type: "endOfTrack" },
  ];
  const run = analyzeRecording(
    tempFile(
      "take.mid",
      Uint8Array.from(
        writeMidi({ header: { format: 0, numTracks: 1, ticksPerBeat: 100 }, tracks: [track] }),
      ),
    ),
  );
  assert.equal(run.results.find(({ status }) => status === "fail").measurements.atMs, 3010);
});
