import { closeSync, openSync, readSync, statSync } from "node:fs";
import { readBytes } from "../files/read_file.ts";
import { META, metaData, type MidiFile, parseMidiFile } from "../wire/midi_file.ts";
import { isCapture, openCapture } from "./formats/capture_file.ts";
import type { Recording } from "./formats/recording.ts";
import { openLog } from "./logs/log.ts";

const TEMPO = 0x51;

/** Each track is a port. In format 2 they play one after another. */
function recordingOf(file: MidiFile): Recording {
  const { tracks, division, bytes } = file;
  const frames = 0x100 - (division >> 8);
  const fixedMs = division & 0x8000
    ? 1000 / (frames === 29 ? 29.97 : frames) / (division & 0xff)
    : undefined;
  return {
    format: "a MIDI file",
    ports: tracks.map((_, index) => ({ name: `track ${index + 1}` })),
    resolutionMs: fixedMs ?? 500 / division,
    isWhole: true,
    notes: [...file.warnings],
    play(listener) {
      const events = tracks.flatMap(({ events }, port) => events.map((event) => ({ event, port })));
      if (file.format !== 2) events.sort((a, b) => a.event.tick - b.event.tick);
      let atMs = 0;
      let tick = 0;
      let tickMs = this.resolutionMs!;
      for (const { event, port } of events) {
        [atMs, tick] = [atMs + Math.max(0, event.tick - tick) * tickMs, event.tick];
        const [high, middle, low] = metaData(file, event, TEMPO) ?? [];
        tickMs = fixedMs ?? ((high << 16 | middle << 8 | low) / 1000 / division || tickMs);
        if (event.status === META) continue;
        listener.bytes(atMs, port, [event.status], 0, 1);
        if (event.status < 0xf0) listener.bytes(atMs, port, bytes, event.from, event.to);
      }
    },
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
