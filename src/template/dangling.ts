// Projects have no fixed shape, so what is a reference is told by its key and by where it stands.

import { below, type Id, isItem, isObject, type Json, type JsonObject } from "./tree.ts";

/** A reference to something that a merge has left out. */
export interface Dangling {
  /** Where the reference is, and what it says. */
  path: string;
  target: Id;
  /** Where the thing was. */
  removed: string;
}

/** Something that can be pointed at: an item with an id, or an object under its name. */
interface Thing {
  path: string;
  /** The key of what holds it: "widgets". */
  kind: string;
}

/** Under these keys any value is a reference, numbers too. */
const POINTS =
  /^(targets?|subjects?|refs?|sources?|destinations?|dest|from|to|anchor|parent)$|.(Ids?|_ids?|Refs?)$/;
/** Within these, any text may be. */
const WIRING = /bind|mapping|action|rout|send|macro|connect|trigger/i;
/** And these hold words for people or for the program, which may equal an id by chance. */
const WORDS =
  /^(id|name|label|title|text|description|comment|notes?|type|subtype|kind|mode|colou?r|action|event|gesture|curve)$/i;

function visit(
  value: Json,
  path: string,
  key: string,
  isWiring: boolean,
  meet: (value: Json, path: string, key: string, isWiring: boolean) => void,
): void {
  meet(value, path, key, isWiring);
  if (Array.isArray(value)) {
    value.forEach((each, index) =>
      visit(each, below(path, isItem(each) ? each.id : index), key, isWiring, meet)
    );
  } else if (isObject(value)) {
    for (const name of Object.keys(value)) {
      visit(value[name], below(path, name), name, isWiring || WIRING.test(name), meet);
    }
  }
}

function thingsIn(document: JsonObject): Map<string, Thing[]> {
  const things = new Map<string, Thing[]>();
  const add = (name: string, thing: Thing): void => {
    if (!things.get(name)?.push(thing)) things.set(name, [thing]);
  };
  visit(document, "", "", false, (value, path, kind) => {
    if (Array.isArray(value)) {
      for (const item of value.filter(isItem)) {
        add(String(item.id), { path: below(path, item.id), kind });
      }
    } else if (isObject(value) && path && !isItem(value)) {
      for (const name of Object.keys(value)) {
        if (isObject(value[name])) add(name, { path: below(path, name), kind });
      }
    }
  });
  return things;
}

/** Whether a word such as "bus" or "targetWidgetId" names a kind such as "buses". */
function names(word: string, kind: string): boolean {
  const stem = word.toLowerCase().replace(/_?(id|ref)s?$/, "");
  const many = kind.toLowerCase();
  return stem !== "" &&
    [many, many.replace(/s$/, ""), many.replace(/es$/, "")].some((one) =>
      one.length > 2 && stem.endsWith(one)
    );
}

/** The names that a reference may hold, each with the word before it: "w1", "#8", "bus:2", "/widgets/w1/value", "w1.gain". */
function namesIn(text: string, key: string): [name: string, word: string][] {
  const parts = text.split(/[#:/.]/).filter(Boolean);
  return [
    [text, key],
    ...parts[0] === text
      ? []
      : parts.slice(0, 2).map((part, i): [string, string] => [part, i ? parts[0] : key]),
  ];
}

/** The references of a merged project to things that one of the three sides had, and it has not. */
export function danglingIn(merged: JsonObject, sides: JsonObject[]): Dangling[] {
  const present = thingsIn(merged);
  const kindsOf = (things: Thing[] = []): Set<string> => new Set(things.map(({ kind }) => kind));
  const left = new Map([...present].map(([name, things]) => [name, kindsOf(things)]));
  const gone = new Map<string, Map<string, Thing>>();
  for (const side of sides.filter((side) => side !== merged)) {
    for (const [name, things] of thingsIn(side)) {
      for (const thing of things.filter(({ kind }) => !left.get(name)?.has(kind))) {
        gone.set(name, (gone.get(name) ?? new Map()).set(thing.kind, thing));
      }
    }
  }
  const found: Dangling[] = [];
  if (gone.size === 0) return found;

  visit(merged, "", "", false, (target, path, key, isWiring) => {
    if (typeof target === "object" || typeof target === "boolean" || WORDS.test(key)) return;
    for (const [name, word] of namesIn(String(target), key)) {
      const things = [...gone.get(name)?.values() ?? []];
      // A MIDI channel is a number too, and no reference to the mixer's.
      const named = word === "channel" && typeof target !== "string"
        ? undefined
        : things.find(({ kind }) => names(word, kind));
      const isNumber = /^\d+$/.test(name) && target !== `#${name}`;
      const isMeant = POINTS.test(key) || (isWiring && !isNumber);
      const thing = named ?? (isMeant && !left.has(name) ? things[0] : undefined);
      if (thing) return void found.push({ path, target, removed: thing.path });
      if (name === target && left.has(name)) return;
      if (typeof target !== "string") return;
    }
  });
  return found;
}
