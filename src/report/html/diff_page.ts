import { count } from "../../maths/wording.ts";
import type { Change } from "../../template/merge.ts";
import type { Override, ProjectError } from "../../template/refresh.ts";
import { type Json, stringify } from "../../template/tree.ts";
import { brief, describeConflict, describeDangling, type Diff, DONE } from "../text/diff.ts";
import { reportStyle } from "./assets.ts";
import { Markup, markup } from "./markup.ts";
import { badge, pageOf } from "./parts.ts";

/** A page shows no more rows of one kind than this, and no more of a value than that. */
const [MAX_ROWS, MAX_LINES] = [2000, 200];

function valueBox(value: Json | undefined): Markup {
  if (value === undefined) return markup`<span class="dim">none</span>`;
  const line = brief(value, 60);
  if (!line.endsWith("…")) return markup`<code>${line}</code>`;
  const lines = stringify(value, "  ").split("\n");
  return markup`<details><summary><code>${line}</code></summary><pre>${
    lines.slice(0, MAX_LINES).map((text) => markup`${text}\n`)
  }${lines.length > MAX_LINES && "…"}</pre></details>`;
}

function side(name: string, value: Json | undefined, isChosen?: boolean): Markup {
  return markup`<div class="side${isChosen && " chosen"}"><small>${name}</small>${
    valueBox(value)
  }</div>`;
}

function heading({ path, label }: Override, what: string): Markup {
  return markup`<b>${path}</b>${label && ` (${label})`} <span class="dim">${what}</span>`;
}

function changeRow(change: Change, canChoose: boolean): Markup {
  const { number, op, conflict, isAccepted, base, template, project } = change;
  const box = canChoose &&
    markup`<input type="checkbox" data-number="${number}"${conflict && markup` data-conflict`}${
      isAccepted && markup` checked`
    }> `;
  return markup`<div class="change ${conflict ? "fail" : op === "add" ? "pass" : "marginal"}">
<label>${box}<span class="dim">${number}</span> ${
    heading(change, conflict ? describeConflict(change) : DONE[op])
  }</label>
<div class="sides">${conflict && side("was", base)}${side("project", project, !isAccepted)}${
    side("template", template, isAccepted)
  }</div></div>`;
}

function overrideRow(override: Override): Markup {
  return markup`<div class="change skip"><p>${heading(override, DONE[override.op])}</p>
<div class="sides">${side("template", override.base)}${
    side("project", override.project, true)
  }</div></div>`;
}

function limited<T>(items: T[], rowOf: (item: T) => Markup): Markup {
  return markup`${items.slice(0, MAX_ROWS).map(rowOf)}${
    items.length > MAX_ROWS &&
    markup`<p class="dim">And ${items.length - MAX_ROWS} more; --json has them all.</p>`
  }`;
}

export function overrideRows(overrides: Override[]): Markup {
  return limited(overrides, overrideRow);
}

export function errorCard({ project, error }: ProjectError): Markup {
  return markup`<article class="card task error"><h3>${
    badge("error")
  } ${project}</h3><p>${error.message}</p></article>`;
}

function card(diff: Diff | ProjectError, command?: string): Markup {
  const canChoose = command !== undefined;
  if ("error" in diff) return errorCard(diff);
  const block = <T>(title: string, items: T[], rowOf: (item: T) => Markup): Markup | false =>
    items.length > 0 && markup`<h4>${title}</h4>${limited(items, rowOf)}`;
  const row = (change: Change): Markup => changeRow(change, canChoose);
  const isOpen = canChoose &&
    diff.changes.length + diff.conflicts.length + diff.rejected.length > 0;
  return markup`<article class="card task ${
    diff.conflicts.length ? "fail" : diff.dangling.length ? "marginal" : "pass"
  }">
<h3>${diff.project}</h3><p>${diff.summary}.</p>
${diff.warnings.map((text) => markup`<p><b>Warning:</b> ${text}.</p>`)}
${
    isOpen &&
    markup`<p class="mend">Tick what is to be taken from the template, and give <code>${command}</code> of this project: <code class="flags"></code></p>`
  }
${block("Conflicts", diff.conflicts, row)}
${
    block("Dangling references", diff.dangling, (each) =>
      markup`<p class="change marginal">${describeDangling(each)}.</p>`)
  }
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
  const errors = diffs.filter((diff) => "error" in diff).length;
  const body = markup`<header class="card ${
    errors ? "error" : total("conflicts") ? "fail" : "pass"
  }"><h1>${title}</h1>
<p>${count(diffs.length, "project")}: ${count(total("changes"), "change")}, ${
    count(total("conflicts"), "conflict")
  }${errors > 0 && `, ${count(errors, "error")}`}.
The marked side is the one that ${command ? "will stand" : "stands"}.</p></header>
<main>${diffs.map((diff) => card(diff, command))}</main>`;
  return pageOf(title, body, {
    style: new Markup(reportStyle()),
    script: new Markup(`(${followTicks})();`),
  });
}
