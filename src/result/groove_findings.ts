// What became of each note, and how that is put into a result: shared by files and live devices.

import type { Fit } from "../groove/fit.ts";
import { modulo } from "../groove/grid.ts";
import { isFaulty, type Judged, type NoteOutcome, timeOf } from "../groove/judged.ts";
import type { Pattern } from "../groove/pattern.ts";
import { describeSettings, gridFor, type GrooveSettings, swingOf } from "../groove/settings.ts";
import { groupBy } from "../maths/ordered.ts";
import { round3 } from "../maths/statistics.ts";
import { count, figure, ms } from "../maths/wording.ts";
import type { Chart, GrooveFindings } from "./result.ts";

/** A result lists no more faulty notes than this. */
const MAX_LISTED = 10_000;
/** Its piano roll shows no more notes than this. */
const MAX_DRAWN = 2000;
/** The picture of the steps is of a cycle of at least this many beats. */
const SHOWN_BEATS = 4;
const MAX_SHOWN_STEPS = 128;

type GrooveChart = Extract<Chart, { kind: "groove" }>;

const round6 = (value?: number): number | undefined => value && Math.round(value * 1e6) / 1e6;

/** "12.5 ms late". */
export function describeError(errorMs: number): string {
  return `${ms(Math.abs(errorMs))} ${errorMs < 0 ? "early" : "late"}`;
}

/** The faulty note to show first: the furthest off, or else the first that is lost or extra. */
export function worstOf<J extends Judged>(notes: J[]): J | undefined {
  const size = ({ errorMs = 0 }: Judged): number => Math.abs(errorMs);
  return notes.filter(isFaulty).reduce<J | undefined>(
    (a, b) => !a || size(b) > size(a) ? b : a,
    undefined,
  );
}

export function tallyOf(
  notes: Judged[],
): Record<"count" | "off" | "lost" | "extra" | "maxError" | "meanError", number> {
  const of = (wanted: Judged["fate"]): number => notes.filter(({ fate }) => fate === wanted).length;
  const errors = notes.flatMap(({ errorMs }) => errorMs ?? []);
  return {
    count: notes.length - of("extra"),
    off: of("off"),
    lost: of("lost"),
    extra: of("extra"),
    maxError: errors.reduce((most, error) => Math.max(most, Math.abs(error)), 0),
    meanError: errors.reduce((sum, error) => sum + error, 0) / (errors.length || 1),
  };
}

/** "3 of 64 notes are off, 1 is lost; the worst is note 42 at 2:1:0, 20 ms late". */
export function describeFaults<J extends Judged>(
  notes: J[],
  positionOf: (note: J) => string,
): string {
  const { count: all, off, lost, extra } = tallyOf(notes);
  const kinds = [off && `${off} off`, lost && `${lost} lost`, extra && `${extra} extra`];

  const worst = worstOf(notes)!;
  const which = `note ${worst.note} at ${positionOf(worst)}`;
  const example = worst.fate === "off"
    ? `the worst is ${which}, ${describeError(worst.errorMs!)}`
    : `the first is ${which}`;

  return `of ${count(all, "note")}, ${kinds.filter(Boolean).join(", ")}; ${example}`;
}

function feelFlag({ groove, shuffle, swing = 50 }: GrooveSettings): string {
  if (!groove) return shuffle ? "--shuffle" : `--swing ${swing}`;

  const hasSpace = /\s/.test(groove.name ?? "");
  return hasSpace ? `--groove "${groove.name}"` : `--groove ${groove.name}`;
}

/** The settings as flags of the command. */
function flagsOf(settings: GrooveSettings): string {
  const { strength = 100, model = "nearest", window, threshold } = settings;
  const flags = [
    `--grid ${gridFor(settings)}`,
    feelFlag(settings),
    `--strength ${strength}`,
    `--model ${model}`,
  ];

  if (window !== undefined) flags.push(`--window ${window}`);
  if (threshold !== undefined) flags.push(`--threshold ${threshold}`);
  return flags.join(" ");
}

/** Whether other settings than the given ones explain nearly every note. */
export function fitsOtherwise(fit: Fit | undefined, given: GrooveSettings): boolean {
  return fit !== undefined && fit.settings !== given && fit.matches >= 0.9 * fit.of;
}

/** What the best fit says of a failure. */
export function describeFit({ settings, matches, of }: Fit): string {
  return settings.strength === 0
    ? `${matches} of ${of} notes have not moved at all`
    : `${matches} of ${of} notes fit ${describeSettings(settings)}`;
}

function outcomeOf(judged: Judged, position: string): NoteOutcome {
  const { fate, track, channel, note, played, expected, actual, errorMs, errorTicks } = judged;
  const outcome = {
    fate,
    position,
    track,
    channel,
    note,
    played: round6(played),
    expected: round6(expected),
    actual: round6(actual),
    errorMs: errorMs && round3(errorMs),
    errorTicks: errorTicks && round3(errorTicks),
  };

  // As the result file will hold it, with no key that is undefined.
  return JSON.parse(JSON.stringify(outcome));
}

function bestFitOf({ settings, matches, of }: Fit): GrooveFindings["bestFit"] {
  const { groove, strength = 100, model = "nearest", window, threshold } = settings;
  const feel = groove ? { groove: groove.name } : { swing: Number(figure(swingOf(settings))) };

  return {
    grid: gridFor(settings),
    ...feel,
    strength,
    model,
    ...(window !== undefined && { window }),
    ...(threshold !== undefined && { threshold }),
    flags: flagsOf(settings),
    matches,
    of,
  };
}

export function findingsOf<J extends Judged>(
  notes: J[],
  settings: GrooveSettings,
  fit: Fit | undefined,
  positionOf: (note: J) => string,
): GrooveFindings {
  const listed = notes.filter(({ fate }) => fate !== "on").slice(0, MAX_LISTED);
  return {
    settings: describeSettings(settings),
    ...(fit && { bestFit: bestFitOf(fit) }),
    notes: listed.map((note) => outcomeOf(note, positionOf(note))),
  };
}

/** How late some notes are on their straight steps, in percent of a step. */
function medianOffset(
  notes: Judged[],
  which: "played" | "expected" | "actual",
  stepBeats: number,
  loopBeats: number,
): number | null {
  const withinLoop = (beats: number): number =>
    loopBeats === Infinity ? beats : modulo(beats + loopBeats / 2, loopBeats) - loopBeats / 2;

  const offsetsBeats = notes
    .filter((note) => note[which] !== undefined)
    .map((note) => withinLoop(note[which]! - note.straight!))
    .sort((a, b) => a - b);
  if (!offsetsBeats.length) return null;

  return round3(100 * offsetsBeats[offsetsBeats.length >> 1] / stepBeats);
}

function stepsOf(notes: Judged[], pattern: Pattern, ppq: number): GrooveChart["steps"] {
  const stepBeats = pattern.stepTicks / ppq;
  const loopBeats = pattern.loopTicks / ppq;
  const cycles = Math.max(1, Math.round(SHOWN_BEATS / stepBeats / pattern.steps));
  const shownSteps = Math.min(MAX_SHOWN_STEPS, cycles * pattern.steps);

  const onSteps = notes.filter(({ step }) => step !== undefined);
  const byStep = groupBy(onSteps, ({ step }) => modulo(step!, shownSteps));

  return Array.from({ length: shownSteps }, (_, step) => {
    const all = byStep.get(step) ?? [];
    const stride = Math.ceil(all.length / MAX_DRAWN);
    const sample = all.filter((_, index) => index % stride === 0);
    return {
      played: medianOffset(sample, "played", stepBeats, loopBeats),
      expected: medianOffset(sample, "expected", stepBeats, loopBeats),
      actual: medianOffset(sample, "actual", stepBeats, loopBeats),
      faults: all.filter(isFaulty).length,
    };
  });
}

function rollAround(worst: Judged | undefined, notes: Judged[]): GrooveChart["roll"] {
  const wantedFirst = notes.indexOf(worst!) - MAX_DRAWN / 4;
  const first = Math.max(0, Math.min(notes.length - MAX_DRAWN, wantedFirst));

  return notes.slice(first, first + MAX_DRAWN).map((each) => ({
    note: each.note,
    played: round6(each.played) ?? null,
    expected: round6(each.expected) ?? null,
    actual: round6(each.actual) ?? null,
    length: round3(each.length ?? 0),
    isFaulty: isFaulty(each),
  }));
}

/** The piano roll around the worst note, and the median offset at each step. Notes are in order of time. */
export function chartOf(notes: Judged[], pattern: Pattern, ppq: number, barBeats: number): Chart {
  const worst = worstOf(notes);
  return {
    kind: "groove",
    stepBeats: pattern.stepTicks / ppq,
    barBeats,
    originBeats: pattern.originTick / ppq,
    ...(worst && { markBeats: round6(timeOf(worst)) }),
    steps: stepsOf(notes, pattern, ppq),
    roll: rollAround(worst, notes),
  };
}
