// Holds a file against the one that it was quantized from, note by note.

import { InputError } from "../files/input_error.ts";
import { groupBy } from "../maths/ordered.ts";
import { align, commonShift, type Heard, type Sent } from "./align.ts";
import { quantizersFor } from "./apply.ts";
import { modulo } from "./grid.ts";
import { isFaulty, type Judged, timeOf } from "./judged.ts";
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

type Going = Sent & Compared & { before: FileNote };
type Coming = Heard & { after: FileNote };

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

/** The notes that share some time with another of their lane. */
function touching<N extends { lane: number }>(
  notes: N[],
  spanOf: (note: N) => [from: number, to: number],
): Set<N> {
  const found = new Set<N>();
  const longest = new Map<number, { note: N; to: number }>();
  for (
    const { note, span: [from, to] } of notes.map((note) => ({ note, span: spanOf(note) })).sort((
      a,
      b,
    ) => a.span[0] - b.span[0])
  ) {
    const other = longest.get(note.lane);
    if (other && from < other.to) found.add(other.note).add(note);
    if (!other || to > other.to) longest.set(note.lane, { note, to });
  }
  return found;
}

/**
 * A loop is a circle, on which a note just before the end is next to one at the start. For each lane
 * this opens it where it is emptiest, and gives the function from a beat to its place on that line.
 */
function opened(
  sent: Going[],
  { loop, origin = 0 }: GrooveSettings,
): (lane: number, beat: number) => number {
  if (loop === undefined) return (_, beat) => beat;
  const cuts = new Map<number, number>();
  for (const [lane, own] of groupBy(sent, ({ lane }) => lane)) {
    const places = own.map(({ expected }) => modulo(expected - origin, loop)).sort((a, b) => a - b);
    const gaps = places.map((at, i) => ({ at, width: (places[i + 1] ?? places[0] + loop) - at }));
    const { at, width } = gaps.reduce((a, b) => b.width > a.width ? b : a);
    cuts.set(lane, modulo(at + width / 2, loop));
  }
  return (lane, beat) =>
    beat >= origin && modulo(beat - origin, loop) >= cuts.get(lane)! ? beat - loop : beat;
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
  const { tolerance, shift = 0, allowMerged } = options;
  const { strength = 100 } = settings;
  const ignoresChannels = haveOtherChannels(before, after);
  const arePieces = before.file.format === 2 && after.file.format === 2;
  const laneOf = ({ track, channel, note }: FileNote): number =>
    ((arePieces ? 16 * track : 0) + (ignoresChannels ? 0 : channel - 1)) * 128 + note;
  const quantizerOf = quantizersFor(after, { ...settings, humanizeVelocity: 0 });
  const quantizer = quantizerOf(1);
  const stepBeats = quantizer.pattern.stepTicks / after.timelineOf(1).ppq;
  const ppqsOf = (
    { track }: FileNote,
  ): number[] => [before.timelineOf(track).ppq, after.timelineOf(track).ppq];

  const sent = before.notes.map((own): Going => {
    const [ownPpq, ppq] = ppqsOf(own);
    const { track, channel, note, velocity } = own;
    const tick = own.tick * ppq / ownPpq;
    const isChosen = isSelected(options, own);
    const point = quantizerOf(track).pointOf(tick);
    const placed = isChosen
      ? quantizerOf(track).place({ tick, note, velocity, channel }, point)
      : { tick, velocity };
    const allowed = tolerance && "ms" in tolerance
      ? tolerance.ms / before.timelineOf(track).beatMs(own.tick)
      : (tolerance?.ticks ?? 1) / Math.min(ownPpq, ppq);
    return {
      fate: "lost",
      before: own,
      lane: laneOf(own),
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
      length: lengthOf(before, own),
      velocity: placed.velocity,
      expectedVelocity: placed.velocity,
      step: isChosen ? point.step : undefined,
      straight: point.straight / ppq,
      tolerance: allowed + (isChosen ? strength * humanize / 1e4 * stepBeats : 0) + 1e-9,
    };
  });

  const heard = after.notes.map((own): Coming => (
    {
      after: own,
      lane: laneOf(own),
      velocity: own.velocity,
      actual: own.tick / after.timelineOf(own.track).ppq - shift,
    }
  ));
  const inLine = opened(sent, settings);
  const pairs = align(
    sent,
    heard,
    Math.max(1, 2 * stepBeats),
    sent[0].tolerance!,
    settings.loop === undefined ? undefined : inLine,
  );

  // These are only asked about a note that seems wrong, so most comparisons never work them out.
  let stacked: Set<Compared>, overlapped: Set<Compared>, overlapping: Set<Coming>;
  const isStacked = (note: Compared): boolean =>
    (stacked ??= touching(
      sent,
      (
        { lane, expected, tolerance },
      ) => [inLine(lane, expected) - tolerance!, inLine(lane, expected) + tolerance!],
    )).has(note);
  const isOverlapped = (note: Compared): boolean => {
    overlapped ??= touching(
      sent,
      ({ expected, length = 0 }) => [expected, expected + length - 1e-9],
    );
    overlapping ??= touching(
      heard,
      ({ actual, after: own }) => [actual, actual + (lengthOf(after, own) ?? 0) - 1e-9],
    );
    return isStacked(note) || overlapped.has(note) || overlapping.has(pairs.get(note as Going)!);
  };

  /** Whether a note is so near to halfway that rounding or another rule for ties explains where it went. */
  const isTie = ({ before: own, played, tolerance }: Going, actual: number): boolean => {
    const [ownPpq, ppq] = ppqsOf(own);
    const doubt = ownPpq === ppq ? 1e-3 : 0.501 * ppq / Math.min(ownPpq, ppq);
    return [-doubt, doubt].some((nudge) => {
      const { tick } = quantizerOf(own.track).place({ ...own, tick: played * ppq + nudge });
      return Math.abs(tick / ppq - actual) <= tolerance!;
    });
  };
  for (const [note, { actual, after: theirs }] of pairs) {
    const error = inLine(note.lane, actual) - inLine(note.lane, note.expected);
    const { track } = note.before;
    note.fate = Math.abs(error) <= note.tolerance!
      ? "on"
      : note.isChosen && isTie(note, actual)
      ? "tie"
      : "off";
    note.after = theirs;
    note.actual = actual;
    if (note.fate === "tie") continue;
    note.errorMs = error * before.timelineOf(track).beatMs(note.before.tick);
    note.errorTicks = error * after.timelineOf(track).ppq;
  }
  if (allowMerged) {
    const kept = new Set(
      sent.filter((note) => note.after && isStacked(note)).map(({ lane, expected }) =>
        `${lane} ${expected}`
      ),
    );
    for (const note of sent) {
      if (note.fate === "lost" && kept.has(`${note.lane} ${note.expected}`)) note.fate = "merged";
    }
  }

  const paired = new Set(pairs.size < heard.length ? pairs.values() : []);
  const extras = heard.filter((each) => pairs.size < heard.length && !paired.has(each)).map((
    { actual, after: own },
  ): Compared => (
    {
      fate: "extra",
      after: own,
      track: own.track,
      channel: own.channel,
      note: own.note,
      actual,
      length: lengthOf(after, own),
    }
  ));
  const notes = [...sent, ...extras].sort((a, b) => timeOf(a) - timeOf(b));
  const unexpectedShift = sent.some(({ fate }) => fate === "off" || fate === "lost")
    ? commonShift(sent, heard, stepBeats, sent[0].tolerance!)
    : undefined;
  return { notes, quantizer, unexpectedShift, ignoresChannels, isStacked, isOverlapped };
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
