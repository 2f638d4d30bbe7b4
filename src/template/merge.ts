import { mergeOrders } from "./order.ts";
import { unmoved, weave } from "./sequence.ts";
import {
  below,
  byId,
  CONTENT,
  type Id,
  isEqual,
  isItem,
  isObject,
  type Item,
  type Json,
  type JsonObject,
  member,
} from "./tree.ts";

/** Something that the template changed and the project does not have yet. */
export interface Change {
  /** Its place among the changes and conflicts of a merge, from 1. */
  number: number;
  /** What the template did. `move` is a new order for some items of the array at `path`. */
  op: "add" | "remove" | "replace" | "move";
  /** A JSON Pointer, but with its id for each item of an array. */
  path: string;
  /** The name, label or title of the thing that it is in. */
  label?: string;
  /** The three values; one that is absent is left out. For a move, the ids in their orders. */
  base?: Json;
  template?: Json;
  project?: Json;
  /** For a move: the ids that the template moved. */
  moved?: Id[];
  /** Set if the project changed it too: what the project did. */
  conflict?: "add" | "remove" | "replace" | "move";
  isAccepted: boolean;
}

/** Says whether the template's side is taken. */
export type Decide = (change: Omit<Change, "isAccepted">) => boolean;

/** By default every change is taken, and in a conflict the project's side stands. */
export const BY_DEFAULT = ({ conflict }: Pick<Change, "conflict">): boolean => !conflict;

type Side = Json | undefined;

function opOf(was: Side, is: Side): Change["op"] {
  if (was === undefined) return "add";
  return is === undefined ? "remove" : "replace";
}

function labelOf(value: Side): string | undefined {
  if (!isObject(value)) return undefined;
  return [value.name, value.label, value.title].find((text): text is string =>
    typeof text === "string" && text !== ""
  );
}

/** The first id that comes a second time. */
function repeatedId(items: Item[]): Id | undefined {
  const seen = new Set<Id>();
  for (const { id } of items) {
    if (seen.has(id)) return id;
    seen.add(id);
  }
  return undefined;
}

/** One three-way merge. What it leaves as it was in the project, it returns as the very same object. */
export class Merge {
  readonly changes: Change[] = [];
  /** The arrays that were taken as single values because an id is in them twice. */
  readonly repeatedIds: { path: string; id: Id }[] = [];
  readonly merged: JsonObject;
  readonly #decide: Decide;

  constructor(
    base: JsonObject,
    template: JsonObject,
    project: JsonObject,
    decide: Decide = BY_DEFAULT,
  ) {
    this.#decide = decide;
    this.merged = this.#objects(base, template, project, "");
  }

  #offer(change: Omit<Change, "number" | "isAccepted">): boolean {
    const given = Object.entries(change).filter(([, value]) => value !== undefined);
    const numbered = { number: this.changes.length + 1, ...Object.fromEntries(given) } as Change;
    this.changes.push(numbered);

    numbered.isAccepted = this.#decide(numbered);
    return numbered.isAccepted;
  }

  #values(base: Side, template: Side, project: Side, path: string, label?: string): Side {
    if (template === base || template === project) return project;
    if (isObject(template) && isObject(project) && (base === undefined || isObject(base))) {
      return this.#objects(base, template, project, path, label);
    }

    if (Array.isArray(template) && Array.isArray(project)) {
      const sides = [base === undefined ? [] : base, template, project].map(byId);
      if (sides.every((side) => side !== undefined)) {
        return this.#items(sides, project, path, label);
      }
      if (!isEqual(base, template)) this.#noteRepeats([project, template, base], path);
    }
    return this.#single(base, template, project, path, label);
  }

  #single(base: Side, template: Side, project: Side, path: string, label?: string): Side {
    if (isEqual(base, template) || isEqual(template, project)) return project;

    const op = opOf(base, template);
    const conflict = isEqual(base, project) ? undefined : opOf(base, project);
    label = labelOf(project) ?? labelOf(template) ?? label;
    const isTaken = this.#offer({ op, path, label, base, template, project, conflict });
    return isTaken ? template : project;
  }

  #objects(
    base: Side,
    template: JsonObject,
    project: JsonObject,
    path: string,
    label?: string,
  ): JsonObject {
    if (path) label = labelOf(project) ?? label;
    const added = Object.keys(template).filter((key) => !Object.hasOwn(project, key));

    const entries: [string, Json][] = [];
    let isChanged = false;
    for (const key of Object.keys(project).concat(added)) {
      const was = member(base, key);
      const offered = member(template, key);
      const own = member(project, key);
      const isKept = was === offered || (!path && key === CONTENT);
      const value = isKept ? own : this.#values(was, offered, own, below(path, key), label);

      if (value !== undefined) entries.push([key, value]);
      isChanged ||= !Object.is(value, own);
    }
    return isChanged ? Object.fromEntries(entries) : project;
  }

  #items(
    [base, template, project]: Map<Id, Item>[],
    own: Json[],
    path: string,
    label?: string,
  ): Json[] {
    const merged = new Map<Id, Json>();
    for (const id of new Set([...project.keys(), ...template.keys()])) {
      const sides = [base.get(id), template.get(id), project.get(id), below(path, id)] as const;
      // Two new items that were given one id may be anything but the same thing, so they are not blended.
      const item = base.has(id) ? this.#values(...sides) : this.#single(...sides);
      if (item !== undefined) merged.set(id, item);
    }

    const shared = (side: Map<Id, Item>): Id[] =>
      [...side.keys()].filter((id) => base.has(id) && template.has(id) && project.has(id));
    const spine = this.#order(shared(base), shared(template), shared(project), path, label);

    const inSpine = new Set(spine);
    const withOwn = weave(spine, [...project.keys()], (id) => merged.has(id) && !inSpine.has(id));
    const ids = weave(withOwn, [...template.keys()], (id) => merged.has(id) && !project.has(id));

    const items = ids.map((id) => merged.get(id)!);
    const isSame = items.length === own.length && items.every((item, index) => item === own[index]);
    return isSame ? own : items;
  }

  /** The merged order of the ids that all three sides have. */
  #order(base: Id[], template: Id[], project: Id[], path: string, label?: string): Id[] {
    return mergeOrders(base, template, project).flatMap(({ merged, ...orders }) => {
      if (merged === orders.project) return merged;

      const stayed = unmoved(orders.base, orders.template);
      const moved = orders.template.filter((id) => !stayed.has(id));
      const conflict = merged ? undefined : "move";
      const isTaken = this.#offer({ op: "move", path, label, ...orders, moved, conflict });
      return isTaken ? merged ?? orders.template : orders.project;
    });
  }

  #noteRepeats(sides: Side[], path: string): void {
    for (const side of sides) {
      if (!Array.isArray(side) || !side.every(isItem)) continue;

      const id = repeatedId(side);
      if (id === undefined) continue;
      this.repeatedIds.push({ path, id });
      return;
    }
  }
}
