import assert from "node:assert/strict";
import { assertSubset } from "./subset.ts";

Deno.test("a subset allows new fields at any depth", () => {
  assertSubset({ a: [{ b: 1, added: 2 }], added: 3 }, { a: [{ b: 1 }] });
});

Deno.test("a subset allows no change to a field or a list", () => {
  for (const actual of [{}, { a: null }, { a: {} }, { a: [] }, { a: [{ b: 2 }] }]) {
    assert.throws(() => assertSubset(actual, { a: [{ b: 1 }] }));
  }
  assert.throws(() => assertSubset([1, 2], [1]));
  assert.throws(() => assertSubset([], {}));
});
