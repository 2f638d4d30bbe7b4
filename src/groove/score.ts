import { InputError } from "../files/input_error.ts";
import { readBytes } from "../files/read_file.ts";
import { firstWhere } from "../maths/ordered.ts";
import {
  beatUsOf,
  DEFAULT_BEAT_MS,
  type FileEvent,
  META,
  metaData,
  type MidiFile,
  parseMidiFile,
} from "../wire/midi_file.ts";
import type { Note } from "./quantize.ts";

/** A note of a file. Tracks count from 1. */
export interface FileNote extends Required<Note> {
  track: number;
  on: FileEvent;
  /** Missing for one that is never ended, as drum hits may be. */
  off?: FileEvent;
}

/** Which notes are worked on. A list that is left out means all. */
export interface Selection {
  tracks?: number[];
  channels?: number[];
  notes?: number[];
}

/** A time signature, from a tick on. */
interface Meter {
  tick: number;
  /** Its bars before it; and the quarter notes in a bar and in one of its own beats. */
  bars: number;
  barBeats: number;
  unitBeats: number;
}

const TIME_SIGNATURE = 0x58;

export function isSelected({ tracks, channels, notes }: Selection, note: FileNote): boolean {
  return (tracks?.includes(note.track) ?? true) && (channels?.includes(note.channel) ?? true) &&
    (notes?.includes(note.note) ?? true);
}

/** Pairs each note-off with the earliest note of its key that is still on. */
function notesOf({ bytes, tracks }: MidiFile): FileNote[] {
  const notes: FileNote[] = [];
  tracks.forEach(({ events }, index) => {
    const keys = new Map<number, { started: FileNote[]; ended: number }>();
    for (const event of events) {
      const { tick, status, from } = event;
      if (status >= 0xa0) continue;

      const channel = (status & 15) + 1;
      const note = bytes[from];
      const velocity = bytes[from + 1];
      let key = keys.get(128 * channel + note);
      if (!key) {
        key = { started: [], ended: 0 };
        keys.set(128 * channel + note, key);
      }

      if (status >= 0x90 && velocity) {
        const started = {
          tick,
          note,
          velocity,
          channel,
          track: index + 1,
          on: event,
          off: undefined,
        };
        key.started.push(started);
        notes.push(started);
      } else if (key.ended < key.started.length) key.started[key.ended++].off = event;
    }
  });
  return notes;
}

/** The tempos and time signatures that some tracks go by. */
export class Timeline {
  readonly tempos: { tick: number; beatMs: number }[] = [];
  readonly meters: Meter[] = [{ tick: 0, bars: 0, barBeats: 4, unitBeats: 1 }];
  readonly ppq: number;

  constructor(file: MidiFile, tracks: MidiFile["tracks"], name: string) {
    const metas = tracks.flatMap(({ events }) => events.filter(({ status }) => status === META))
      .sort((a, b) => a.tick - b.tick);
    for (const event of metas) {
      const beatMs = beatUsOf(file, event) / 1000;
      if (beatMs) this.tempos.push({ tick: event.tick, beatMs });
    }
    this.ppq = file.division & 0x8000 ? this.#ppqOfFrames(file.division, name) : file.division;
    for (const event of metas) {
      const [count, power] = metaData(file, event, TIME_SIGNATURE) ?? [];
      if (!count || !(power <= 7)) continue;
      const last = this.meters.at(-1)!;
      const unitBeats = 4 / 2 ** power;
      const bars = last.bars +
        Math.ceil((event.tick - last.tick) / this.ppq / last.barBeats - 1e-6);
      if (last.tick === event.tick) this.meters.pop();
      this.meters.push({ tick: event.tick, bars, barBeats: count * unitBeats, unitBeats });
    }
  }

  /** How long a beat lasts at a tick. */
  beatMs(tick: number): number {
    const { tempos } = this;
    return tempos[firstWhere(tempos.length, (i) => tempos[i].tick > tick) - 1]?.beatMs ??
      DEFAULT_BEAT_MS;
  }

  /** "3:2:120": the bar and the beat, from 1, and the ticks after it. */
  position(tick: number): string {
    const { meters, ppq } = this;
    const meter = meters[Math.max(1, firstWhere(meters.length, (i) => meters[i].tick > tick)) - 1];
    const since = tick - meter.tick;
    const barTicks = meter.barBeats * ppq;
    const unitTicks = meter.unitBeats * ppq;
    const bar = Math.floor(since / barTicks);
    const within = since - barTicks * Math.floor(since / barTicks);
    return `${meter.bars + bar + 1}:${Math.floor(within / unitTicks) + 1}:${
      Math.round(within % unitTicks)
    }`;
  }

  /** A file that counts in frames has beats of a fixed length only if it has one tempo. */
  #ppqOfFrames(division: number, file: string): number {
    const frames = 0x100 - (division >> 8);
    const [first] = this.tempos;
    if (first && this.tempos.every(({ beatMs }) => beatMs === first.beatMs)) {
      return (frames === 29 ? 30_000 / 1001 : frames) * (division & 0xff) * first.beatMs / 1000;
    }
    throw new InputError({
      file,
      offset: 12,
      cause: `the file counts time in SMPTE frames and has ${
        first ? "several tempos" : "no tempo"
      }, so it has no grid`,
      mend: "Export it in bars and beats.",
    });
  }
}

/** A MIDI file as notes in musical time. */
export interface Score {
  name: string;
  file: MidiFile;
  /** Track by track. */
  notes: FileNote[];
  /** The tracks of format 2 are pieces of their own; other tracks share one timeline. */
  timelineOf(track: number): Timeline;
}

/** @throws {InputError} */
export function scoreOf(bytes: Uint8Array, name: string): Score {
  const file = parseMidiFile(bytes, name);
  const pieces = file.format === 2 && file.tracks.length
    ? file.tracks.map((track) => [track])
    : [file.tracks];
  const timelines = pieces.map((tracks) => new Timeline(file, tracks, name));
  return {
    name,
    file,
    notes: notesOf(file),
    timelineOf: (track) => timelines[track - 1] ?? timelines[0],
  };
}

/** @throws {InputError} */
export function readScore(path: string): Score {
  return scoreOf(readBytes(path, "MIDI file"), path);
}

/** @throws {InputError} if a selection was made and holds no note. */
export function selected(score: Score, selection: Selection): FileNote[] {
  const notes = score.notes.filter((note) => isSelected(selection, note));
  if (notes.length || score.notes.length === 0) return notes;
  const used = (key: "track" | "channel"): string =>
    [...new Set(score.notes.map((note) => note[key]))].sort((a, b) => a - b).join(", ");
  throw new InputError({
    file: score.name,
    cause: "no note is of the chosen tracks, channels and note numbers",
    mend: `Its notes are on tracks ${used("track")} and channels ${used("channel")}.`,
  });
}
