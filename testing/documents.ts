import * as fc from "fast-check";
import { Random } from "../src/maths/random.ts";
import type { Json, JsonObject } from "../src/mod.ts";

const KEYS = ["a", "b", "c", "widgets", "content", "x/~y", "constructor"];

function anyValue(random: Random, depth: number): Json {
  const several = <T>(from: T[]): T[] =>
    random.shuffled(from).slice(0, random.integer(0, from.length));
  switch (random.integer(depth ? 0 : 3, 4)) {
    case 0:
      return anyObject(random, depth - 1);
    case 1:
    case 2:
      return several([1, 2, "p", "q", "r", "s", "t"]).map((id) => ({
        ...anyObject(random, depth - 1),
        id,
      }));
    case 3:
      return several([0, 1, "one"]);
    default:
      return random.pick([null, true, false, 0, 1, 2.5, "", "text // , }"]);
  }
}

function anyObject(random: Random, depth: number): JsonObject {
  return Object.fromEntries(
    random.shuffled(KEYS).slice(0, random.integer(0, 4)).map((
      key,
    ) => [key, anyValue(random, depth)]),
  );
}

/** A copy with a few things changed, removed, added and moved. */
function edited(value: Json, random: Random): Json {
  const isRare = (): boolean => random.integer(1, 10) === 1;
  if (Array.isArray(value)) {
    const items = value.filter(() => !isRare()).map((item) => edited(item, random));
    const put = (item: Json): unknown => items.splice(random.integer(0, items.length), 0, item);
    if (items.length && random.integer(0, 1)) {
      put(items.splice(random.integer(0, items.length - 1), 1)[0]);
    }
    if (random.integer(0, 2) === 0) {
      put({ id: random.pick(["u", "v", "w"]), a: random.integer(0, 1) });
    }
    return items;
  }
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).filter(([key]) => key === "id" || !isRare())
    .map((
      [key, each],
    ) => [key, key === "id" ? each : isRare() ? anyValue(random, 1) : edited(each, random)]);
  return { ...isRare() && anyObject(random, 1), ...Object.fromEntries(entries) };
}

/** A base, and a template and a project that were each edited from it. */
export const anySides: fc.Arbitrary<JsonObject[]> = fc.noBias(fc.noShrink(fc.nat())).map((seed) => {
  const random = new Random(seed);
  const base = { widgets: anyValue(random, 2), ...anyObject(random, 3) };
  return [base, edited(base, random), edited(base, random)] as JsonObject[];
});
