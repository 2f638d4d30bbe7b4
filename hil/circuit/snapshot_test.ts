import assert from "node:assert/strict";
import { Snapshot } from "./snapshot.ts";

Deno.test("objects, lists, maps, sets and bytes are put back in place, any number of times", () => {
  const key = { name: "key" };
  const state = {
    count: 1,
    list: [1, 2],
    bytes: Uint8Array.of(7, 8),
    map: new Map([[key, 1]]),
    set: new Set([key]),
  };
  state.self = state;
  const { list, bytes } = state;
  const snapshot = new Snapshot(state);

  for (let round = 0; round < 2; round++) {
    state.count = 5;
    state.added = true;
    list.push(3);
    state.list = [];
    bytes[0] = 0;
    state.map.set("other", 2);
    state.set.clear();
    key.name = "changed";
    snapshot.restore();

    assert.deepEqual(Object.keys(state), ["count", "list", "bytes", "map", "set", "self"]);
    assert.equal(state.count, 1);
    assert.equal(state.list, list);
    assert.deepEqual([list, [...bytes]], [[1, 2], [7, 8]]);
    assert.deepEqual([...state.map], [[{ name: "key" }, 1]]);
    assert.ok(state.set.has(key));
  }
});

Deno.test("a hole in a list stays a hole", () => {
  const hooks = [];
  hooks[3] = "hook";
  const snapshot = new Snapshot(hooks);

  hooks[1] = "later";
  snapshot.restore();
  assert.deepEqual(Object.keys(hooks), ["3"]);
});

Deno.test("constants are left out, and what cannot be saved is refused", () => {
  const flash = Uint8Array.of(1);
  const snapshot = new Snapshot({ flash }, [flash]);
  flash[0] = 2;
  snapshot.restore();
  assert.equal(flash[0], 2);

  assert.throws(() => new Snapshot({ steps: (function* () {})() }), /Generator.* cannot be saved/);
});
