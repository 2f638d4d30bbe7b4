import { plainText } from "../../files/plain_text.ts";
import { AREAS, type Drift } from "../../looper/drift.ts";
import { count } from "../../maths/wording.ts";
import type { ProjectError } from "../../template/refresh.ts";
import { columns } from "./columns.ts";
import { overrideLines, renderDiff } from "./diff.ts";
import type { Screen } from "./terminal.ts";

export type Song = Drift | ProjectError;

function songRow(song: Song): string[] {
  if ("error" in song) return [song.project, "not read"];

  const counts = AREAS.map((area) => String(song.counts[area] || "-"));
  return [song.project, song.differs ? "differs" : "same", ...counts];
}

export function driftRows(songs: Song[]): string[][] {
  return [["Song", "", ...AREAS], ...songs.map(songRow)];
}

export function driftTally(master: string, songs: Song[]): string {
  const differing = songs.filter((song) => "differs" in song && song.differs).length;
  const unread = songs.filter((song) => "error" in song).length;

  const verb = differing === 1 ? "differs" : "differ";
  const unreadNote = unread ? `; ${unread} could not be read` : "";
  return `${differing} of ${count(songs.length, "song")} ${verb} from ${master}${unreadNote}.`;
}

/** Empty, if there is nothing to say of it. */
function songDetails(song: Song, screen: Screen): string {
  if ("error" in song) return renderDiff(song, screen);
  if (!song.differs && !song.notes.length) return "";

  return [
    plainText(`${song.project}: ${count(song.differences.length, "difference")}`),
    ...song.notes.map((note) => plainText(`  ${note}`)),
    ...overrideLines(song.differences),
  ].join("\n");
}

export function renderDrift(master: string, songs: Song[], screen: Screen): string {
  const blocks = [
    ...songs.map((song) => songDetails(song, screen)),
    columns(driftRows(songs)).join("\n"),
    plainText(driftTally(master, songs)),
  ];
  return blocks.filter(Boolean).join("\n\n");
}
