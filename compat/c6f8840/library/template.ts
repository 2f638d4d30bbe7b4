// The three-way merge and widget defaults, as a program for c6f8840 uses them.

import assert from "node:assert/strict";
import {
  type Change,
  type Json,
  type JsonObject,
  type Merged,
  type MergeOptions,
  mergeTemplate,
  type ResolvedWidget,
  resolveWidgets,
} from "../../../src/mod.ts";
import { assertSubset } from "../../subset.ts";

const NOTES: Json = [null, true, 1, 2n, "text", { nested: [] }];
const BASE: JsonObject = { gain: 0, pan: 0, buses: [{ id: "fx" }] };
const TEMPLATE: JsonObject = { gain: 1, pan: 1, buses: [] };
const PROJECT: JsonObject = { gain: 0, pan: 2, buses: [{ id: "fx" }], bus: "fx", notes: NOTES };

export function mergesATemplate(): void {
  const conflict: Change = {
    number: 2,
    op: "replace",
    path: "/pan",
    base: 0,
    template: 1,
    project: 2,
    conflict: "replace",
    isAccepted: false,
  };

  const outcome: Merged = mergeTemplate(BASE, TEMPLATE, PROJECT);

  const { merged, changes, conflicts, rejected, patch, dangling, warnings } = outcome;
  assert.deepEqual(merged, { gain: 1, pan: 2, buses: [], bus: "fx", notes: NOTES });
  assertSubset(changes, [{ op: "replace", path: "/gain" }, { op: "remove", path: "/buses/fx" }]);
  assertSubset(conflicts, [conflict]);
  assertSubset(patch, [{ op: "replace", path: "/gain", value: 1 }, { path: "/buses/0" }]);
  assert.deepEqual([rejected.length, dangling.length, warnings.length], [0, 1, 0]);
}

export function mergesWithChoices(): void {
  const options: MergeOptions = { accept: ["/pan", 3], reject: [1, "/buses"] };

  const { merged, rejected }: Merged = mergeTemplate(BASE, TEMPLATE, PROJECT, options);

  assertSubset(merged, { gain: 0, pan: 1, buses: [] });
  assertSubset(rejected, [{ number: 1, isAccepted: false }]);
}

export function mergesANewOrder(): void {
  const ordered = (...ids: string[]): JsonObject => ({
    page: { name: "Main", items: ids.map((id) => ({ id })) },
  });

  const { changes } = mergeTemplate(
    ordered("a", "b", "c"),
    ordered("c", "a", "b"),
    ordered("a", "b", "c"),
  );

  const [{ op, label, moved }]: Change[] = changes;
  assert.deepEqual([op, label, moved], ["move", "Main", ["c"]]);
}

export function resolvesWidgets(): void {
  const project: JsonObject = {
    pages: [{ id: "main", widgets: [{ id: "play", type: "button", color: "red" }] }],
  };
  const global: JsonObject = { button: { color: "grey", size: 2 } };

  const [{ id, page, values, origins }]: ResolvedWidget[] = resolveWidgets(project, global);

  assert.deepEqual([id, page], ["play", "main"]);
  assert.deepEqual(values, { id: "play", type: "button", color: "red", size: 2 });
  assertSubset(origins["/size"], { scope: "global", type: "button" });
  assertSubset(origins["/color"].overrides, [{ scope: "global", value: "grey" }]);
  assert.equal(resolveWidgets(project)[0].values.size, undefined);
}
