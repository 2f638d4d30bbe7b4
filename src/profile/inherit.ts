// `extends` and `defaults`: a profile as layers, in which every value remembers its file.

import { dirname } from "node:path";
import { type Document, type Path, readDocument } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import { identityOf, pathFrom } from "../files/paths.ts";
import { validateTyped } from "../files/validate.ts";
import { type Layer, type Layered, type LayerRules, overlay, within } from "../template/layers.ts";
import { isObject, type JsonObject, member } from "../template/tree.ts";
import { PARTIAL_SCHEMA } from "./schema.ts";
import { MESSAGE_KINDS } from "./syntax/schema_parts.ts";

/** A profile with all that it inherits. */
export interface Composed extends Pick<Document, "value" | "placeOf"> {
  layered?: Layered<Document>;
  /** The files that it extends, the furthest first. */
  masters: string[];
}

/** These describe a file, and not the controller. */
const NOT_INHERITED = ["$schema", "name", "extends", "middleC"];

/** Settings of which a profile has only one, so that giving one takes the place of another. */
function rivalsAt(path: Path): readonly string[][] {
  if (path[0] === "rigs" && path.length === 2) {
    return [["midi", "serial", "network"], ["probe", "jig"]];
  }
  if (path[0] === "quantizer") return [["swing", "shuffle", "groove"]];
  if (path.at(-2) === "styles") return [["ms", "beats"]];
  if (path[0] === "looper" && path.length > 3) return [MESSAGE_KINDS];
  return /^(sends|follows|touch)$/.test(String(path[2])) ? [[...MESSAGE_KINDS, "mackie"]] : [];
}

const RULES: LayerRules = {
  nullRemoves: true,
  displaced(lower, upper, path) {
    if (path[0] === "rigs" && path.length === 2 && upper.kind && upper.kind !== lower.kind) {
      return Object.keys(lower);
    }
    return rivalsAt(path).filter((rivals) => rivals.some((key) => (upper[key] ?? null) !== null))
      .flat();
  },
};

/** A file after all that it extends, each once. */
function lineage(
  file: string,
  document: Document,
  chain: string[],
  found: Map<string, [string, Document]>,
): void {
  const { extends: named } = validateTyped<{ extends?: string | string[] | null }>(
    document,
    PARTIAL_SCHEMA,
  );
  for (const [index, name] of [named ?? []].flat().entries()) {
    const master = pathFrom(dirname(file), name);
    const place = document.placeOf(["extends", index]);
    if ([...chain, file].map(identityOf).includes(identityOf(master))) {
      const cause = `the profiles extend one another in a circle: ${
        [...chain, file, master].join(" → ")
      }`;
      throw new InputError({
        ...place,
        cause,
        mend: 'Remove this "extends": a master cannot build on what builds on it.',
      });
    }
    if (!found.has(identityOf(master))) {
      lineage(master, readDocument(master, "profile", place), [...chain, file], found);
    }
  }
  found.set(identityOf(file), [file, document]);
}

/** A control over the defaults for its kind. What was said of it as another kind, or before it was removed, is gone. */
function withDefaults(
  id: string,
  control: Layered<Document>,
  files: Layer<Document>[],
): Layered<Document> {
  const kind = member(control.value, "kind");
  if (typeof kind !== "string") return control;
  const own = files.map((file) => within(file, "controls", id));
  const isStale = (file: Layer<Document>, index: number): boolean =>
    member(file.value, "controls") === null || own[index].value === null ||
    (member(own[index].value, "kind") ?? kind) !== kind;
  const first = own.findIndex(({ value }, index) =>
    index > files.findLastIndex(isStale) && member(value, "kind") === kind
  );
  const defaults = files.map((file) => within(file, "defaults", kind));
  return overlay([...defaults, ...own.slice(files.some(isStale) ? first : 0)], RULES, [
    "controls",
    id,
  ])!;
}

function setMembers(object: Layered<Document>, members: [string, Layered<Document>][]): void {
  object.members = new Map(members);
  object.value = Object.fromEntries(members.map(([key, { value }]) => [key, value]));
}

/**
 * Reads a profile and the files that it extends. The whole is not yet validated.
 *
 * @throws {InputError} for a bad or missing file, or a cycle.
 */
export function composeProfile(file: string): Composed {
  const document = readDocument(file, "profile");
  const { value } = document;
  if (!isObject(value) || !Object.keys(value).some((key) => /^(extends|defaults)$/i.test(key))) {
    return {
      ...document,
      layered: overlay([{ value: value as JsonObject, source: document, at: [] }]),
      masters: [],
    };
  }
  const found = new Map<string, [string, Document]>();
  lineage(file, document, [], found);
  const files = [...found.values()].map(([, source]): Layer<Document> => {
    const entries = Object.entries(source.value as JsonObject).filter(([key]) =>
      source === document || !NOT_INHERITED.includes(key)
    );
    return { value: Object.fromEntries(entries), source, at: [] };
  });

  const layered = overlay(files, RULES)!;
  const [controls, rigs] = ["controls", "rigs"].map((key) => layered.members!.get(key));
  if (controls?.members) {
    setMembers(
      controls,
      [...controls.members].map(([id, control]) => [id, withDefaults(id, control, files)]),
    );
  }
  if (rigs?.members) {
    // The first rig is the default, and it is the nearest file that says which that is.
    const order = files.toReversed().flatMap(({ value }) =>
      Object.keys(member(value, "rigs") ?? {})
    );
    setMembers(rigs, [...rigs.members].sort(([a], [b]) => order.indexOf(a) - order.indexOf(b)));
  }
  setMembers(
    layered,
    [...layered.members!].filter(([key]) => key !== "extends" && key !== "defaults"),
  );

  const placeOf = (path: Path): Place => {
    let node = layered;
    let depth = 0;
    for (
      let next;
      depth < path.length && (next = node.members?.get(String(path[depth])));
      depth++
    ) node = next;
    return node.source.placeOf([...node.at, ...path.slice(depth)]);
  };
  return {
    value: layered.value,
    placeOf,
    layered,
    masters: [...found.values()].slice(0, -1).map(([name]) => name),
  };
}
