import { InputError } from "../../files/input_error.ts";
import { encodingOf } from "../../files/read_file.ts";
import { count } from "../../maths/wording.ts";
import { type Listener, MOST_PORTS, type Recording } from "../formats/recording.ts";
import type { Dialect, Entry, LogContext } from "./dialect.ts";
import { midiMonitor } from "./midi_monitor.ts";
import { amidi, jackMidiDump, midiOx } from "./raw.ts";
import { aseqdump, receiveMidi } from "./worded.ts";

const DIALECTS: Dialect[] = [receiveMidi, aseqdump, midiMonitor, midiOx, jackMidiDump, amidi];
const DAY_MS = 86_400_000;
const LONGEST_LINE = 4096;
const SAMPLED_LINES = 5000;
/** Time that goes back by more than this starts another piece of log, which is put this much later. */
const PIECE_GAP_MS = 1000;
const QUOTE_OR_COMMENT_MARKS = /^\s*(?:(?:>|#|--|\/\/)\s*){0,4}/;

/** Only the names of ports can be in a code page, so any will do. */
function decodeLeniently(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder(encoding === "utf-8" ? "windows-1252" : encoding).decode(bytes);
  }
}

function linesOf(bytes: Uint8Array): string[] {
  return decodeLeniently(bytes).split(/\r\n?|\n/).map((line) =>
    line.slice(0, LONGEST_LINE).replace(QUOTE_OR_COMMENT_MARKS, "").replaceAll("\u00a0", " ").trim()
  );
}

function whyNoLog(lines: string[]): string {
  if (!lines.some(Boolean)) return "this file is empty";
  return lines[0].startsWith("bplist")
    ? "this is a saved MIDI Monitor document, and not its text"
    : "this is no capture, MIDI file or known log";
}

/** The dialect that fits the most lines. @throws {InputError} if none fits any. */
function detectDialect(lines: string[], file: string): Dialect {
  // Any list of two-digit numbers fits amidi, so a line counts only with a letter or a status byte.
  const sample = lines.filter(Boolean).slice(0, SAMPLED_LINES)
    .filter((each) => /[a-z]|^(\S+\)\s+)?[89]\d /i.test(each));

  const fits = DIALECTS.map(({ line }) => sample.filter((each) => line.test(each)).length);
  const most = Math.max(...fits);
  if (most) return DIALECTS[fits.indexOf(most)];

  const names = DIALECTS.map(({ name }) => name).join(", ");
  const mend = `Give a capture, a MIDI file, or the copied text of ${names}.`;
  throw new InputError({ file, cause: whyNoLog(lines), mend });
}

function looksLikeData(line: string): boolean {
  return /\d|\.\.\.|…/.test(line) && !/^(TIMESTAMP|\d+ bytes read)/.test(line);
}

/** A time of some hundred digits is read as infinite. */
function unlessEndless(entry: Entry | undefined): Entry | undefined {
  return Math.abs(entry?.atMs ?? 0) <= Number.MAX_SAFE_INTEGER ? entry : undefined;
}

/** The messages of a log, and the numbers of the lines that seem to hold one but cannot be read. */
function readEntries(
  lines: string[],
  dialect: Dialect,
  context: LogContext,
): { entries: Entry[]; unread: number[] } {
  const fitting = lines.filter((line) => dialect.line.test(line));
  const read = dialect.prepare(fitting, context);
  const first = lines.indexOf(fitting[0]);
  const last = lines.lastIndexOf(fitting.at(-1)!);

  const entries: Entry[] = [];
  const unread: number[] = [];
  lines.forEach((line, index) => {
    const parts = dialect.line.exec(line);
    const entry = parts && unlessEndless(read(parts));
    const isAmongData = index > first && index < last;

    if (entry?.bytes.length) entries.push(entry);
    if (!entry && (parts || (isAmongData && looksLikeData(line)))) unread.push(index + 1);
  });
  return { entries, unread };
}

/** Adds the port if it is new. @throws {InputError} for one too many. */
function portIndexOf({ port = "", isToDevice }: Entry, { ports }: Recording, file: string): number {
  const known = ports.findIndex(({ name }) => name === port);
  const index = known < 0 ? ports.length : known;
  if (known < 0) ports.push({ name: port, isToDevice });
  if (index < MOST_PORTS) return index;

  throw new InputError({
    file,
    cause: `this log has over ${MOST_PORTS} ports`,
    mend: "Keep the lines of those that matter.",
  });
}

/** Plays entries in a time that starts at 0 and never goes back, and counts how often theirs did. */
function playEntries(
  entries: Entry[],
  recording: Recording,
  file: string,
  listener: Listener,
): number {
  const isTimed = recording.resolutionMs !== undefined;
  let nowMs = 0;
  let lastMs = entries[0].atMs ?? 0;
  let jumpsBack = 0;

  for (const entry of entries) {
    const { atMs = lastMs, bytes } = entry;
    const isPastMidnight = atMs < lastMs - DAY_MS / 2;
    const gapMs = atMs - lastMs + (isPastMidnight ? DAY_MS : 0);

    // Two pieces of log were pasted one after the other; or two ports' lines are a little out of order.
    if (gapMs < -PIECE_GAP_MS) {
      jumpsBack++;
      nowMs += PIECE_GAP_MS;
      lastMs = atMs;
      listener.stall?.(nowMs - PIECE_GAP_MS, nowMs);
    } else if (gapMs > 0) {
      nowMs += gapMs;
      lastMs = atMs;
    }

    const port = portIndexOf(entry, recording, file);
    listener.bytes(isTimed ? nowMs : 0, port, bytes, 0, bytes.length);
  }
  return jumpsBack;
}

/** @throws {InputError} unless it is the log of a known monitor. */
export function openLog(bytes: Uint8Array, file: string, rate?: number): Recording {
  const lines = linesOf(bytes);
  const dialect = detectDialect(lines, file);

  return {
    format: `a log of ${dialect.name}`,
    ports: [],
    notes: [],
    play(listener) {
      const context: LogContext = { rate, resolutionMs: 1, notes: new Set() };
      const { entries, unread } = readEntries(lines, dialect, context);
      if (!entries.length) {
        throw new InputError({
          file,
          line: unread[0],
          cause: `this is like a log of ${dialect.name}, but no message in it can be read`,
          mend: "Copy it again, with the monitor's usual settings.",
        });
      }

      // Under running status amidi gives a line no time, so a few may lack one.
      const isTimed = entries.every(({ atMs, bytes }) => atMs !== undefined || bytes[0] < 0x80);
      if (isTimed) this.resolutionMs = context.resolutionMs;
      const jumpsBack = playEntries(entries, this, file, listener);

      this.notes.push(...context.notes);
      if (jumpsBack && isTimed) {
        const times = count(jumpsBack, "time");
        this.notes.push(`Its times go back ${times}, so it is taken for several pieces.`);
      }
      if (unread.length) {
        this.notes.push(
          `${count(unread.length, "line")} could not be read, the first at line ${unread[0]}. ` +
            "What such a line held may explain a fault.",
        );
      }
    },
  };
}
