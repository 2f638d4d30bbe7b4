import assert from "node:assert/strict";
import * as fc from "fast-check";
import { named } from "../../testing/devices.ts";
import { assertRefused, tempFile } from "../../testing/files.ts";
import { anySettings } from "../../testing/groove_settings.ts";
import { looseNotes, midiFile } from "../../testing/midi_files.ts";
import { applyGroove, verifyGroove } from "../mod.ts";

const PLAYED = looseNotes(64);
const fileOf = (notes, options) => tempFile("a.mid", midiFile([notes], options));
const BEFORE = fileOf(PLAYED);
/** What a DAW does to those notes, none of which is near the next step. */
const swung = (percent, strength = 100) =>
  PLAYED.map((note, index) => {
    const target = 120 * (index + 1) + (index % 2 ? 0 : 2.4 * percent - 120);
    return { ...note, tick: Math.round(note.tick + strength / 100 * (target - note.tick)) };
  });
const verify = (notes, settings = { swing: 58 }, options = {}, file = {}) => {
  const run = verifyGroove(BEFORE, fileOf(notes, file), settings, options);
  return { run, ...run.results[0] };
};

Deno.test("a sound export passes in another resolution, format, order and channel", () => {
  const coarse = swung(58).map((note) => ({
    ...note,
    tick: Math.round(note.tick / 5),
    length: 4,
    channel: 1,
  }));
  const tracks = [42, 38, 36].map((key) => coarse.filter(({ note }) => note === key));
  const run = verifyGroove(BEFORE, tempFile("b.mid", midiFile([[], ...tracks], { ppq: 96 })), {
    swing: 58,
  });
  assert.deepEqual(named(run, "pass"), ["groove.timing", "groove.length", "groove.velocity"]);
  assert.match(run.results[0].clues.join(), /by pitch alone/);
});

Deno.test("one note off, one lost and one extra are each named, and the rest are not blamed", () => {
  const notes = swung(58);
  notes[15].tick += 12;
  const { status, groove, measurements } = verify([...notes.toSpliced(30, 1), {
    tick: 7000,
    note: 38,
    channel: 10,
  }]);
  assert.deepEqual([status, measurements.maxError], ["fail", 12.5]);
  assert.deepEqual(
    groove.notes.map(({ fate, position, note, errorTicks }) => [fate, position, note, errorTicks]),
    [
      ["off", "2:1:0", notes[15].note, 12],
      ["lost", "2:4:379", notes[30].note, undefined],
      ["extra", "4:3:280", 38, undefined],
    ],
  );
  assert.equal(verify(notes, { swing: 58 }, { tolerance: { ms: 13 } }).status, "pass");
});

Deno.test("the settings that were really used are found", () => {
  const fit = (notes) => verify(notes, {}).groove.bestFit.flags.replaceAll("--", "");
  const toGrid = (step) =>
    PLAYED.map((note) => ({ ...note, tick: step * Math.ceil(note.tick / step - 0.5) }));
  assert.equal(fit(swung(57, 75)), "grid 1/16 swing 57 strength 75 model nearest");
  assert.equal(fit(swung(75)), "grid 1/16 swing 75 strength 100 model slot");
  assert.equal(fit(toGrid(160)), "grid 1/8T swing 50 strength 100 model nearest");
  assert.equal(
    fit(PLAYED.map((note, i) => ({ ...note, tick: note.tick + (i % 2 ? 0 : 24) }))),
    "grid 1/16 swing 60 strength 100 model offset",
  );
  const near = swung(50).map((note, i) =>
    Math.abs(note.tick - PLAYED[i].tick) <= 24 ? note : PLAYED[i]
  );
  assert.match(fit(near), /swing 50 strength 100 model nearest window (19|20)$/);
  assert.match(verify(PLAYED).mend, /only as they play/);
});

Deno.test("a count-in, a wrapped loop and merged notes fail with the flag that allows them", () => {
  const later = swung(58).map((note) => ({ ...note, tick: note.tick + 1920 }));
  assert.match(verify(later).mend, /--shift 4\./);
  assert.equal(verify(later, { swing: 58 }, { shift: 4 }).status, "pass");
  const judge = (before, after, ...more) =>
    verifyGroove(
      ...[before, after].map((ticks) => fileOf(ticks.map((tick) => ({ tick, length: 5 })))),
      ...more,
    ).results[0];
  assert.match(judge([950, 1910], [0, 960]).mend, /--loop 4\./);
  assert.equal(judge([950, 1910], [0, 960], { loop: 4 }).status, "pass");
  assert.match(judge([110, 130, 250], [120, 240]).mend, /--allow-merged/);
  assert.equal(judge([110, 130, 250], [120, 240], {}, { allowMerged: true }).status, "pass");
  assert.equal(judge([110, 130, 250], [240], {}, { allowMerged: true }).status, "fail");
  assert.equal(judge(Array(200).fill(110), Array(200).fill(120)).status, "pass");
  assert.equal(judge([60, 250], [120, 240]).status, "marginal");
  assert.equal(judge([59, 250], [120, 240]).status, "fail");
});

Deno.test("lengths and velocities are judged apart from timing", () => {
  const changed = (change, settings) =>
    verify(swung(58).map((note) => ({ ...note, ...change })), { swing: 58, ...settings }).run;
  assert.deepEqual(named(changed({ length: 40 }), "marginal", "fail"), ["groove.length"]);
  assert.deepEqual(named(changed({ velocity: 90 }), "marginal", "fail"), ["groove.velocity"]);
  assert.deepEqual(named(changed({ velocity: 90 }, { accents: [90] }), "marginal", "fail"), []);
  assert.deepEqual(named(changed({}, { accents: [90] }), "fail"), ["groove.velocity"]);
});

Deno.test("another program's humanising need only stay within its amount", () => {
  const scattered = (most) =>
    swung(58).map((note, index) => ({ ...note, tick: note.tick + most * (index % 3 - 1) }));
  assert.deepEqual(
    [12, 14].map((most) => verify(scattered(most), { swing: 58, humanize: 10 }).status),
    ["pass", "fail"],
  );
});

Deno.test("nothing passes that was not measured", async () => {
  assert.deepEqual([verify([]).measurements.lost, named(verify([]).run, "pass")], [64, []]);
  await assertRefused(() => verifyGroove(fileOf([]), BEFORE), undefined, /no notes/);
});

Deno.test("whatever is applied verifies, rolls and piles of one pitch too", async () => {
  const notes = fc.array(
    fc.record({
      tick: fc.nat(1500),
      length: fc.nat(200),
      note: fc.constantFrom(36, 38),
      velocity: fc.integer({ min: 1, max: 127 }),
    }),
    { minLength: 1, maxLength: 80, size: "max" },
  );
  await fc.assert(
    fc.property(notes, anySettings, (notes, settings) => {
      const before = midiFile([notes]);
      const run = verifyGroove(
        tempFile("a.mid", before),
        tempFile("b.mid", applyGroove(before, settings).bytes),
        settings,
      );
      assert.deepEqual(
        run.results.filter(({ status }) => status === "fail" || status === "marginal").map((
          { message },
        ) => message),
        [],
      );
    }),
    { seed: 1, numRuns: Number(Deno.env.get("RUNS") ?? 60), endOnFailure: true },
  );
});
