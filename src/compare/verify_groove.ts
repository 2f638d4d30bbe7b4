import { basename } from "node:path";
import { type Compared, type CompareOptions, compareScores, lengthOf } from "../groove/compare.ts";
import { timeOf } from "../groove/judged.ts";
import { readScore } from "../groove/score.ts";
import { type GrooveSettings, verifySettings } from "../groove/settings.ts";
import { round3 } from "../maths/statistics.ts";
import { count, figure } from "../maths/wording.ts";
import { atMost } from "../result/margin.ts";
import type { CheckResult, Run } from "../result/result.ts";
import { recordRun } from "../result/run_record.ts";
import { type ComparedFiles, judgeTiming } from "./groove_timing.ts";

/** Options for {@link verifyGroove}. */
export type VerifyOptions = CompareOptions;

/** Something that each note keeps or is given. */
interface NoteProperty {
  check: string;
  judged: Compared[];
  /** Such a note is left out if it differs. */
  isUnclear(note: Compared): boolean;
  faultOf(note: Compared): string | false;
  ifWrong: Pick<CheckResult, "status" | "mend">;
}

function judgeProperty({ positionOf }: ComparedFiles, property: NoteProperty): CheckResult {
  const { check, judged, isUnclear, faultOf, ifWrong } = property;
  const differing = judged.filter(faultOf);
  const wrong = differing.filter((note) => !isUnclear(note));
  const clear = judged.length - differing.length + wrong.length;

  const figures = { check, measurements: { count: clear, wrong: wrong.length } };
  if (clear === 0) {
    return { ...figures, status: "skip", message: "not measured: no note to compare" };
  }

  const margin = atMost("notes", wrong.length, 0);
  if (wrong.length === 0) {
    return { ...figures, margin, status: "pass", message: `${count(clear, "note")} as expected` };
  }

  const [first] = wrong;
  const message = `${wrong.length} of ${count(clear, "note")} changed; ` +
    `the first is note ${first.note} at ${positionOf(first)}, ${faultOf(first)}`;
  return { ...figures, margin, message, ...ifWrong };
}

function judgeLengths(files: ComparedFiles): CheckResult {
  const { notes, before, after } = files;
  const { ppq } = after.timelineOf(1);
  const tickBeats = 1 / Math.min(ppq, before.timelineOf(1).ppq);

  const faultOf = (note: Compared): string | false => {
    const length = lengthOf(after, note.after!);
    if (length === undefined) return "which never ends";
    return Math.abs(length - note.length!) > note.tolerance! + tickBeats &&
      `${figure(length * ppq)} ticks long in place of ${figure(note.length! * ppq)}`;
  };

  const judged = notes.filter((note) => note.before?.off && note.after && note.fate === "on");
  const isUnended = judged.some((note) => !note.after!.off && !files.isOverlapped(note));
  const mend = isUnended
    ? "A note with no note-off hangs: export the whole of it."
    : "Notes should keep their length: turn off the quantizing of note ends.";

  return judgeProperty(files, {
    check: "groove.length",
    judged,
    // Where notes of one pitch overlap, a file cannot say which end is whose.
    isUnclear: files.isOverlapped,
    faultOf,
    ifWrong: { status: isUnended ? "fail" : "marginal", mend },
  });
}

function judgeVelocities(files: ComparedFiles): CheckResult {
  const {
    accents,
    groove,
    velocity = accents ? 100 : groove?.velocity,
    humanizeVelocity = 0,
    strength = 100,
  } = files.settings;

  // Programs differ in how they round a shaped velocity.
  const allowed = (velocity ? 1 : 0) + Math.ceil(humanizeVelocity * strength / 100);
  const faultOf = ({ after, expectedVelocity }: Compared): string | false =>
    Math.abs(after!.velocity - expectedVelocity!) > allowed &&
    `${after!.velocity} in place of ${expectedVelocity}`;

  const mend = velocity
    ? "Set the quantizer's velocity amount as it was."
    : "If the groove is meant to shape velocities, give --velocity or --accents.";

  return judgeProperty(files, {
    check: "groove.velocity",
    judged: files.notes.filter(({ before, after, fate }) => before && after && fate === "on"),
    isUnclear: files.isStacked,
    faultOf,
    ifWrong: { status: velocity ? "fail" : "marginal", mend },
  });
}

function rounded(measurements: Record<string, number>): Record<string, number> {
  return Object.fromEntries(
    Object.entries(measurements).map(([name, value]) => [name, round3(value)]),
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

  const before = readScore(beforePath);
  const after = readScore(afterPath);
  const positionOf = (note: Compared): string => {
    const timeline = after.timelineOf(note.track!);
    return timeline.position(Math.max(0, Math.round(timeOf(note) * timeline.ppq)));
  };
  const comparison = compareScores(before, after, settings, options);
  const files = { ...comparison, before, after, settings, positionOf };

  const judged = [judgeTiming(files), judgeLengths(files), judgeVelocities(files)];
  const results = judged.map((result) => ({
    ...result,
    device: basename(afterPath),
    measurements: rounded(result.measurements),
  }));
  return recordRun(started, { seed: settings.seed ?? 1, simulatedMs: 0, results, devices: [] });
}
