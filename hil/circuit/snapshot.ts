// Saves objects and all that they refer to, and puts them back in place. Because every object keeps
// its identity, callbacks and queued events that refer to them stay good.
//
// It sees what `Object.keys` sees. So whatever changes as a machine runs belongs in an ordinary
// field; `#private` fields and closures are for what does not, such as settings and caches.

type Restore = () => void;
type Fields = Record<string, unknown>;

function saveBytes(view: ArrayBufferView): Restore {
  const bytes = new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
  const saved = bytes.slice();
  return () => bytes.set(saved);
}

/** Holes stay holes, which tables of hooks rely on. */
function saveArray(array: unknown[]): Restore {
  const saved = array.slice();
  return () => {
    array.length = saved.length;
    for (let index = 0; index < saved.length; index++) {
      if (Object.is(array[index], saved[index])) continue;
      if (index in saved) array[index] = saved[index];
      else delete array[index];
    }
  };
}

function saveMap(map: Map<unknown, unknown>): Restore {
  const saved = [...map];
  return () => {
    map.clear();
    for (const [key, value] of saved) map.set(key, value);
  };
}

function saveSet(set: Set<unknown>): Restore {
  const saved = [...set];
  return () => {
    set.clear();
    for (const member of saved) set.add(member);
  };
}

function saveFields(object: Fields): Restore {
  const saved = { ...object };
  return () => {
    for (const key of Object.keys(object)) {
      if (!Object.hasOwn(saved, key)) delete object[key];
    }
    for (const key of Object.keys(saved)) {
      if (!Object.is(object[key], saved[key]) || !(key in object)) object[key] = saved[key];
    }
  };
}

/** How to put one object back, and the values that it holds. */
function saveOne(object: object): [Restore, unknown[]] {
  if (ArrayBuffer.isView(object)) return [saveBytes(object), []];
  if (Array.isArray(object)) return [saveArray(object), object];
  if (object instanceof Map) return [saveMap(object), [...object.keys(), ...object.values()]];
  if (object instanceof Set) return [saveSet(object), [...object]];

  // A generator, a promise and their like keep their state out of reach.
  const type = Object.prototype.toString.call(object);
  if (type !== "[object Object]") throw new TypeError(`${type} cannot be saved`);
  return [saveFields(object as Fields), Object.values(object)];
}

/** The state of some objects at one moment. It can be restored any number of times. */
export class Snapshot {
  readonly #restores: Restore[] = [];

  /** @param constants objects that never change, and are too large to copy for nothing. */
  constructor(root: object, constants: readonly object[] = []) {
    const found = new Set([root]);
    for (const object of found) {
      if (constants.includes(object)) continue;

      const [restore, values] = saveOne(object);
      this.#restores.push(restore);
      for (const value of values) {
        if (typeof value === "object" && value !== null) found.add(value);
      }
    }
  }

  restore(): void {
    for (const restore of this.#restores) restore();
  }
}
