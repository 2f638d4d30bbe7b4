import { InputError } from "../../files/input_error.ts";
import { encodingOf } from "../../files/read_file.ts";
import { count } from "../../maths/wording.ts";
import type { Recording } from "../formats/recording.ts";
import type { Dialect, Told } from "./dialect.ts";
import { midiMonitor } from "./midi_monitor.ts";
import { amidi, jackMidiDump, midiOx } from "./raw.ts";
import { aseqdump, receiveMidi } from "./worded.ts";

const DIALECTS: Dialect[] = [receiveMidi, aseqdump, midiMonitor, midiOx, jackMidiDump, amidi];
const DAY_MS = 86_400_000;
const LONGEST_LINE = 4096;
const MOST_PORTS = 64;
const SAMPLED_LINES = 5000;

/** Only the names of ports can be in a code page, so any will do. A quote's or a comment's mark is taken off. */
function linesOf(bytes: Uint8Array): string[] {
  let text;
  try {
    text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    text = new TextDecoder(encodingOf(bytes) === "utf-8" ? "windows-1252" : encodingOf(bytes))
      .decode(bytes);
  }
  return text.split(/\r\n?|\n/).map((line) =>
    line.slice(0, LONGEST_LINE).replace(/^\s*(?:(?:>|#|--|\/\/)\s*){0,4}/, "").replaceAll(
      "\u00a0",
      " ",
    ).trim()
  );
}

/** @throws {InputError} unless it is the log of a known monitor. */
export function openLog(bytes: Uint8Array, file: string, rate?: number): Recording {
  const lines = linesOf(bytes);
  const sample = lines.filter(Boolean).slice(0, SAMPLED_LINES);
  // Any list of two-digit numbers fits amidi, so a line counts only with a letter or a status byte.
  const telling = sample.filter((each) => /[a-z]|^(\S+\)\s+)?[89]\d /i.test(each));
  const fits = DIALECTS.map(({ line }) => telling.filter((each) => line.test(each)).length);
  const dialect = DIALECTS[fits.indexOf(Math.max(...fits))];
  if (!Math.max(...fits)) {
    throw new InputError({
      file,
      cause: !sample.length
        ? "this file is empty"
        : lines[0].startsWith("bplist")
        ? "this is a saved MIDI Monitor document, and not its text"
        : "this is no capture, MIDI file or known log",
      mend: `Give a capture, a MIDI file, or the copied text of ${
        DIALECTS.map(({ name }) => name).join(", ")
      }.`,
    });
  }
  return {
    format: `a log of ${dialect.name}`,
    ports: [],
    notes: [],
    play(listener) {
      const told: Told = { rate, resolutionMs: 1, notes: new Set() };
      const own = lines.filter((line) => dialect.line.test(line));
      const read = dialect.prepare(own, told);
      const first = lines.indexOf(own[0]);
      const last = lines.lastIndexOf(own.at(-1)!);
      const unread: number[] = [];
      const entries = lines.flatMap((line, index) => {
        const parts = dialect.line.exec(line);
        const entry = parts && read(parts);
        if (
          !entry &&
          (parts ||
            (index > first && index < last && /\d|\.\.\.|…/.test(line) &&
              !/^(TIMESTAMP|\d+ bytes read)/.test(line)))
        ) unread.push(index + 1);
        return entry?.bytes.length ? [entry] : [];
      });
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
      if (isTimed) this.resolutionMs = told.resolutionMs;
      let nowMs = 0;
      let lastMs = entries[0].atMs ?? 0;
      let backs = 0;
      for (const { atMs = lastMs, port = "", isToDevice, bytes } of entries) {
        const gapMs = atMs - lastMs + (atMs < lastMs - DAY_MS / 2 ? DAY_MS : 0);
        // Two pieces of log were pasted one after the other; or two ports' lines are a little out of order.
        const isAnother = gapMs < -1000;
        backs += Number(isAnother);
        if (gapMs > 0 || isAnother) [nowMs, lastMs] = [nowMs + (isAnother ? 1000 : gapMs), atMs];
        if (isAnother) listener.stall?.(nowMs - 1000, nowMs);
        let index = this.ports.findIndex(({ name }) => name === port);
        if (index < 0) index = this.ports.push({ name: port, isToDevice }) - 1;
        if (index >= MOST_PORTS) {
          throw new InputError({
            file,
            cause: `this log has over ${MOST_PORTS} ports`,
            mend: "Keep the lines of those that matter.",
          });
        }
        listener.bytes(isTimed ? nowMs : 0, index, bytes, 0, bytes.length);
      }

      this.notes.push(...told.notes);
      if (backs && isTimed) {
        this.notes.push(
          `Its times go back ${count(backs, "time")}, so it is taken for several pieces.`,
        );
      }
      if (unread.length) {
        this.notes.push(
          `${count(unread.length, "line")} could not be read, the first at line ${
            unread[0]
          }. What such a line held may explain a fault.`,
        );
      }
    },
  };
}
