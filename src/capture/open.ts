import { closeSync, openSync, readSync, statSync } from "node:fs";
import { readBytes } from "../files/read_file.ts";
import {
  beatUsOf,
  DEFAULT_BEAT_MS,
  META,
  type MidiFile,
  parseMidiFile,
} from "../wire/midi_file.ts";
import { isCapture, openCapture } from "./formats/capture_file.ts";
import type { Listener, Recording } from "./formats/recording.ts";
import { openLog } from "./logs/log.ts";

/** The length of a tick in a file that counts in SMPTE frames, which no tempo changes. */
function smpteTickMs(division: number): number | undefined {
  if (!(division & 0x8000)) return undefined;

  const frames = 0x100 - (division >> 8);
  const framesPerSecond = frames === 29 ? 29.97 : frames;
  return 1000 / framesPerSecond / (division & 0xff);
}

/** In format 2 the tracks play one after another. */
function playMidiFile(file: MidiFile, firstTickMs: number, listener: Listener): void {
  const { tracks, division, bytes } = file;
  const events = tracks.flatMap(({ events }, port) => events.map((event) => ({ event, port })));
  if (file.format !== 2) events.sort((a, b) => a.event.tick - b.event.tick);

  const followsTempo = smpteTickMs(division) === undefined;
  let tickMs = firstTickMs;
  let tick = 0;
  let atMs = 0;

  for (const { event, port } of events) {
    atMs += Math.max(0, event.tick - tick) * tickMs;
    tick = event.tick;

    if (event.status === META) {
      const beatUs = beatUsOf(file, event);
      if (beatUs && followsTempo) tickMs = beatUs / 1000 / division;
      continue;
    }

    listener.bytes(atMs, port, [event.status], 0, 1);
    if (event.status < 0xf0) listener.bytes(atMs, port, bytes, event.from, event.to);
  }
}

/** Each track is a port. */
function recordingOf(file: MidiFile): Recording {
  const tickMs = smpteTickMs(file.division) ?? DEFAULT_BEAT_MS / file.division;
  return {
    format: "a MIDI file",
    ports: file.tracks.map((_, index) => ({ name: `track ${index + 1}` })),
    resolutionMs: tickMs,
    isWhole: true,
    notes: [...file.warnings],
    play: (listener) => playMidiFile(file, tickMs, listener),
  };
}

function startOf(file: string): Uint8Array {
  const start = new Uint8Array(4);
  try {
    // What is read from a pipe is gone.
    if (!statSync(file).isFile()) return start;
    const descriptor = openSync(file, "r");
    try {
      readSync(descriptor, start, 0, start.length, 0);
    } finally {
      closeSync(descriptor);
    }
  } catch {
    // Reading it whole gives the reason.
  }
  return start;
}

/** Opens a capture, a MIDI file or a monitor's log, whichever its content says it is. @throws {InputError} */
export function openRecording(file: string, rate?: number): Recording {
  if (isCapture(startOf(file))) return openCapture(file);

  const bytes = readBytes(file, "recording");
  const isMidiFile = /^(MThd|RIFF)$/.test(String.fromCharCode(...bytes.subarray(0, 4))) ||
    /\.(midi?|smf)$/i.test(file);
  return isMidiFile ? recordingOf(parseMidiFile(bytes, file)) : openLog(bytes, file, rate);
}
