import { groupBy } from "../maths/ordered.ts";
import { count } from "../maths/wording.ts";
import { encodeMidiFile, type FileEvent } from "../wire/midi_file.ts";
import { EPSILON } from "./pattern.ts";
import { Quantizer } from "./quantize.ts";
import { type FileNote, type Score, scoreOf, selected, type Selection } from "./score.ts";
import { type GrooveSettings, verifySettings } from "./settings.ts";

/** A quantized file, and what was done to it. */
export interface Applied {
  bytes: Uint8Array;
  /** How many notes there are, and how many changed their place and their velocity. */
  notes: number;
  moved: number;
  accented: number;
  warnings: string[];
}

/** A groove with more steps than this between two points drags notes far. */
const LONG_GAP_STEPS = 4;

/** The quantizer for each note of a file: its tracks may differ in resolution. */
export function quantizersFor(
  score: Score,
  settings: GrooveSettings,
): (track: number) => Quantizer {
  const byPpq = new Map<number, Quantizer>();
  return (track) => {
    const { ppq } = score.timelineOf(track);
    if (!byPpq.has(ppq)) byPpq.set(ppq, new Quantizer(settings, ppq));
    return byPpq.get(ppq)!;
  };
}

/** What is likely to surprise whoever uses these settings on this file. */
export function cautions(score: Score, { pattern, settings }: Quantizer): string[] {
  const { model = "nearest", window, origin, loop } = settings;
  const timeline = score.timelineOf(1);
  const found = [];

  if (model === "nearest" && window === undefined && pattern.longestGap > LONG_GAP_STEPS) {
    const steps = Math.round(pattern.longestGap);
    found.push(
      `the groove has no point for ${steps} steps, so notes there move far; a window leaves them alone`,
    );
  }

  const cycleTicks = pattern.steps * pattern.stepTicks;
  const midCycle = timeline.meters.find(({ tick }) =>
    Math.abs(tick - cycleTicks * Math.round(tick / cycleTicks)) > EPSILON
  );
  if (midCycle && origin === undefined && loop === undefined) {
    const beat = midCycle.tick / timeline.ppq;
    found.push(
      `the time signature changes at beat ${beat}, in the middle of the pattern, which runs on; ` +
        "if a pick-up comes before it, give that beat as the origin",
    );
  }
  return found;
}

/** The notes that start before the last of their key has ended. */
function overlaps(notes: FileNote[]): number {
  const lanes = groupBy(notes, ({ track, channel, note }) => (16 * track + channel) * 128 + note);

  let found = 0;
  for (const lane of lanes.values()) {
    lane.sort((a, b) => a.on.tick - b.on.tick);
    for (let i = 1; i < lane.length; i++) {
      if (lane[i].on.tick < (lane[i - 1].off?.tick ?? 0)) found++;
    }
  }
  return found;
}

/**
 * Puts events in order of time, and otherwise as they were. But where a move makes one note end as
 * the next of its key starts, the end goes first, or it would cut that note off.
 */
function inOrder(
  events: FileEvent[],
  bytes: Uint8Array,
  isMoved: Uint8Array,
  endsEarlier: Uint8Array,
): FileEvent[] {
  events.sort((a, b) => a.tick - b.tick);

  const keyOf = ({ status, from }: FileEvent): number => 128 * (status & 15) + bytes[from];
  const firstOn = new Map<number, FileEvent>();
  const goesWith = new Map<FileEvent, FileEvent>();
  for (const event of events) {
    if (event.status >= 0xa0) continue;
    const on = firstOn.get(keyOf(event));
    if (on?.tick !== event.tick) {
      if (event.status >= 0x90 && bytes[event.from + 1]) firstOn.set(keyOf(event), event);
    } else if (endsEarlier[event.from] && (isMoved[event.from] || isMoved[on.from])) {
      goesWith.set(event, on);
    }
  }

  const rank = (event: FileEvent): number =>
    goesWith.has(event) ? goesWith.get(event)!.from - 0.5 : event.from;
  return goesWith.size ? events.sort((a, b) => a.tick - b.tick || rank(a) - rank(b)) : events;
}

/** Options for {@link applyGroove}. */
export interface ApplyOptions extends Selection {
  /** The file's name, for errors. */
  name?: string;
}

/**
 * Quantizes the notes of a Standard MIDI File. They keep their lengths, and every other event keeps
 * its tick and its bytes.
 *
 * @throws {InputError} for bad settings, or a damaged file with the offset.
 */
export function applyGroove(
  original: Uint8Array,
  settings: GrooveSettings = {},
  options: ApplyOptions = {},
): Applied {
  verifySettings(settings);
  const score = scoreOf(new Uint8Array(original), options.name ?? "the MIDI file");
  const { file, file: { bytes } } = score;
  const quantizerOf = quantizersFor(score, settings);
  const overlapped = overlaps(score.notes);

  // Flags of events, by where each stands in the file.
  const isMoved = new Uint8Array(bytes.length);
  const endsEarlier = new Uint8Array(bytes.length);
  for (const { on, off } of score.notes) if (off && off.tick > on.tick) endsEarlier[off.from] = 1;

  let moved = 0;
  let accented = 0;
  for (const note of selected(score, options)) {
    const { tick, velocity } = quantizerOf(note.track).place(note);
    if (velocity !== note.velocity) accented++;
    bytes[note.on.from + 1] = velocity;
    if (tick === note.tick) continue;

    moved++;
    for (const event of note.off ? [note.on, note.off] : [note.on]) {
      event.tick += tick - note.tick;
      isMoved[event.from] = 1;
    }
  }

  for (const track of file.tracks) {
    track.events = inOrder(track.events, bytes, isMoved, endsEarlier);
  }

  const warnings = [...file.warnings, ...cautions(score, quantizerOf(1))];
  const overlapping = overlaps(score.notes) - overlapped;
  if (overlapping > 0) {
    const notesStart = count(overlapping, "more note starts", "more notes start");
    warnings.push(`${notesStart} before the last of the same pitch has ended`);
  }
  return { bytes: encodeMidiFile(file), notes: score.notes.length, moved, accented, warnings };
}
