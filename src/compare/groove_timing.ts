// Whether the notes of a quantized file are in their places, and the likely cause if they are not.

import { basename } from "node:path";
import { cautions } from "../groove/apply.ts";
import type { Compared, Comparison } from "../groove/compare.ts";
import { bestFit, type Fit } from "../groove/fit.ts";
import { isFaulty, timeOf } from "../groove/judged.ts";
import type { Score } from "../groove/score.ts";
import { describeSettings, type GrooveSettings } from "../groove/settings.ts";
import { round3 } from "../maths/statistics.ts";
import { count, ms } from "../maths/wording.ts";
import {
  chartOf,
  describeFaults,
  describeFit,
  findingsOf,
  fitsOtherwise,
  tallyOf,
} from "../result/groove_findings.ts";
import { atMost } from "../result/margin.ts";
import type { CheckResult } from "../result/result.ts";

/** The two files, and what became of their notes. */
export interface ComparedFiles extends Comparison {
  before: Score;
  after: Score;
  settings: GrooveSettings;
  positionOf(note: Compared): string;
}

type TimingTally = ReturnType<typeof tallyOf> & { ties: number; merged: number };

function withFate(notes: Compared[], wanted: Compared["fate"]): Compared[] {
  return notes.filter(({ fate }) => fate === wanted);
}

function fitFor({ notes, after, settings, quantizer }: ComparedFiles): Fit | undefined {
  const { ppq } = after.timelineOf(1);
  const paired = notes.filter(({ isChosen, actual }) => isChosen && actual !== undefined);
  const moves = paired.map(({ played, actual }) => ({
    tick: played! * ppq,
    actual: actual! * ppq,
  }));

  if (quantizer.settings.humanize) return { settings, matches: moves.length, of: moves.length };
  return moves.length ? bestFit(moves, ppq, paired[0].tolerance! * ppq, settings) : undefined;
}

function mendForShift(shiftBeats: number): string {
  const distance = count(round3(Math.abs(shiftBeats)), "beat");
  const direction = shiftBeats > 0 ? "later" : "earlier";
  return `The notes are in place, but all ${distance} ${direction}. ` +
    `If that is a count-in, give --shift ${round3(shiftBeats)}.`;
}

/** Whether the lost notes are all from the end, and the extra ones all at the start. */
function hasWrapped(notes: Compared[], lost: Compared[], extra: Compared[]): boolean {
  if (!lost.length || !extra.length) return false;

  const endBeats = timeOf(notes.at(-1)!);
  return extra.every(({ actual }) => actual! < 0.5) &&
    lost.every((note) => timeOf(note) > endBeats - 0.5);
}

/** The likely cause of a failure. */
function mendFor(files: ComparedFiles, fit: Fit | undefined): string {
  const { notes, settings, unexpectedShift, isStacked } = files;
  if (unexpectedShift) return mendForShift(unexpectedShift);

  const faulty = notes.filter(isFaulty);
  const errorsMs = faulty.flatMap(({ errorMs }) => errorMs ?? []).sort((a, b) => a - b);
  if (errorsMs.length && fitsOtherwise(fit, settings)) {
    return fit!.settings.strength === 0
      ? "Some programs quantize only as they play: make the change permanent before exporting."
      : "Set the quantizer as it was; or, if the best fit is what you meant, verify with that.";
  }

  const isEvenlyOff = errorsMs.length > 0.9 * notes.length &&
    errorsMs.at(-1)! - errorsMs[0] < Math.abs(errorsMs[0]) / 2;
  if (isEvenlyOff) {
    return "Every note is off by about as much: look for a track delay, or latency that was not made up for.";
  }

  const lost = withFate(faulty, "lost");
  if (lost.length === faulty.length && lost.every(isStacked)) {
    return "Each lost note lands on another of its pitch. If the quantizer merges those on purpose, give --allow-merged.";
  }
  if (settings.loop === undefined && hasWrapped(notes, lost, withFate(faulty, "extra"))) {
    const loopBeats = Math.round(timeOf(lost[0]));
    return `Notes from the end came in at the start. If it is a loop, give --loop ${loopBeats}.`;
  }

  return errorsMs.length
    ? "No setting explains these: look for notes that were moved by hand, humanising, or another groove."
    : "Look for a range that was cut or repeated in the export, and for muted or doubled notes.";
}

function cluesOf(files: ComparedFiles, fit: Fit | undefined): string[] {
  const { notes, before, after, settings, quantizer, ignoresChannels } = files;
  const clues: string[] = [];

  if (notes.some(isFaulty) && fitsOtherwise(fit, settings)) clues.push(describeFit(fit!));
  if (ignoresChannels) {
    clues.push("the second file has other channels, so notes are paired by pitch alone");
  }
  const warnings = [before, after].flatMap(({ name, file }) =>
    file.warnings.map((text) => `${basename(name)}: ${text}`)
  );

  return [...clues, ...warnings, ...cautions(after, quantizer)]
    .map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
}

function verdictOn(
  files: ComparedFiles,
  tally: TimingTally,
  fit: Fit | undefined,
): Pick<CheckResult, "status" | "message" | "mend"> {
  const { notes, settings, positionOf } = files;
  const { ties, merged, maxError } = tally;

  if (notes.some(isFaulty)) {
    return {
      status: "fail",
      message: `for ${describeSettings(settings)}: ${describeFaults(notes, positionOf)}`,
      mend: mendFor(files, fit),
    };
  }

  let message = `${count(tally.count - merged, "note")} in place for ${describeSettings(settings)}`;
  if (maxError) message += `, to within ${ms(maxError)}`;
  if (merged) message += `; ${merged} more merged into them`;
  if (!ties) return { status: "pass", message };

  const tied = `${count(ties, "note")} halfway between two points went to the other one`;
  return {
    status: "marginal",
    message: `${message}; but ${tied}`,
    mend: "Programs differ on ties. It matters only if this one used to decide them the other way.",
  };
}

function measurementsOf({ settings }: Fit): Record<string, number> {
  const { strength = 100, swing = 50, shuffle, groove } = settings;
  if (groove) return { fitStrength: strength };
  return { fitStrength: strength, fitSwing: shuffle ? 66.667 : swing };
}

/** The result of `groove.timing`. */
export function judgeTiming(files: ComparedFiles): CheckResult {
  const { notes, after, settings, quantizer, positionOf } = files;
  const { ppq, meters } = after.timelineOf(1);

  const fit = files.unexpectedShift ? undefined : fitFor(files);
  const clues = cluesOf(files, fit);
  const tally = {
    ...tallyOf(notes),
    ties: withFate(notes, "tie").length,
    merged: withFate(notes, "merged").length,
  };

  return {
    check: "groove.timing",
    ...verdictOn(files, tally, fit),
    ...(clues.length && { clues }),
    measurements: { ...tally, ...(fit && measurementsOf(fit)) },
    margin: atMost("notes off, lost or extra", tally.off + tally.lost + tally.extra, 0),
    chart: chartOf(notes, quantizer.pattern, ppq, meters.at(-1)!.barBeats),
    groove: findingsOf(notes, settings, fit, positionOf),
  };
}
