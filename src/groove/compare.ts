// Holds a file against the one that it was quantized from, note by note.

import { InputError } from "../files/input_error.ts";
import { align, commonShift, type Heard, type Sent } from "./align.ts";
import { quantizersFor } from "./apply.ts";
import { isFaulty, type Judged, timeOf } from "./judged.ts";
import { type InLine, openLoop, overlappingNotes } from "./lanes.ts";
import type { Quantizer } from "./quantize.ts";
import { type FileNote, isSelected, type Score, selected, type Selection } from "./score.ts";
import type { GrooveSettings } from "./settings.ts";

/** How two files are compared. */
export interface CompareOptions extends Selection {
  /** How far a note may be from its place. By default one tick of the coarser file. */
  tolerance?: { ms: number } | { ticks: number };
  /** Beats by which the second file starts later, as after a count-in. */
  shift?: number;
  /** Notes of one pitch that land on one tick may have become one. */
  allowMerged?: boolean;
}

/** A note with what it was and what it became. */
export interface Compared extends Judged {
  before?: FileNote;
  after?: FileNote;
  isChosen?: boolean;
  expectedVelocity?: number;
  /** In beats. */
  tolerance?: number;
}

export interface Comparison {
  /** In order of time. */
  notes: Compared[];
  /** In the second file's ticks. */
  quantizer: Quantizer;
  /** What the second file's notes are all shifted by, if that was not allowed for. */
  unexpectedShift?: number;
  ignoresChannels: boolean;
  /** Another of its pitch is expected too close to tell the two apart. */
  isStacked(note: Compared): boolean;
  /** It is stacked, or overlaps another of its pitch in either file. */
  isOverlapped(note: Compared): boolean;
}

type SentNote = Sent & Compared & { before: FileNote };
type HeardNote = Heard & { after: FileNote };

/** The two files, and what it takes to find a note of the first in the second. */
interface Files {
  before: Score;
  after: Score;
  ignoresChannels: boolean;
  laneOf(note: FileNote): number;
  /** In the second file's ticks. */
  quantizerOf(track: number): Quantizer;
}

/** Many programs write every note on channel 1, or on the channel of its track. */
function haveOtherChannels(before: Score, after: Score): boolean {
  const [own, theirs] = [before, after].map(({ notes }) =>
    new Set(notes.map(({ channel }) => channel))
  );
  return [...theirs].some((channel) => !own.has(channel)) ||
    (theirs.size < own.size && after.notes.length === before.notes.length);
}

export const lengthOf = (score: Score, { on, off, track }: FileNote): number | undefined =>
  off && (off.tick - on.tick) / score.timelineOf(track).ppq;

function filesOf(before: Score, after: Score, settings: GrooveSettings): Files {
  const ignoresChannels = haveOtherChannels(before, after);
  const arePieces = before.file.format === 2 && after.file.format === 2;
  const laneOf = ({ track, channel, note }: FileNote): number =>
    ((arePieces ? 16 * track : 0) + (ignoresChannels ? 0 : channel - 1)) * 128 + note;

  const quantizerOf = quantizersFor(after, { ...settings, humanizeVelocity: 0 });
  return { before, after, ignoresChannels, laneOf, quantizerOf };
}

/** A note of the first file with the place where it is expected. It is lost until it is paired. */
function sentNote(
  own: FileNote,
  files: Files,
  options: CompareOptions,
  scatterBeats: number,
): SentNote {
  const { track, channel, note, velocity } = own;
  const timeline = files.before.timelineOf(track);
  const { ppq } = files.after.timelineOf(track);
  const tick = own.tick * ppq / timeline.ppq;

  const isChosen = isSelected(options, own);
  const quantizer = files.quantizerOf(track);
  const point = quantizer.pointOf(tick);
  const placed = isChosen
    ? quantizer.place({ tick, note, velocity, channel }, point)
    : { tick, velocity };

  const { tolerance } = options;
  const allowedBeats = tolerance && "ms" in tolerance
    ? tolerance.ms / timeline.beatMs(own.tick)
    : (tolerance?.ticks ?? 1) / Math.min(timeline.ppq, ppq);

  return {
    fate: "lost",
    before: own,
    lane: files.laneOf(own),
    track,
    channel,
    note,
    isChosen,
    after: undefined,
    actual: undefined,
    errorMs: undefined,
    errorTicks: undefined,

    played: tick / ppq,
    expected: placed.tick / ppq,
    length: lengthOf(files.before, own),
    velocity: placed.velocity,
    expectedVelocity: placed.velocity,
    step: isChosen ? point.step : undefined,
    straight: point.straight / ppq,
    tolerance: allowedBeats + (isChosen ? scatterBeats : 0) + 1e-9,
  };
}

function heardNote(own: FileNote, { after, laneOf }: Files, shiftBeats = 0): HeardNote {
  const actual = own.tick / after.timelineOf(own.track).ppq - shiftBeats;
  return { after: own, lane: laneOf(own), velocity: own.velocity, actual };
}

/** Whether a note is so near to halfway that rounding or another rule for ties explains where it went. */
function isTie(note: SentNote, actual: number, { before, after, quantizerOf }: Files): boolean {
  const { before: own, played, tolerance } = note;
  const ownPpq = before.timelineOf(own.track).ppq;
  const { ppq } = after.timelineOf(own.track);
  const roundingTicks = ownPpq === ppq ? 1e-3 : 0.501 * ppq / Math.min(ownPpq, ppq);

  return [-roundingTicks, roundingTicks].some((nudge) => {
    const { tick } = quantizerOf(own.track).place({ ...own, tick: played * ppq + nudge });
    return Math.abs(tick / ppq - actual) <= tolerance!;
  });
}

/** Fills in what became of a note that has a partner. */
function judgePair(note: SentNote, partner: HeardNote, files: Files, inLine: InLine): void {
  const { actual } = partner;
  note.after = partner.after;
  note.actual = actual;

  const errorBeats = inLine(note.lane, actual) - inLine(note.lane, note.expected);
  const isOn = Math.abs(errorBeats) <= note.tolerance!;
  if (!isOn && note.isChosen && isTie(note, actual, files)) {
    note.fate = "tie";
    return;
  }

  const { track, tick } = note.before;
  note.fate = isOn ? "on" : "off";
  note.errorMs = errorBeats * files.before.timelineOf(track).beatMs(tick);
  note.errorTicks = errorBeats * files.after.timelineOf(track).ppq;
}

/** These are only asked about a note that seems wrong, so most comparisons never work them out. */
function overlapTests(
  sent: SentNote[],
  heard: HeardNote[],
  pairs: Map<SentNote, HeardNote>,
  { after }: Files,
  inLine: InLine,
): Pick<Comparison, "isStacked" | "isOverlapped"> {
  let stacked: Set<Compared> | undefined;
  let sentOverlaps: Set<Compared> | undefined;
  let heardOverlaps: Set<HeardNote> | undefined;

  const isStacked = (note: Compared): boolean => {
    stacked ??= overlappingNotes(sent, ({ lane, expected, tolerance }) => {
      const beat = inLine(lane, expected);
      return [beat - tolerance!, beat + tolerance!];
    });
    return stacked.has(note);
  };

  const isOverlapped = (note: Compared): boolean => {
    sentOverlaps ??= overlappingNotes(
      sent,
      ({ expected, length = 0 }) => [expected, expected + length - 1e-9],
    );
    heardOverlaps ??= overlappingNotes(
      heard,
      ({ actual, after: own }) => [actual, actual + (lengthOf(after, own) ?? 0) - 1e-9],
    );
    const partner = pairs.get(note as SentNote)!;
    return isStacked(note) || sentOverlaps.has(note) || heardOverlaps.has(partner);
  };

  return { isStacked, isOverlapped };
}

/** A lost note has merged if another that was expected in its very place came out. */
function markMerged(sent: SentNote[], isStacked: Comparison["isStacked"]): void {
  const placeOf = ({ lane, expected }: SentNote): string => `${lane} ${expected}`;
  const kept = new Set(sent.filter((note) => note.after && isStacked(note)).map(placeOf));

  for (const note of sent) {
    if (note.fate === "lost" && kept.has(placeOf(note))) note.fate = "merged";
  }
}

function extraNotes(heard: HeardNote[], pairs: Map<SentNote, HeardNote>, after: Score): Compared[] {
  if (pairs.size >= heard.length) return [];

  const paired = new Set(pairs.values());
  return heard.filter((note) => !paired.has(note)).map(({ actual, after: own }) => ({
    fate: "extra",
    after: own,
    track: own.track,
    channel: own.channel,
    note: own.note,
    actual,
    length: lengthOf(after, own),
  }));
}

/** @param humanize scatter that is not drawn, and so only widens what is allowed. */
function compare(
  before: Score,
  after: Score,
  settings: GrooveSettings,
  options: CompareOptions,
  humanize = 0,
): Comparison {
  if (selected(before, options).length === 0) {
    throw new InputError({
      file: before.name,
      cause: "the file has no notes to judge by",
      mend: "Name the file as it was played.",
    });
  }

  const files = filesOf(before, after, settings);
  const quantizer = files.quantizerOf(1);
  const stepBeats = quantizer.pattern.stepTicks / after.timelineOf(1).ppq;
  const scatterBeats = (settings.strength ?? 100) * humanize / 1e4 * stepBeats;
  const sent = before.notes.map((note) => sentNote(note, files, options, scatterBeats));
  const heard = after.notes.map((note) => heardNote(note, files, options.shift));

  const inLine = openLoop(sent, settings);
  const reachBeats = Math.max(1, 2 * stepBeats);
  const toleranceBeats = sent[0].tolerance!;
  const isLooped = settings.loop !== undefined;
  const pairs = align(sent, heard, reachBeats, toleranceBeats, isLooped ? inLine : undefined);
  for (const [note, partner] of pairs) judgePair(note, partner, files, inLine);

  const { isStacked, isOverlapped } = overlapTests(sent, heard, pairs, files, inLine);
  if (options.allowMerged) markMerged(sent, isStacked);

  const hasMisses = sent.some(({ fate }) => fate === "off" || fate === "lost");
  return {
    notes: [...sent, ...extraNotes(heard, pairs, after)].sort((a, b) => timeOf(a) - timeOf(b)),
    quantizer,
    unexpectedShift: hasMisses ? commonShift(sent, heard, stepBeats, toleranceBeats) : undefined,
    ignoresChannels: files.ignoresChannels,
    isStacked,
    isOverlapped,
  };
}

/**
 * Humanising is first taken to be that of the seed. Another program's dice are not ours, so if that
 * does not hold, each note need only be within its amount.
 *
 * @throws {InputError} if the first file has no note to judge by.
 */
export function compareScores(
  before: Score,
  after: Score,
  settings: GrooveSettings,
  options: CompareOptions,
): Comparison {
  const seeded = compare(before, after, settings, options);
  if (!settings.humanize || !seeded.notes.some(isFaulty)) return seeded;
  return compare(before, after, { ...settings, humanize: 0 }, options, settings.humanize);
}
