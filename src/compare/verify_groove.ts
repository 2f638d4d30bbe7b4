import { basename } from "node:path";
import { cautions } from "../groove/apply.ts";
import {
  type Compared,
  type CompareOptions,
  compareScores,
  type Comparison,
  lengthOf,
} from "../groove/compare.ts";
import { bestFit, type Fit } from "../groove/fit.ts";
import { isFaulty, timeOf } from "../groove/judged.ts";
import { readScore, type Score } from "../groove/score.ts";
import { describeSettings, type GrooveSettings, verifySettings } from "../groove/settings.ts";
import { round3 } from "../maths/statistics.ts";
import { count, figure, ms } from "../maths/wording.ts";
import {
  chartOf,
  describeFaults,
  describeFit,
  findingsOf,
  fitsOtherwise,
  tallyOf,
} from "../result/groove_findings.ts";
import { atMost } from "../result/margin.ts";
import type { CheckResult, Run } from "../result/result.ts";
import { recordRun } from "../result/run_record.ts";

/** Options for {@link verifyGroove}. */
export type VerifyOptions = CompareOptions;

/** The two files, and what became of their notes. */
interface Case extends Comparison {
  before: Score;
  after: Score;
  settings: GrooveSettings;
  positionOf(note: Compared): string;
}

function fitFor({ notes, after, settings, quantizer }: Case): Fit | undefined {
  const { ppq } = after.timelineOf(1);
  const paired = notes.filter(({ isChosen, actual }) => isChosen && actual !== undefined);
  const moves = paired.map(({ played, actual }) => ({
    tick: played! * ppq,
    actual: actual! * ppq,
  }));
  if (quantizer.settings.humanize) return { settings, matches: moves.length, of: moves.length };
  return moves.length ? bestFit(moves, ppq, paired[0].tolerance! * ppq, settings) : undefined;
}

/** The likely cause of a failure. */
function mendFor(
  { notes, settings, unexpectedShift, isStacked }: Case,
  fit: Fit | undefined,
): string {
  const faulty = notes.filter(isFaulty);
  const [lost, extra] = ["lost", "extra"].map((wanted) =>
    faulty.filter(({ fate }) => fate === wanted)
  );
  const errors = faulty.flatMap(({ errorMs }) => errorMs ?? []).sort((a, b) => a - b);
  if (unexpectedShift) {
    return `The notes are in place, but all ${count(round3(Math.abs(unexpectedShift)), "beat")} ${
      unexpectedShift > 0 ? "later" : "earlier"
    }. If that is a count-in, give --shift ${round3(unexpectedShift)}.`;
  }
  if (errors.length && fitsOtherwise(fit, settings)) {
    return fit!.settings.strength === 0
      ? "Some programs quantize only as they play: make the change permanent before exporting."
      : "Set the quantizer as it was; or, if the best fit is what you meant, verify with that.";
  }
  if (errors.length > 0.9 * notes.length && errors.at(-1)! - errors[0] < Math.abs(errors[0]) / 2) {
    return "Every note is off by about as much: look for a track delay, or latency that was not made up for.";
  }
  if (lost.length === faulty.length && lost.every(isStacked)) {
    return "Each lost note lands on another of its pitch. If the quantizer merges those on purpose, give --allow-merged.";
  }
  const hasWrapped = lost.length && extra.length && settings.loop === undefined &&
    extra.every(({ actual }) => actual! < 0.5) &&
    lost.every((note) => timeOf(note) > timeOf(notes.at(-1)!) - 0.5);
  if (hasWrapped) {
    return `Notes from the end came in at the start. If it is a loop, give --loop ${
      Math.round(timeOf(lost[0]))
    }.`;
  }
  return errors.length
    ? "No setting explains these: look for notes that were moved by hand, humanising, or another groove."
    : "Look for a range that was cut or repeated in the export, and for muted or doubled notes.";
}

function timing(found: Case): CheckResult {
  const { notes, before, after, settings, quantizer, positionOf } = found;
  const fit = found.unexpectedShift ? undefined : fitFor(found);
  const tally = tallyOf(notes);
  const [ties, merged] = ["tie", "merged"].map((wanted) =>
    notes.filter(({ fate }) => fate === wanted).length
  );
  const faults = tally.off + tally.lost + tally.extra;
  const clues = [
    ...faults && fitsOtherwise(fit, settings) ? [describeFit(fit!)] : [],
    ...found.ignoresChannels
      ? ["the second file has other channels, so notes are paired by pitch alone"]
      : [],
    ...[before, after].flatMap(({ name, file }) =>
      file.warnings.map((text) => `${basename(name)}: ${text}`)
    ),
    ...cautions(after, quantizer),
  ].map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
  const { ppq, meters } = after.timelineOf(1);
  const { strength = 100, swing = 50 } = fit?.settings ?? {};
  const sound =
    `${count(tally.count - merged, "note")} in place for ${describeSettings(settings)}` +
    (tally.maxError ? `, to within ${ms(tally.maxError)}` : "") +
    (merged ? `; ${merged} more merged into them` : "");
  return {
    check: "groove.timing",
    ...faults
      ? {
        status: "fail",
        message: `for ${describeSettings(settings)}: ${describeFaults(notes, positionOf)}`,
        mend: mendFor(found, fit),
      }
      : ties
      ? {
        status: "marginal",
        message: `${sound}; but ${
          count(ties, "note")
        } halfway between two points went to the other one`,
        mend:
          "Programs differ on ties. It matters only if this one used to decide them the other way.",
      }
      : { status: "pass", message: sound },
    ...(clues.length && { clues }),
    measurements: {
      ...tally,
      ties,
      merged,
      ...(fit && { fitStrength: strength }),
      ...(fit && !fit.settings.groove && { fitSwing: fit.settings.shuffle ? 66.667 : swing }),
    },
    margin: atMost("notes off, lost or extra", faults, 0),
    chart: chartOf(notes, quantizer.pattern, ppq, meters.at(-1)!.barBeats),
    groove: findingsOf(notes, settings, fit, positionOf),
  };
}

/** The result for something that each note keeps or is given. */
function property(
  check: string,
  judged: Compared[],
  isUnclear: (note: Compared) => boolean,
  faultOf: (note: Compared) => string | false,
  { positionOf }: Case,
  ifWrong: Pick<CheckResult, "status" | "mend">,
): CheckResult {
  const differing = judged.filter(faultOf);
  const wrong = differing.filter((note) => !isUnclear(note));
  const clear = judged.length - differing.length + wrong.length;
  const figures = { check, measurements: { count: clear, wrong: wrong.length } };
  if (clear === 0) {
    return { ...figures, status: "skip", message: "not measured: no note to compare" };
  }
  const margin = atMost("notes", wrong.length, 0);
  if (wrong.length === 0) {
    return {
      ...figures,
      margin,
      status: "pass",
      message: `${count(clear, "note")} as expected`,
    };
  }
  const [first] = wrong;
  const message = `${wrong.length} of ${
    count(clear, "note")
  } changed; the first is note ${first.note} at ${positionOf(first)}, ${faultOf(first)}`;
  return { ...figures, margin, message, ...ifWrong };
}

function lengths(found: Case): CheckResult {
  const { notes, before, after } = found;
  const { ppq } = after.timelineOf(1);
  const tick = 1 / Math.min(ppq, before.timelineOf(1).ppq);
  // Where notes of one pitch overlap, a file cannot say which end is whose.
  const judged = notes.filter((note) => note.before?.off && note.after && note.fate === "on");
  const isUnended = judged.some((note) => !note.after!.off && !found.isOverlapped(note));
  return property(
    "groove.length",
    judged,
    found.isOverlapped,
    (note) => {
      const length = lengthOf(after, note.after!);
      if (length === undefined) return "which never ends";
      return Math.abs(length - note.length!) > note.tolerance! + tick &&
        `${figure(length * ppq)} ticks long in place of ${figure(note.length! * ppq)}`;
    },
    found,
    isUnended
      ? { status: "fail", mend: "A note with no note-off hangs: export the whole of it." }
      : {
        status: "marginal",
        mend: "Notes should keep their length: turn off the quantizing of note ends.",
      },
  );
}

function velocities(found: Case): CheckResult {
  const {
    accents,
    groove,
    velocity = accents ? 100 : groove?.velocity,
    humanizeVelocity = 0,
    strength = 100,
  } = found.settings;
  const judged = found.notes.filter(({ before, after, fate }) => before && after && fate === "on");
  // Programs differ in how they round a shaped velocity.
  const allowed = (velocity ? 1 : 0) + Math.ceil(humanizeVelocity * strength / 100);
  return property(
    "groove.velocity",
    judged,
    found.isStacked,
    ({ after, expectedVelocity }) =>
      Math.abs(after!.velocity - expectedVelocity!) > allowed &&
      `${after!.velocity} in place of ${expectedVelocity}`,
    found,
    velocity ? { status: "fail", mend: "Set the quantizer's velocity amount as it was." } : {
      status: "marginal",
      mend: "If the groove is meant to shape velocities, give --velocity or --accents.",
    },
  );
}

/**
 * Holds a quantized MIDI file against the one that it was made from. The two may differ in format,
 * resolution and order of tracks.
 *
 * @throws {InputError} for bad settings or a bad file.
 */
export function verifyGroove(
  beforePath: string,
  afterPath: string,
  settings: GrooveSettings = {},
  options: VerifyOptions = {},
): Run {
  const started = new Date();
  verifySettings(settings);
  const [before, after] = [beforePath, afterPath].map(readScore);
  const positionOf = (note: Compared): string => {
    const timeline = after.timelineOf(note.track!);
    return timeline.position(Math.max(0, Math.round(timeOf(note) * timeline.ppq)));
  };
  const found = {
    ...compareScores(before, after, settings, options),
    before,
    after,
    settings,
    positionOf,
  };
  const results = [timing, lengths, velocities].map((judge) => judge(found)).map((result) => ({
    ...result,
    device: basename(afterPath),
    measurements: Object.fromEntries(
      Object.entries(result.measurements).map(([name, value]) => [name, round3(value)]),
    ),
  }));
  return recordRun(started, { seed: settings.seed ?? 1, simulatedMs: 0, results, devices: [] });
}
