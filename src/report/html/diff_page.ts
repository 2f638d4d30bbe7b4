import { count } from "../../maths/wording.ts";
import type { Status } from "../../result/result.ts";
import type { Change } from "../../template/merge.ts";
import type { Override, ProjectError } from "../../template/refresh.ts";
import { type Json, stringify } from "../../template/tree.ts";
import { brief, describeConflict, describeDangling, type Diff, DONE } from "../text/diff.ts";
import { reportStyle } from "./assets.ts";
import { Markup, markup } from "./markup.ts";
import { badge, pageOf } from "./parts.ts";

/** A page shows no more rows of one kind than this. */
const MAX_ROWS = 2000;
/** It shows no more lines of a value than this. */
const MAX_LINES = 200;

function valueBox(value: Json | undefined): Markup {
  if (value === undefined) return markup`<span class="dim">none</span>`;
  const line = brief(value, 60);
  if (!line.endsWith("…")) return markup`<code>${line}</code>`;

  const lines = stringify(value, "  ").split("\n");
  const shown = lines.slice(0, MAX_LINES).map((text) => markup`${text}\n`);
  const more = lines.length > MAX_LINES && "…";
  return markup`<details><summary><code>${line}</code></summary><pre>${shown}${more}</pre></details>`;
}

function side(name: string, value: Json | undefined, isChosen?: boolean): Markup {
  const classes = isChosen ? "side chosen" : "side";
  return markup`<div class="${classes}"><small>${name}</small>${valueBox(value)}</div>`;
}

function heading({ path, label }: Override, what: string): Markup {
  return markup`<b>${path}</b>${label && ` (${label})`} <span class="dim">${what}</span>`;
}

function statusOfChange({ op, conflict }: Change): Status {
  if (conflict) return "fail";
  return op === "add" ? "pass" : "marginal";
}

function checkbox({ number, conflict, isAccepted }: Change): Markup {
  const flags = [conflict && " data-conflict", isAccepted && " checked"];
  return markup`<input type="checkbox" data-number="${number}"${flags}> `;
}

function changeRow(change: Change, canChoose: boolean): Markup {
  const { number, op, conflict, isAccepted, base, template, project } = change;
  const title = heading(change, conflict ? describeConflict(change) : DONE[op]);
  const sides = [
    conflict && side("was", base),
    side("project", project, !isAccepted),
    side("template", template, isAccepted),
  ];

  return markup`<div class="change ${statusOfChange(change)}">
<label>${canChoose && checkbox(change)}<span class="dim">${number}</span> ${title}</label>
<div class="sides">${sides}</div></div>`;
}

function overrideRow(override: Override): Markup {
  const sides = [side("template", override.base), side("project", override.project, true)];
  return markup`<div class="change skip"><p>${heading(override, DONE[override.op])}</p>
<div class="sides">${sides}</div></div>`;
}

function danglingRow(dangling: Diff["dangling"][number]): Markup {
  return markup`<p class="change marginal">${describeDangling(dangling)}.</p>`;
}

function limited<T>(items: T[], rowOf: (item: T) => Markup): Markup {
  const left = items.length - MAX_ROWS;
  const more = left > 0 && markup`<p class="dim">And ${left} more; --json has them all.</p>`;
  return markup`${items.slice(0, MAX_ROWS).map(rowOf)}${more}`;
}

function block<T>(title: string, items: T[], rowOf: (item: T) => Markup): Markup | false {
  return items.length > 0 && markup`<h4>${title}</h4>${limited(items, rowOf)}`;
}

export function overrideRows(overrides: Override[]): Markup {
  return limited(overrides, overrideRow);
}

export function errorCard({ project, error }: ProjectError): Markup {
  const title = markup`<h3>${badge("error")} ${project}</h3>`;
  return markup`<article class="card task error">${title}<p>${error.message}</p></article>`;
}

function statusOfDiff({ conflicts, dangling }: Diff): Status {
  if (conflicts.length) return "fail";
  return dangling.length ? "marginal" : "pass";
}

function card(diff: Diff | ProjectError, command?: string): Markup {
  if ("error" in diff) return errorCard(diff);

  const canChoose = command !== undefined;
  const row = (change: Change): Markup => changeRow(change, canChoose);
  const hasChoices = diff.changes.length + diff.conflicts.length + diff.rejected.length > 0;
  const instruction = canChoose && hasChoices &&
    markup`<p class="mend">Tick what is to be taken from the template, and give <code>${command}</code> of this project: <code class="flags"></code></p>`;

  return markup`<article class="card task ${statusOfDiff(diff)}">
<h3>${diff.project}</h3><p>${diff.summary}.</p>
${diff.warnings.map((text) => markup`<p><b>Warning:</b> ${text}.</p>`)}
${instruction}
${block("Conflicts", diff.conflicts, row)}
${block("Dangling references", diff.dangling, danglingRow)}
${block("From the template", diff.changes, row)}${block("Rejected", diff.rejected, row)}
${block("The project's overrides", diff.overrides ?? [], overrideRow)}</article>`;
}

/** Runs in the page: turns the ticks into flags. */
function followTicks(): void {
  for (const card of document.querySelectorAll("article")) {
    const flags = card.querySelector(".flags");
    const boxes = [...card.querySelectorAll("input")];
    const update = (): void => {
      const numbers = (isTicked: boolean): string =>
        boxes.filter((box) => box.checked === isTicked && "conflict" in box.dataset === isTicked)
          .map((box) => box.dataset.number).join();
      const given = [["--accept", numbers(true)], ["--reject", numbers(false)]].filter(([, list]) =>
        list
      );
      if (flags) flags.textContent = given.flat().join(" ") || "no more flags";
      for (const box of boxes) {
        const [project, template] = [...box.closest(".change")!.querySelectorAll(".side")].slice(
          -2,
        );
        project.classList.toggle("chosen", !box.checked);
        template.classList.toggle("chosen", box.checked);
      }
    };
    card.addEventListener("change", update);
    update();
  }
}

/** @param command set while nothing has been written: the one that can still take or leave each change. */
export function renderDiffPage(
  title: string,
  diffs: (Diff | ProjectError)[],
  command?: string,
): string {
  const total = (key: "changes" | "conflicts"): number =>
    diffs.reduce((sum, diff) => sum + ("error" in diff ? 0 : diff[key].length), 0);
  const changes = total("changes");
  const conflicts = total("conflicts");
  const errors = diffs.filter((diff) => "error" in diff).length;

  const counts = [count(changes, "change"), count(conflicts, "conflict")];
  if (errors) counts.push(count(errors, "error"));
  const statusIfAllRead = conflicts ? "fail" : "pass";

  const body = markup`<header class="card ${errors ? "error" : statusIfAllRead}"><h1>${title}</h1>
<p>${count(diffs.length, "project")}: ${counts.join(", ")}.
The marked side is the one that ${command ? "will stand" : "stands"}.</p></header>
<main>${diffs.map((diff) => card(diff, command))}</main>`;
  return pageOf(title, body, {
    style: new Markup(reportStyle()),
    script: new Markup(`(${followTicks})();`),
  });
}
