// A groove's findings in words, for the terminal and for the page.

import type { NoteOutcome } from "../../groove/judged.ts";
import { figure } from "../../maths/wording.ts";
import { describeError } from "../../result/groove_findings.ts";
import type { CheckResult, GrooveFindings } from "../../result/result.ts";
import { columns } from "./columns.ts";

const NOTE_NAMES = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
const FATES = {
  on: "in place",
  lost: "lost",
  extra: "extra",
  tie: "a tie, decided the other way",
  merged: "merged",
};
const TERMINAL_ROWS = 12;

function describeFate({ fate, errorMs, errorTicks }: NoteOutcome): string {
  if (fate !== "off") return FATES[fate];
  return describeError(errorMs!) + (errorTicks ? ` (${figure(Math.abs(errorTicks))} ticks)` : "");
}

/** A heading, and a row for each of the first notes. */
export function noteRows({ notes }: GrooveFindings, most: number): string[][] {
  const hasTracks = notes.some(({ track }) => track !== undefined);
  const heading = ["Where", ...hasTracks ? ["Track"] : [], "Channel", "Note", "Found"];

  const rows = notes.slice(0, most).map((each) => [
    each.position,
    ...hasTracks ? [String(each.track)] : [],
    String(each.channel),
    `${each.note} ${NOTE_NAMES[each.note % 12]}${Math.floor(each.note / 12) - 1}`,
    describeFate(each),
  ]);
  return rows.length ? [heading, ...rows] : [];
}

export function describeBestFit({ bestFit }: GrooveFindings): string | undefined {
  return bestFit && `Best fit: ${bestFit.flags} (${bestFit.matches} of ${bestFit.of} notes)`;
}

/** For a run that compared two files: the notes that are not in place, and the settings that fit best. */
export function renderGroove({ groove }: CheckResult): string[] {
  if (!groove) return [];
  const more = groove.notes.length > TERMINAL_ROWS ? ["and more: the report lists them"] : [];
  return [
    [...columns(noteRows(groove, TERMINAL_ROWS)), ...more].join("\n"),
    describeBestFit(groove) ?? "",
  ].filter(Boolean);
}
