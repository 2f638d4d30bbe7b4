// Bindings as pictures: messages and objects are boxes, and actions are arrows.

import { Graph, layout } from "@dagrejs/dagre";
import { islandsIn } from "../../looper/inspect/graph.ts";
import type { InspectedBinding, Inspection } from "../../looper/inspect/inspected.ts";
import { whatOf } from "../../looper/lpproj/setup_of.ts";
import { groupBy } from "../../maths/ordered.ts";
import { some } from "../../maths/wording.ts";
import { type Address, describeAddress } from "../../wire/address.ts";
import { type Markup, markup } from "./markup.ts";

/** A larger picture takes too long to lay out, and cannot be read. */
const [MAX_ARROWS, MAX_IN_ALL] = [150, 1500];
const LETTER_PX = 6.7;
const LINE_PX = 14;
const LONGEST = 44;

interface Box {
  key: string;
  lines: string[];
  id?: number;
}

interface Arrow {
  from: Box;
  to: Box;
  label: string;
  binding: number;
}

/** One picture, or a note in its place. */
export interface Picture {
  bindings: number[];
  drawing: Markup;
}

const cut = (text: string): string =>
  text.length > LONGEST ? `${text.slice(0, LONGEST - 1)}…` : text;
const sizeOf = (lines: string[], margin: number): { width: number; height: number } => ({
  width: Math.ceil(Math.max(...lines.map(({ length }) => length)) * LETTER_PX) + 2 * margin,
  height: lines.length * LINE_PX + margin,
});

function arrowsOf(binding: InspectedBinding, titleOf: (id: number) => string): Arrow[] {
  const { number, object, message, on, trigger, device, deviceId, actions } = binding;
  const boxOf = (id: number): Box => ({ key: `#${id}`, lines: [titleOf(id)], id });
  const name = message ? describeAddress(message as Address) : trigger;
  const from = object === undefined
    ? { key: `${deviceId} ${name}`, lines: [name, device] }
    : boxOf(object);
  return actions.map((action, index) => ({
    from,
    to: action.target === undefined
      ? {
        key: `${number} ${index}`,
        lines: [action.subject?.replace(/^Endpoint:.*::/, "") ?? "the project"],
      }
      : boxOf(action.target),
    label: `${on ? `${on}: ` : ""}${whatOf(action).replace(/^Trigger Widget \((.*)\)$/, "$1")}`
      .replace(/^(.*): \1$/i, "$1"),
    binding: number,
  }));
}

function textAt(x: number, y: number, lines: string[]): Markup[] {
  return lines.map((line, index) =>
    markup`<text x="${Math.round(x)}" y="${
      Math.round(y + (index - (lines.length - 1) / 2) * LINE_PX)
    }">${line}</text>`
  );
}

function draw(
  arrows: Arrow[],
  faulty: Set<number>,
  colors: Map<number, string | undefined>,
): Markup {
  const graph = new Graph().setGraph({
    rankdir: "LR",
    nodesep: 12,
    ranksep: 36,
    marginx: 4,
    marginy: 4,
  });
  const boxes = new Map(
    arrows.flatMap(({ from, to }) => [from, to]).map((
      box,
    ) => [box.key, { ...box, lines: box.lines.map(cut) }]),
  );
  const keys = new Map([...boxes.keys()].map((key, index) => [key, `n${index}`]));
  for (const { key, lines } of boxes.values()) graph.setNode(keys.get(key)!, sizeOf(lines, 12));
  const edges = [...groupBy(arrows, ({ from, to }) => `${keys.get(from.key)} ${keys.get(to.key)}`)]
    .map(([ends, alike]) => {
      const labels = [...new Set(alike.map(({ label }) => cut(label)))];
      const [from, to] = ends.split(" ");
      const lines = labels.length > 4
        ? [...labels.slice(0, 3), `and ${labels.length - 3} more`]
        : labels;
      // The layout has no good place for an arrow from a box to itself, so that goes by way of its label.
      const via = from === to ? `${from} self` : undefined;
      if (via) graph.setNode(via, sizeOf(lines, 3)).setEdge(from, via, {}).setEdge(via, from, {});
      else graph.setEdge(from, to, { ...sizeOf(lines, 3), labelpos: "c" });
      return { from, to, via, lines, isFaulty: alike.some(({ binding }) => faulty.has(binding)) };
    });
  layout(graph);
  const [width, height] = [graph.graph().width, graph.graph().height].map((size) =>
    Math.ceil(size)
  );
  const path = (from: string, to: string, hasHead = true): Markup =>
    markup`<polyline points="${
      graph.edge(from, to).points.map(({ x, y }: Record<string, number>) =>
        `${Math.round(x)},${Math.round(y)} `
      )
    }"${hasHead && markup` marker-end="url(#head)"`}/>`;
  const plate = (
    { x, y, width, height }: Record<string, number>,
    lines: string[],
    color?: string,
  ): Markup =>
    markup`<rect x="${Math.round(x - width / 2)}" y="${
      Math.round(y - height / 2)
    }" width="${width}" height="${height}" rx="6"${
      color && markup` style="stroke: ${color}; stroke-width: 2"`
    }/>${textAt(x, y, lines)}`;
  return markup`<svg width="${width}" height="${height}" role="img" aria-label="${
    some([...boxes.values()].map(({ lines }) => lines[0]), 6)
  }">${
    edges.map(({ from, to, via, lines, isFaulty }) =>
      markup`<g class="arrow${isFaulty && " faulty"}">${
        via ? [path(from, via, false), path(via, from)] : path(from, to)
      }${plate(via ? graph.node(via) : graph.edge(from, to), lines)}</g>`
    )
  }${
    [...boxes.values()].map(({ key, lines, id }) => {
      const shape = plate(graph.node(keys.get(key)!), lines, colors.get(id!));
      return colors.has(id!)
        ? markup`<a class="box" href="#object-${id}">${shape}</a>`
        : markup`<g class="box${lines[0].endsWith("(missing)") && " faulty"}">${shape}</g>`;
    })
  }</svg>`;
}

/** A picture for each set of bindings that hang together, those with problems first. Bindings that can never fire are left out. */
export function picturesOf(
  { bindings, objects, problems }: Inspection,
  titleOf: (id: number) => string,
): Picture[] {
  const numbersOf = (isWanted: (kind: string) => boolean): Set<number> =>
    new Set(problems.flatMap((each) => isWanted(each.kind) ? each.bindings : []));
  const dead = numbersOf((kind) => kind === "missing-trigger");
  const faulty = numbersOf(() => true);
  const arrows = bindings.filter(({ isActive, number }) => isActive && !dead.has(number)).flatMap((
    binding,
  ) => arrowsOf(binding, titleOf));
  const islands = new Map(
    islandsIn(arrows.map(({ from, to }) => [from.key, to.key])).flatMap((keys, index) =>
      keys.map((key) => [key, index])
    ),
  );
  const colors = new Map(objects.map(({ id, color }) => [id, color]));
  const hasFault = (island: Arrow[]): number =>
    Number(island.some(({ binding }) => faulty.has(binding)));
  let drawn = 0;
  return [...groupBy(arrows, ({ from }) => islands.get(from.key)).values()].sort((a, b) =>
    hasFault(b) - hasFault(a)
  ).flatMap((island) => {
    const numbers = [...new Set(island.map(({ binding }) => binding))];
    if (drawn > MAX_IN_ALL) return [];
    const fits = island.length <= MAX_ARROWS && (drawn += island.length) <= MAX_IN_ALL;
    const note = markup`<p class="dim">${
      drawn > MAX_IN_ALL
        ? "The rest are"
        : `${island.length} actions about ${island[0].from.lines[0]} are`
    } too many to draw. Narrow them with --object or --page.</p>`;
    return [{ bindings: numbers, drawing: fits ? draw(island, faulty, colors) : note }];
  });
}

/** The arrowhead that all the pictures share. */
export const ARROWHEAD: Markup =
  markup`<svg class="defs" aria-hidden="true"><marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker></svg>`;
