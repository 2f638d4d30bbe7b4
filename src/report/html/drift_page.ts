import { count } from "../../maths/wording.ts";
import type { Status } from "../../result/result.ts";
import { driftRows, driftTally, type Song } from "../text/drift.ts";
import { reportStyle } from "./assets.ts";
import { errorCard, overrideRows } from "./diff_page.ts";
import { Markup, markup } from "./markup.ts";
import { pageOf, table } from "./parts.ts";

function songCard(song: Song): Markup {
  if ("error" in song) return errorCard(song);

  const { project, differs, differences } = song;
  const status = differs ? "marginal" : "pass";
  const summary = differs ? count(differences.length, "difference") : "The same as the master";
  const notes = song.notes.map((note) => markup`<p class="dim">${note}</p>`);

  return markup`<article class="card task ${status}"><h3>${project}</h3>
<p>${summary}.</p>${notes}${overrideRows(differences)}</article>`;
}

function statusOf(songs: Song[]): Status {
  if (songs.some((song) => "error" in song)) return "error";
  return songs.some((song) => "differs" in song && song.differs) ? "marginal" : "pass";
}

export function renderDriftPage(master: string, songs: Song[]): string {
  const status = statusOf(songs);
  const tally = markup`<p>${driftTally(master, songs)}</p>`;
  const overview = markup`<div class="wide">${table(driftRows(songs))}</div>`;
  const header =
    markup`<header class="card ${status}"><h1>Template drift</h1>${tally}${overview}</header>`;

  const body = markup`${header}<main>${songs.map(songCard)}</main>`;
  return pageOf("Template drift", body, {
    style: new Markup(reportStyle()),
    script: new Markup(""),
  });
}
