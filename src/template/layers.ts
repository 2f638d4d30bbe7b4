import type { Path } from "../files/document.ts";
import { below, isObject, type Json, type JsonObject, member } from "./tree.ts";

/** A value, and what is to be told of where it came from. */
export interface Layer<S> {
  value: Json | undefined;
  source: S;
  /** Where the value stands in its source. */
  at: Path;
}

/** The outcome of laying values over one another. */
export interface Layered<S> extends Layer<S> {
  value: Json;
  /** For an object: each member, with its own origin. */
  members?: Map<string, Layered<S>>;
  /** The lower layers that also gave a value here, the nearest first. */
  overrides: Layer<S>[];
}

/** How layers meet, where that is not just by key. */
export interface LayerRules {
  /** `null` takes away what the lower layers gave, in place of being a value. */
  nullRemoves?: boolean;
  /** The keys of a lower object that do not carry over into an upper one. */
  displaced?(lower: JsonObject, upper: JsonObject, path: Path): string[];
}

/** For each key of some layers of objects, the layers of its value. */
function layersByKey<S>(
  objects: Layer<S>[],
  rules: LayerRules,
  path: Path,
): Map<string, Layer<S>[]> {
  const byKey = new Map<string, Layer<S>[]>();
  let lower: JsonObject = {};

  for (const { value, source, at } of objects) {
    const upper = value as JsonObject;
    for (const key of rules.displaced?.(lower, upper, path) ?? []) byKey.delete(key);

    for (const key of Object.keys(upper)) {
      byKey.set(key, [...byKey.get(key) ?? [], { value: upper[key], source, at: [...at, key] }]);
    }

    if (rules.displaced) {
      lower = Object.fromEntries([...byKey].map(([key, own]) => [key, own.at(-1)!.value!]));
    }
  }
  return byKey;
}

/** Lays values over one another, the lowest first. Objects merge by key; anything else replaces. */
export function overlay<S>(
  layers: Layer<S>[],
  rules: LayerRules = {},
  path: Path = [],
): Layered<S> | undefined {
  const given = layers.filter(({ value }) => value !== undefined);
  const top = given.at(-1);
  if (!top || (top.value === null && rules.nullRemoves)) return undefined;

  const overrides = given.slice(0, -1).reverse();
  if (!isObject(top.value)) return { ...top, value: top.value!, overrides };

  const objects = given.slice(given.findLastIndex(({ value }) => !isObject(value)) + 1);
  const members = new Map<string, Layered<S>>();
  for (const [key, own] of layersByKey(objects, rules, path)) {
    const layered = overlay(own, rules, [...path, key]);
    if (layered) members.set(key, layered);
  }

  const value = Object.fromEntries([...members].map(([key, { value }]) => [key, value]));
  return { ...top, value, members, overrides };
}

/** The part of a layer under some keys. */
export function within<S>({ value, source, at }: Layer<S>, ...keys: string[]): Layer<S> {
  return { value: keys.reduce(member, value), source, at: [...at, ...keys] };
}

/** Every single value, by its JSON Pointer. */
export function leavesOf<S>(
  layered: Layered<S>,
  pointer = "",
): [pointer: string, leaf: Layered<S>][] {
  if (!layered.members?.size) return pointer ? [[pointer, layered]] : [];
  return [...layered.members].flatMap(([key, each]) => leavesOf(each, below(pointer, key)));
}
