import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { assertRefused, tempFile } from "../../testing/files.ts";
import { midiFile } from "../../testing/midi_files.ts";
import { Random } from "../maths/random.ts";
import { loadGroove, quantize } from "../mod.ts";
import { extractGroove } from "./extract.ts";
import { formatRgt } from "./rgt.ts";
import { scoreOf } from "./score.ts";

const placed = (groove, ticks, more = {}, ppq = 960) =>
  quantize(ticks.map((tick) => ({ tick, note: 42, velocity: 100 })), ppq, { groove, ...more });
const ticksOf = (...given) => placed(...given).map(({ tick }) => tick);
const rgt = (rows, version = 0, count = rows.length) =>
  `Version: ${version}\nNumber of beats in groove: 1\nGroove: ${count} positions\n${
    rows.join("\n")
  }\n`;

Deno.test("the MPC's and Logic's swings are on the published ticks", () => {
  const offBeats = (names, tick) =>
    names.map((name) => ticksOf(loadGroove(name), [tick], {}, 96)[0]);
  assert.deepEqual(
    offBeats(["mpc-50", "mpc-54", "MPC 58%", "mpc-62", "mpc-66", "mpc-71", "mpc-75"], 28),
    [24, 26, 28, 30, 32, 34, 36],
  );
  assert.deepEqual(offBeats([..."ABCDEF"].map((letter) => `Logic_16${letter}`), 28), [
    24,
    26,
    28,
    30,
    32,
    34,
  ]);
  assert.deepEqual(offBeats(["logic-8c", "mpc-8-66"], 56), [56, 64]);
});

Deno.test("a .rgt file gives its points, and a step for each however far it is swung", () => {
  // The last point is the next cycle's first, as in the MPC's files.
  const groove = loadGroove(
    tempFile(
      "a.RGT",
      `\ufeff${rgt(["1e-007", "0.4", "0.5", "0.9", "0.9989"]).replaceAll("\n", "\r\n")}`,
    ),
  );
  assert.equal(groove.grid, "1/16");
  assert.deepEqual(ticksOf(groove, [180, 400, 950]), [0, 384, 959]);
  assert.deepEqual(ticksOf(groove, [180, 400, 950], { model: "slot" }), [384, 480, 960]);
  const accented = loadGroove(tempFile("b.txt", rgt(["0 1", "0.5 0.5", "0.75 -1"], 1)));
  assert.deepEqual(
    placed(accented, [0, 480, 720], { velocity: 100 }).map(({ velocity }) => velocity),
    [127, 63, 100],
  );
});

const agr = ({ timing = 100, quantize = 0, random = 0, end = 3 } = {}) =>
  `<?xml version="1.0" encoding="UTF-8"?>
<Ableton><Groove><Name Value="R &amp; B" /><Clip><Value><MidiClip>
  <Loop><LoopStart Value="2" /><LoopEnd Value="${end}" /></Loop><Grid><FixedNumerator Value="1" /></Grid><VelocityAmount Value="99" />
  <Notes><KeyTracks><KeyTrack><Notes>
    <MidiNoteEvent Time="2.28125" Duration="0.1" Velocity="70" IsEnabled="true" />
    <MidiNoteEvent Time="2.55" Duration="0.1" Velocity="90" IsEnabled="false" />
  </Notes></KeyTrack><KeyTrack><Notes><MidiNoteEvent Time="2.975" Duration="0.1" Velocity="119.6" /></Notes></KeyTrack></KeyTracks></Notes>
</MidiClip></Value></Clip><Grid Value="3" /><QuantizationAmount Value="${quantize}" /><TimingAmount Value="${timing}" />
<RandomAmount Value="${random}" /><VelocityAmount Value="50" /></Groove></Ableton>`;

Deno.test("an .agr file gives its notes and its own amounts, zipped or not", () => {
  for (const content of [agr(), gzipSync(agr())]) {
    const groove = loadGroove(tempFile("a.agr", content));
    assert.equal(groove.name, "R & B");
    assert.deepEqual(
      placed(groove, [250, 500, 950]).map(({ tick, velocity }) => [tick, velocity]),
      [[270, 85], [480, 100], [936, 110]],
    );
  }
  // 0.27 + 0.5 × (0.25 − 0.27) + 0.8 × 0.03125 beats.
  const warnings = [];
  const partly = loadGroove(tempFile("b.agr", agr({ timing: 80, quantize: 50, random: 5 })), {
    warn: (text) => warnings.push(text),
  });
  assert.deepEqual(ticksOf(partly, [270], { model: "offset" }, 1000), [285]);
  assert.match(warnings.join(), /Random amount of 5%/);
});

Deno.test("a bad groove is refused, with its line", async () => {
  for (
    const [name, content, line, message] of [
      ["a.rgt", rgt(["0"], 2), 1, /no version 2/],
      ["a.rgt", rgt(["0", "0.5"], 0, 3), 3, /counts 3 positions, and 2 follow/],
      ["a.rgt", rgt(["0", "0,5"]), 5, /decimal point/],
      ["a.rgt", rgt(["0", "480"]), 5, /outside the 1 beats/],
      ["a.rgt", "0\n0.5", 1, /header/],
      ["a.agr", Uint8Array.of(0xab, 0x1e, 0x56, 0x78, 0), undefined, /old binary format/],
      ["a.agr", gzipSync(agr()).subarray(0, 60), undefined, /cannot be unzipped/],
      ["a.agr", agr().replace("</Loop>", ""), 8, /bad XML/],
      ["a.agr", agr({ end: 2 }), undefined, /0 beats long/],
      ["a.agr", "<Ableton><LiveSet /></Ableton>", undefined, /not an Ableton groove/],
      ["a.mid", midiFile([[]]), undefined, /groove extract/],
      [
        "a.json",
        '{ "version": 2,\n"beats": 1, "points": [{ "at": 0 }] }',
        1,
        /grooves of version 1/,
      ],
      ["a.yaml", "beats: 1\npoints:\n  - at: 120", 3, /outside the groove/],
    ]
  ) await assertRefused(() => loadGroove(tempFile(name, content)), line, message);
  await assertRefused(() => loadGroove("funky"), undefined, /Did you mean "funk"/);
});

Deno.test("a groove is extracted from loose playing, heavy swing and all, and survives as .rgt", () => {
  const [random, feel, accents] = [new Random(1), [-6, 175, 243, 420], [110, 50, 90, 60]];
  const notes = Array.from({ length: 400 }, (_, i) => (
    {
      tick: 480 * (1 + (i >> 2)) + feel[i % 4] + random.integer(-15, 15),
      velocity: accents[i % 4] + random.integer(-3, 3),
      length: 5,
    }
  ));
  const { groove, warnings } = extractGroove(scoreOf(midiFile([notes]), "a.mid"), { beats: 1 });
  assert.deepEqual(warnings, []);
  for (const each of [groove, loadGroove(tempFile("a.rgt", formatRgt(groove)))]) {
    placed(each, [480, 600, 720, 840], { model: "slot", velocity: 100 }, 480).forEach((
      { tick, velocity },
      step,
    ) =>
      assert.ok(
        Math.abs(tick - 480 - feel[step]) <= 3 && Math.abs(velocity - accents[step]) <= 1,
        `${tick} ${velocity}`,
      )
    );
  }
  const aimless = notes.map(() => ({ tick: random.integer(0, 50_000) }));
  assert.match(
    extractGroove(scoreOf(midiFile([aimless]), "a.mid")).warnings.join(),
    /try another grid/,
  );
});
