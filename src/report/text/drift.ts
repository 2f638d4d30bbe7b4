import { plainText } from "../../files/plain_text.ts";
import { AREAS, type Drift } from "../../looper/drift.ts";
import { count } from "../../maths/wording.ts";
import type { ProjectError } from "../../template/refresh.ts";
import { columns } from "./columns.ts";
import { overrideLines, renderDiff } from "./diff.ts";
import type { Screen } from "./terminal.ts";

export type Song = Drift | ProjectError;

export function driftRows(songs: Song[]): string[][] {
  return [
    ["Song", "", ...AREAS],
    ...songs.map((song) =>
      "error" in song ? [song.project, "not read"] : [
        song.project,
        song.differs ? "differs" : "same",
        ...AREAS.map((area) => String(song.counts[area] || "-")),
      ]
    ),
  ];
}

export function driftTally(master: string, songs: Song[]): string {
  const differing = songs.filter((song) => "differs" in song && song.differs).length;
  const unread = songs.filter((song) => "error" in song).length;
  return `${differing} of ${count(songs.length, "song")} ${
    differing === 1 ? "differs" : "differ"
  } from ${master}${unread ? `; ${unread} could not be read` : ""}.`;
}

export function renderDrift(master: string, songs: Song[], screen: Screen): string {
  const details = songs.map((song) => {
    if ("error" in song) return renderDiff(song, screen);
    if (!song.differs && !song.notes.length) return "";
    return [
      `${song.project}: ${count(song.differences.length, "difference")}`,
      ...song.notes.map((note) => `  ${note}`),
    ].map(plainText).concat(overrideLines(song.differences)).join("\n");
  });
  return [...details, columns(driftRows(songs)).join("\n"), plainText(driftTally(master, songs))]
    .filter(
      Boolean,
    ).join("\n\n");
}
