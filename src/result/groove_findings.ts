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

/** A result lists no more faulty notes than this, and its piano roll shows no more notes than that. */
const [MAX_LISTED, MAX_DRAWN] = [10_000, 2000];
/** The picture of the steps is of a cycle of at least this many beats. */
const SHOWN_BEATS = 4;
const MAX_SHOWN_STEPS = 128;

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
  const kinds = [off && `${off} off`, lost && `${lost} lost`, extra && `${extra} extra`].filter(
    Boolean,
  );
  const worst = worstOf(notes)!;
  const which = `note ${worst.note} at ${positionOf(worst)}`;
  return `of ${count(all, "note")}, ${kinds.join(", ")}; ${
    worst.fate === "off"
      ? `the worst is ${which}, ${describeError(worst.errorMs!)}`
      : `the first is ${which}`
  }`;
}

/** The settings as flags of the command. */
function flagsOf(settings: GrooveSettings): string {
  const { groove, shuffle, swing = 50, strength = 100, model = "nearest", window, threshold } =
    settings;
  const feel = groove
    ? `--groove ${/\s/.test(groove.name ?? "") ? `"${groove.name}"` : groove.name}`
    : shuffle
    ? "--shuffle"
    : `--swing ${swing}`;
  const limits = Object.entries({ window, threshold }).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name} ${value}`
  );
  return [
    `--grid ${gridFor(settings)}`,
    feel,
    `--strength ${strength}`,
    `--model ${model}`,
    ...limits,
  ].join(" ");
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

export function findingsOf<J extends Judged>(
  notes: J[],
  settings: GrooveSettings,
  fit: Fit | undefined,
  positionOf: (note: J) => string,
): GrooveFindings {
  const listed = notes.filter(({ fate }) => fate !== "on").slice(0, MAX_LISTED).map(
    (each): NoteOutcome => {
      const { fate, track, channel, note, played, expected, actual, errorMs, errorTicks } = each;
      return JSON.parse(JSON.stringify({
        fate,
        position: positionOf(each),
        track,
        channel,
        note,
        played: round6(played),
        expected: round6(expected),
        actual: round6(actual),
        errorMs: errorMs && round3(errorMs),
        errorTicks: errorTicks && round3(errorTicks),
      }));
    },
  );
  if (!fit) return { settings: describeSettings(settings), notes: listed };
  const { groove, strength = 100, model = "nearest", window, threshold } = fit.settings;
  const bestFit = {
    grid: gridFor(fit.settings),
    ...groove ? { groove: groove.name } : { swing: Number(figure(swingOf(fit.settings))) },
    strength,
    model,
    ...(window !== undefined && { window }),
    ...(threshold !== undefined && { threshold }),
    flags: flagsOf(fit.settings),
    matches: fit.matches,
    of: fit.of,
  };
  return { settings: describeSettings(settings), bestFit, notes: listed };
}

/** The piano roll around the worst note, and the median offset at each step. Notes are in order of time. */
export function chartOf(notes: Judged[], pattern: Pattern, ppq: number, barBeats: number): Chart {
  const stepBeats = pattern.stepTicks / ppq;
  const cycles = Math.max(1, Math.round(SHOWN_BEATS / stepBeats / pattern.steps));
  const shown = Math.min(MAX_SHOWN_STEPS, cycles * pattern.steps);
  const byStep = groupBy(
    notes.filter(({ step }) => step !== undefined),
    ({ step }) => modulo(step!, shown),
  );
  const loopBeats = pattern.loopTicks / ppq;
  const steps = Array.from({ length: shown }, (_, step) => {
    const all = byStep.get(step) ?? [];
    const own = all.filter((_, index) => index % Math.ceil(all.length / MAX_DRAWN) === 0);
    const offset = (which: "played" | "expected" | "actual"): number | null => {
      const beats = own.flatMap((note) =>
        note[which] === undefined ? [] : note[which] - note.straight!
      )
        .map((each) =>
          loopBeats === Infinity ? each : modulo(each + loopBeats / 2, loopBeats) - loopBeats / 2
        )
        .sort((a, b) => a - b);
      return beats.length ? round3(100 * beats[beats.length >> 1] / stepBeats) : null;
    };
    return {
      played: offset("played"),
      expected: offset("expected"),
      actual: offset("actual"),
      faults: all.filter(isFaulty).length,
    };
  });
  const worst = worstOf(notes);
  const first = Math.max(
    0,
    Math.min(notes.length - MAX_DRAWN, notes.indexOf(worst!) - MAX_DRAWN / 4),
  );
  return {
    kind: "groove",
    stepBeats,
    barBeats,
    originBeats: pattern.originTick / ppq,
    ...(worst && { markBeats: round6(timeOf(worst)) }),
    steps,
    roll: notes.slice(first, first + MAX_DRAWN).map((each) => ({
      note: each.note,
      played: round6(each.played) ?? null,
      expected: round6(each.expected) ?? null,
      actual: round6(each.actual) ?? null,
      length: round3(each.length ?? 0),
      isFaulty: isFaulty(each),
    })),
  };
}
