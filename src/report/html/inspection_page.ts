import { basename } from "node:path";
import type { InspectedBinding, Inspection } from "../../looper/inspect/inspected.ts";
import { groupBy } from "../../maths/ordered.ts";
import { logRows, profilesOf, summaryOf, tiesOf, triggerWords } from "../text/inspection.ts";
import { reportStyle } from "./assets.ts";
import { ARROWHEAD, picturesOf } from "./binding_graph.ts";
import { Markup, markup } from "./markup.ts";
import { pageOf, section, table } from "./parts.ts";

/** A longer list starts folded. */
const OPEN_ROWS = 12;

/** Runs in the page: shows only what has every word that is typed. */
function followSearch(): void {
  const box = document.querySelector("input")!;
  const parts = [...document.querySelectorAll<HTMLElement>("[data-find]")].map((part) => ({
    part,
    text: `${part.textContent} ${part.dataset.find}`.toLowerCase(),
  }));
  const update = (): void => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const { part, text } of parts) part.hidden = !words.every((word) => text.includes(word));
  };
  box.addEventListener("input", update);
  addEventListener("click", ({ target }) => {
    if (!(target as Element).closest("a")) return;
    box.value = "";
    update();
  });
}

export function renderInspectionPage(
  inspection: Inspection,
  titleOf: (id: number) => string,
): string {
  const { project, build, device, assumptions, problems, fired, objects } = inspection;
  const { tied, loose } = tiesOf(inspection);
  const listed = new Set(tied.map(([{ id }]) => id));
  const link = (id: number): Markup =>
    listed.has(id) ? markup`<a href="#object-${id}">${titleOf(id)}</a>` : markup`${titleOf(id)}`;
  const row = (binding: InspectedBinding): Markup =>
    markup`<div class="change ${
      binding.isActive ? "pass" : "skip"
    }"><p><span class="dim">${binding.number}</span> ${
      triggerWords(binding)
    } <code class="dim">${binding.trigger}</code></p><ul>${
      binding.actions.map(({ description, target }) =>
        markup`<li>${
          listed.has(target!) ? markup`<a href="#object-${target}">${description}</a>` : description
        }</li>`
      )
    }</ul></div>`;
  const uses = (usedBy: { id: number; key: string }[]): Markup | false =>
    usedBy.length > 0 &&
    markup`<p class="dim">Used by ${
      usedBy.map(({ id, key }, index) => markup`${index > 0 && ", "}${link(id)} (${key})`)
    }.</p>`;
  const folded = (title: string, rows: Markup[]): Markup =>
    markup`<details${
      rows.length <= OPEN_ROWS && markup` open`
    }><summary>${title}</summary>${rows}</details>`;
  const unbound = objects.filter(({ id }) => !listed.has(id));
  const pictures = picturesOf({ ...inspection, objects: tied.map(([object]) => object) }, titleOf);

  const body = markup`<header class="card ${problems.length ? "marginal" : "pass"}"><h1>${
    basename(project)
  }</h1>
<p>${summaryOf(inspection)}.</p><p class="dim">Profiles: ${profilesOf(inspection)}.${
    build && ` Saved by build ${build}.`
  }${device && ` The controller was held against the bindings of "${device}".`}</p>
${assumptions.map((text) => markup`<p class="dim">${text}</p>`)}
<input type="search" placeholder="Find a name, a page, a trigger or an action" aria-label="Find"></header>
<main>${ARROWHEAD}${[
    section(
      "Problems",
      [...groupBy(problems, ({ kind }) => kind)].map(([kind, alike]) =>
        markup`<article class="card task marginal"><h3>${kind}</h3><p class="mend">${
          alike[0].mend
        }</p>${
          folded(
            `${alike.length} found`,
            alike.map(({ message }) => markup`<p data-find>${message}.</p>`),
          )
        }</article>`
      ),
    ),
    section(
      "Fired on the model",
      fired.map(({ trigger, log }) =>
        markup`<article class="card"><h3>${trigger}</h3>${
          log.length ? table([["Time", "Kind", "What"], ...logRows(log)]) : "Nothing happens."
        }</article>`
      ),
    ),
    section(
      "Graph",
      [
        pictures.length > 0 &&
        markup`<div class="card"><div class="graphs">${
          pictures.map(({ drawing }) => markup`<div data-find>${drawing}</div>`)
        }</div></div>`,
      ],
      "The bindings that can fire, from what sets them off to what they work. Those with a problem are red.",
    ),
    section("Actions by object", [
      ...tied.map(([{ id, role, page, group, usedBy }, bindings]) =>
        markup`<article class="card" id="object-${id}" data-find="${
          [page, group].map((each) => each === undefined ? "" : `${titleOf(each)} `)
        }"><h3>${titleOf(id)} <small>${role}</small></h3>${uses(usedBy)}${
          bindings.length ? bindings.map(row) : markup`<p>Nothing is bound to it.</p>`
        }</article>`
      ),
      loose.length > 0 &&
      markup`<article class="card"><h3>Tied to no object</h3>${
        folded(
          `${loose.length} bindings`,
          loose.map((each) => markup`<div data-find>${row(each)}</div>`),
        )
      }</article>`,
      unbound.length > 0 &&
      markup`<article class="card"><h3>With no action</h3>${
        folded(
          `${unbound.length} objects`,
          unbound.map(({ id, usedBy }) =>
            markup`<div data-find><b>${titleOf(id)}</b>${uses(usedBy)}</div>`
          ),
        )
      }</article>`,
    ]),
  ]}</main>`;
  return pageOf(basename(project), body, {
    style: new Markup(reportStyle()),
    script: new Markup(`(${followSearch})();`),
  });
}
