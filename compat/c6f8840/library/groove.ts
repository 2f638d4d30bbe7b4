// The quantizer, as a program for c6f8840 uses it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  type Applied,
  applyGroove,
  type ApplyOptions,
  type Groove,
  type GroovePoint,
  type GrooveSettings,
  GrooveStream,
  InputError,
  type LiveSettings,
  loadGroove,
  type LoadGrooveOptions,
  type MidiMessage,
  type Note,
  quantize,
  type Run,
  verifyGroove,
  type VerifyOptions,
} from "../../../src/mod.ts";
import { assertResults } from "../../results.ts";
import { assertSubset } from "../../subset.ts";

const LATE: GroovePoint = { at: 0.3, step: 1, velocity: 70, notes: 4 };

const GROOVE: Groove = {
  version: 1,
  name: "Late",
  about: "A late second step",
  grid: "1/16",
  beats: 0.5,
  points: [{ at: 0, velocity: 110 }, LATE],
  quantize: 0,
  velocity: 100,
};

const NOTES: Note[] = [
  { tick: 10, note: 42, velocity: 100 },
  { tick: 185, note: 42, velocity: 100, channel: 10 },
  { tick: 470, note: 38, velocity: 100 },
];

/** Where `NOTES` go at 480 ticks a beat, each as `tick:velocity`. */
const PLACES: [GrooveSettings, string][] = [
  [{}, "0:100 240:100 480:100"],
  [{ grid: "1/8T" }, "0:100 160:100 480:100"],
  [{ swing: 60, model: "nearest" }, "0:100 144:100 480:100"],
  [{ swing: 60, model: "slot" }, "0:100 240:100 480:100"],
  [{ shuffle: true }, "0:100 160:100 480:100"],
  [{ groove: GROOVE }, "0:110 144:70 480:110"],
  [{ model: "offset", quantize: 40 }, "6:100 207:100 474:100"],
  [{ strength: 50 }, "5:100 213:100 475:100"],
  [{ window: 20 }, "0:100 185:100 480:100"],
  [{ threshold: 20 }, "10:100 240:100 470:100"],
  [{ accents: [120, 60], velocity: 50 }, "0:110 240:110 480:110"],
  [{ humanize: 20, humanizeVelocity: 9, seed: 7 }, "23:98 264:101 471:98"],
  [{ loop: 1 }, "0:100 240:100 0:100"],
  [{ origin: 0.1 }, "48:100 168:100 528:100"],
];

export function quantizesWithEverySetting(): void {
  for (const [settings, expected] of PLACES) {
    const placed: Note[] = quantize(NOTES, 480, settings);

    assert.equal(placed.map(({ tick, velocity }) => `${tick}:${velocity}`).join(" "), expected);
  }
}

export function quantizesNotesOfItsOwnType(): void {
  const [{ tick, label }] = quantize([{ ...NOTES[0], label: "first" }], 480);

  assert.deepEqual([tick, label], [0, "first"]);
  assert.throws(() => quantize(NOTES, 480, { swing: 10 }), InputError);
}

export function loadsGrooves(folder: string): void {
  const warnings: string[] = [];
  const options: LoadGrooveOptions = { folder, warn: (text: string) => warnings.push(text) };

  const named: Groove = loadGroove("mpc-50");
  const imported: Groove = loadGroove("grooves/live.agr", options);

  assert.deepEqual(named.points.map(({ at }) => at), [0, 0.25]);
  assert.deepEqual(imported.points.map(({ velocity }) => velocity), [110, 70]);
  assert.equal(warnings.length, 1);
}

export function appliesAGrooveToAFile(folder: string): void {
  const loose: Uint8Array = readFileSync(join(folder, "midi/loose.mid"));
  const tight: Uint8Array = readFileSync(join(folder, "midi/tight.mid"));
  const snare: ApplyOptions = { tracks: [1], channels: [10], notes: [38] };

  const { bytes, notes, moved, accented, warnings }: Applied = applyGroove(loose, { swing: 58 });
  assert.deepEqual([...bytes], [...tight]);
  assert.deepEqual([notes, moved, accented, warnings], [19, 19, 0, []]);

  assert.equal(applyGroove(loose).moved, 19);
  assert.equal(applyGroove(loose, {}, snare).moved, 4);
  assert.equal(applyGroove(loose, {}, { tracks: [2] }).moved, 1);
  assert.equal(applyGroove(loose, {}, { channels: [1] }).moved, 1);
  assert.throws(() => applyGroove(Uint8Array.of(1), {}, { name: "mine.mid" }), /mine\.mid/);
}

export function verifiesOneFileAgainstAnother(folder: string): void {
  const loose = join(folder, "midi/loose.mid");
  const tight = join(folder, "midi/tight.mid");
  const snare: VerifyOptions = { tracks: [1], channels: [10], notes: [38] };

  const run: Run = verifyGroove(loose, tight, { swing: 58 });
  assertResults(run, { "groove.timing": { status: "pass", measurements: { count: 19 } } });

  assertResults(verifyGroove(loose, tight), {
    "groove.timing": { status: "fail", groove: { bestFit: { grid: "1/16", swing: 58 } } },
  });
  assert.equal(verifyGroove(loose, tight, { swing: 58 }, snare).verdict, "fail");
}

export function verifiesWithAllowances(folder: string): void {
  const played = join(folder, "midi/flam.mid");
  const exported = join(folder, "midi/flam-late.mid");
  const allowed: VerifyOptions = { shift: 1, allowMerged: true, tolerance: { ticks: 4 } };
  const verdictWith = (options: VerifyOptions): string =>
    verifyGroove(played, exported, {}, { ...allowed, ...options }).verdict;

  assert.equal(verdictWith({}), "pass");
  assert.equal(verdictWith({ tolerance: { ms: 5 } }), "pass");
  assert.equal(verdictWith({ tolerance: { ms: 3 } }), "fail");
  assert.equal(verdictWith({ allowMerged: false }), "fail");
  assert.equal(verdictWith({ shift: 0 }), "fail");
}

/** When a note that is played at 150 ms comes out, with a beat of 480 ms. */
function sentAtMs(stream: GrooveStream): number | undefined {
  const note: MidiMessage = { kind: "note-on", channel: 1, note: 60, velocity: 100 };
  stream.receive({ kind: "realtime", name: "start" }, 0);

  for (let nowMs = 0; nowMs < 1000; nowMs += 10) {
    if (nowMs % 20 === 0) stream.receive({ kind: "realtime", name: "clock" }, nowMs);
    if (nowMs === 150) stream.receive(note, nowMs);

    const due: MidiMessage[] = stream.take(nowMs);
    if (due.some(({ kind }) => kind === "note-on")) return nowMs;
  }
}

export function quantizesAsNotesArePlayed(): void {
  const delayed: LiveSettings = { grid: "1/16", delay: 1, late: "now" };
  assert.equal(sentAtMs(new GrooveStream(delayed)), 600);
  assert.equal(sentAtMs(new GrooveStream()), 150);

  const stream = new GrooveStream();
  stream.settings = { late: "next" };
  const nextDueMs: number = stream.nextDueMs;
  assert.equal(nextDueMs, Infinity);
  assertSubset(stream.settings, { late: "next" });
  assert.equal(sentAtMs(stream), 240);
}
