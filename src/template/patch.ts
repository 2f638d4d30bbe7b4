import { Marks, placesOf, unmoved } from "./sequence.ts";
import { below, byId, type Id, isEqual, isObject, type Item, type Json, member } from "./tree.ts";

/** An operation of JSON Patch, RFC 6902. */
export type Operation =
  | { op: "add" | "replace"; path: string; value: Json }
  | { op: "remove"; path: string }
  | { op: "move"; from: string; path: string };

/** Every place that an item leaves or comes to is a slot in one row, and an index counts the filled ones. */
interface Slots {
  count: number;
  /** The slot of each item that is there at first, and of each that is added or moved. */
  leaves: Map<Id, number>;
  comes: Map<Id, number>;
}

function slotsOf(kept: Id[], is: Id[]): Slots {
  const stays = unmoved(kept, is);
  const keptAt = placesOf(kept);
  const leaves = new Map<Id, number>();
  const comes = new Map<Id, number>();

  let count = 0;
  let passed = 0;
  const passUpTo = (end: number): void => {
    while (passed < end) leaves.set(kept[passed++], count++);
  };

  for (const id of is) {
    if (stays.has(id)) passUpTo(keptAt.get(id)! + 1);
    else comes.set(id, count++);
  }
  passUpTo(kept.length);
  return { count, leaves, comes };
}

/** Removes, moves and adds items, with each index as the operations before it leave the array. */
function rearrange(from: Map<Id, Item>, to: Map<Id, Item>, path: string, patch: Operation[]): void {
  const was = [...from.keys()];
  for (let index = was.length - 1; index >= 0; index--) {
    if (!to.has(was[index])) patch.push({ op: "remove", path: below(path, index) });
  }

  const kept = was.filter((id) => to.has(id));
  const { count, leaves, comes } = slotsOf(kept, [...to.keys()]);
  const filled = new Marks(count);
  for (const slot of leaves.values()) filled.add(slot, 1);

  const pathOf = (slot: number): string => below(path, filled.below(slot));
  for (const [id, slot] of comes) {
    const old = leaves.get(id);
    if (old === undefined) {
      patch.push({ op: "add", path: pathOf(slot), value: to.get(id)! });
    } else {
      filled.add(old, -1);
      patch.push({ op: "move", from: pathOf(old), path: pathOf(slot) });
    }
    filled.add(slot, 1);
  }
}

/** The JSON Patch that turns one value into another. Items with ids are moved, not written again. */
export function patchOf(from: Json, to: Json, path = "", patch: Operation[] = []): Operation[] {
  if (from === to) return patch;

  if (isObject(from) && isObject(to)) {
    for (const key of Object.keys(from)) {
      if (!Object.hasOwn(to, key)) patch.push({ op: "remove", path: below(path, key) });
    }
    for (const [key, value] of Object.entries(to)) {
      const old = member(from, key);
      if (old === undefined) patch.push({ op: "add", path: below(path, key), value });
      else if (old !== value) patchOf(old, value, below(path, key), patch);
    }
    return patch;
  }

  const was = byId(from);
  const is = byId(to);
  if (was && is) {
    rearrange(was, is, path, patch);
    for (const [index, item] of [...is.values()].entries()) {
      const old = was.get(item.id);
      if (old) patchOf(old, item, below(path, index), patch);
    }
    return patch;
  }

  if (!isEqual(from, to)) patch.push({ op: "replace", path, value: to });
  return patch;
}
