import { count } from "../../maths/wording.ts";
import { driftRows, driftTally, type Song } from "../text/drift.ts";
import { reportStyle } from "./assets.ts";
import { errorCard, overrideRows } from "./diff_page.ts";
import { Markup, markup } from "./markup.ts";
import { pageOf, table } from "./parts.ts";

export function renderDriftPage(master: string, songs: Song[]): string {
  const cards = songs.map((song) =>
    "error" in song
      ? errorCard(song)
      : markup`<article class="card task ${
        song.differs ? "marginal" : "pass"
      }"><h3>${song.project}</h3>
<p>${song.differs ? count(song.differences.length, "difference") : "The same as the master"}.</p>${
        song.notes.map((note) => markup`<p class="dim">${note}</p>`)
      }${overrideRows(song.differences)}</article>`
  );
  const status = songs.some((song) => "error" in song)
    ? "error"
    : songs.some((song) => "differs" in song && song.differs)
    ? "marginal"
    : "pass";
  const body = markup`<header class="card ${status}"><h1>Template drift</h1><p>${
    driftTally(master, songs)
  }</p><div class="wide">${table(driftRows(songs))}</div></header><main>${cards}</main>`;
  return pageOf("Template drift", body, {
    style: new Markup(reportStyle()),
    script: new Markup(""),
  });
}
