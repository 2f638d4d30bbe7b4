// MIDI files for tests, written and read by another library than the one under test.

import { type MidiEvent, parseMidi, writeMidi } from "midi-file";
import { Random } from "../src/maths/random.ts";

export interface PlainNote {
  tick: number;
  note?: number;
  length?: number;
  velocity?: number;
  /** From 1. */
  channel?: number;
}

type Timed = Record<string, unknown> & { tick: number };

/** Each track is a list of notes, and of other events with a `tick` and a `type`. */
export function midiFile(
  tracks: (PlainNote | Timed)[][],
  { ppq = 480, format = 1, running = false } = {},
): Uint8Array {
  const trackOf = (items: (PlainNote | Timed)[]): MidiEvent[] => {
    const events = items.flatMap((item): Timed[] => {
      if ("type" in item) return [item];
      const { tick, note: noteNumber = 42, length = 30, velocity = 100, channel = 1 } =
        item as PlainNote;
      const key = { noteNumber, channel: channel - 1 };
      return [{ tick, type: "noteOn", ...key, velocity }, {
        tick: tick + length,
        type: "noteOff",
        ...key,
        velocity: 64,
      }];
    }).sort((a, b) => a.tick - b.tick);
    const timed = events.map((event, i) => ({
      ...event,
      deltaTime: event.tick - (events[i - 1]?.tick ?? 0),
    }));
    return [...timed, { deltaTime: 0, type: "endOfTrack", meta: true }] as MidiEvent[];
  };
  const header = { format: format as 0, numTracks: tracks.length, ticksPerBeat: ppq };
  return Uint8Array.from(writeMidi({ header, tracks: tracks.map(trackOf) }, { running }));
}

/** Each track's events, with ticks in place of the times between them. */
export function eventsOf(bytes: Uint8Array): Timed[][] {
  return parseMidi(bytes).tracks.map((track) => {
    let tick = 0;
    return track.map(({ deltaTime, ...event }) => ({
      ...event,
      running: undefined,
      tick: tick += deltaTime,
    }));
  });
}

/** Sixteenths at 480 PPQN on three keys, each up to 40 ticks off. */
export function looseNotes(count: number, seed = 1): Required<PlainNote>[] {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, step) => ({
    tick: 120 * (step + 1) + random.integer(-40, 40),
    note: random.pick([36, 38, 42]),
    length: 20,
    velocity: random.integer(30, 120),
    channel: 10,
  }));
}
