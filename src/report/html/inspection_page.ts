import { basename } from "node:path";
import type {
  InspectedBinding,
  InspectedObject,
  Inspection,
} from "../../looper/inspect/inspected.ts";
import { groupBy } from "../../maths/ordered.ts";
import { logRows, profilesOf, summaryOf, tiesOf, triggerWords } from "../text/inspection.ts";
import { reportStyle } from "./assets.ts";
import { picturesOf } from "./binding_graph.ts";
import { ARROWHEAD } from "./graph_drawing.ts";
import { Markup, markup } from "./markup.ts";
import { pageOf, section, table } from "./parts.ts";

/** A longer list starts folded. */
const OPEN_ROWS = 12;

/** How the page refers to the project's objects. */
interface ObjectIndex {
  titleOf(id: number): string;
  /** The ids of those that have a card to link to. */
  listed: Set<number>;
}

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

/** Some text, as a link to an object's card if it has one. */
function linked(text: string, id: number | undefined, { listed }: ObjectIndex): Markup | string {
  return id !== undefined && listed.has(id) ? markup`<a href="#object-${id}">${text}</a>` : text;
}

function folded(title: string, rows: Markup[]): Markup {
  const open = rows.length <= OPEN_ROWS && " open";
  return markup`<details${open}><summary>${title}</summary>${rows}</details>`;
}

function header(inspection: Inspection): Markup {
  const { project, build, device, assumptions, problems } = inspection;
  const status = problems.length ? "marginal" : "pass";
  const facts = [
    `Profiles: ${profilesOf(inspection)}.`,
    build && ` Saved by build ${build}.`,
    device && ` The controller was held against the bindings of "${device}".`,
  ];

  return markup`<header class="card ${status}"><h1>${basename(project)}</h1>
<p>${summaryOf(inspection)}.</p><p class="dim">${facts}</p>
${assumptions.map((text) => markup`<p class="dim">${text}</p>`)}
<input type="search" placeholder="Find a name, a page, a trigger or an action" aria-label="Find"></header>`;
}

function problemSection({ problems }: Inspection): Markup | false {
  const cards = [...groupBy(problems, ({ kind }) => kind)].map(([kind, alike]) => {
    const mend = markup`<p class="mend">${alike[0].mend}</p>`;
    const rows = alike.map(({ message }) => markup`<p data-find>${message}.</p>`);
    const list = folded(`${alike.length} found`, rows);
    return markup`<article class="card task marginal"><h3>${kind}</h3>${mend}${list}</article>`;
  });
  return section("Problems", cards);
}

function firedSection({ fired }: Inspection): Markup | false {
  const cards = fired.map(({ trigger, log }) => {
    const rows = [["Time", "Kind", "What"], ...logRows(log)];
    const events = log.length ? table(rows) : "Nothing happens.";
    return markup`<article class="card"><h3>${trigger}</h3>${events}</article>`;
  });
  return section("Fired on the model", cards);
}

function graphSection(inspection: Inspection, { titleOf }: ObjectIndex): Markup | false {
  const drawings = picturesOf(inspection, titleOf)
    .map(({ drawing }) => markup`<div data-find>${drawing}</div>`);
  if (!drawings.length) return false;

  return section(
    "Graph",
    [markup`<div class="card"><div class="graphs">${drawings}</div></div>`],
    "The bindings that can fire, from what sets them off to what they work. Those with a problem are red.",
  );
}

function bindingRow(binding: InspectedBinding, index: ObjectIndex): Markup {
  const status = binding.isActive ? "pass" : "skip";
  const number = markup`<span class="dim">${binding.number}</span>`;
  const trigger = markup`${triggerWords(binding)} <code class="dim">${binding.trigger}</code>`;
  const actions = binding.actions
    .map(({ description, target }) => markup`<li>${linked(description, target, index)}</li>`);

  return markup`<div class="change ${status}"><p>${number} ${trigger}</p><ul>${actions}</ul></div>`;
}

function usedByLine({ usedBy }: InspectedObject, index: ObjectIndex): Markup | false {
  const users = usedBy.map(({ id, key }, place) =>
    markup`${place > 0 && ", "}${linked(index.titleOf(id), id, index)} (${key})`
  );
  return users.length > 0 && markup`<p class="dim">Used by ${users}.</p>`;
}

function objectCard(
  object: InspectedObject,
  bindings: InspectedBinding[],
  index: ObjectIndex,
): Markup {
  const { id, role, page, group } = object;
  const { titleOf } = index;

  const searchWords = [page, group].map((each) => each === undefined ? "" : `${titleOf(each)} `);
  const content = [
    markup`<h3>${titleOf(id)} <small>${role}</small></h3>`,
    usedByLine(object, index),
    bindings.map((binding) => bindingRow(binding, index)),
    bindings.length === 0 && markup`<p>Nothing is bound to it.</p>`,
  ];
  return markup`<article class="card" id="object-${id}" data-find="${searchWords}">${content}</article>`;
}

/** A card with a list that can be folded and searched; nothing, if there are no rows. */
function listCard(title: string, noun: string, rows: Markup[]): Markup | false {
  if (!rows.length) return false;

  const searchable = rows.map((row) => markup`<div data-find>${row}</div>`);
  const list = folded(`${rows.length} ${noun}`, searchable);
  return markup`<article class="card"><h3>${title}</h3>${list}</article>`;
}

export function renderInspectionPage(
  inspection: Inspection,
  titleOf: (id: number) => string,
): string {
  const { project, objects } = inspection;
  const { tied, loose } = tiesOf(inspection);
  const listedObjects = tied.map(([object]) => object);
  const index = { titleOf, listed: new Set(listedObjects.map(({ id }) => id)) };

  const looseRows = loose.map((binding) => bindingRow(binding, index));
  const unboundRows = objects
    .filter(({ id }) => !index.listed.has(id))
    .map((object) => markup`<b>${titleOf(object.id)}</b>${usedByLine(object, index)}`);

  const sections = [
    problemSection(inspection),
    firedSection(inspection),
    graphSection({ ...inspection, objects: listedObjects }, index),
    section("Actions by object", [
      ...tied.map(([object, bindings]) => objectCard(object, bindings, index)),
      listCard("Tied to no object", "bindings", looseRows),
      listCard("With no action", "objects", unboundRows),
    ]),
  ];

  const body = markup`${header(inspection)}\n<main>${ARROWHEAD}${sections}</main>`;
  return pageOf(basename(project), body, {
    style: new Markup(reportStyle()),
    script: new Markup(`(${followSearch})();`),
  });
}
