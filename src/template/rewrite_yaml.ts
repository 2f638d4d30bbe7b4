// Changes YAML only where its value changes, so that its comments survive a refresh.

import {
  type Document,
  isMap,
  isScalar,
  isSeq,
  parseDocument,
  stringify as toYaml,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { type Operation, patchOf } from "./patch.ts";
import { type Json, stepsOf } from "./tree.ts";

type Collection = YAMLMap | YAMLSeq;

const isCollection = (node: unknown): node is Collection => isSeq(node) || isMap(node);

/** A step of a JSON Pointer as a collection's own key, which need not be text. */
function keyIn(collection: Collection, step: string): unknown {
  if (isSeq(collection)) return Number(step);
  return collection.items.find(({ key }) => isScalar(key) && `${key.value}` === step)?.key ?? step;
}

/** The collection that holds what a JSON Pointer names, and the key there. */
function locate(
  document: Document,
  pointer: string,
): { holder: Collection; key: unknown } | undefined {
  const steps = stepsOf(pointer);

  let holder: unknown = document.contents;
  for (const step of steps.slice(0, -1)) {
    if (!isCollection(holder)) return undefined;
    holder = holder.get(keyIn(holder, step), true);
  }
  return isCollection(holder) ? { holder, key: keyIn(holder, steps.at(-1)!) } : undefined;
}

/** Gives false where an alias is in the way. */
function applyOperation(document: Document, operation: Operation): boolean {
  const place = locate(document, operation.path);
  if (!place) return false;
  const { holder, key } = place;

  if (operation.op === "remove") {
    holder.delete(key);
  } else if (operation.op === "move") {
    const [item] = holder.items.splice(Number(locate(document, operation.from)?.key), 1);
    holder.items.splice(Number(key), 0, item as never);
  } else {
    const old = holder.get(key, true);
    const fresh = document.createNode(operation.value, { aliasDuplicateObjects: false });
    if (operation.op === "add" && isSeq(holder)) holder.items.splice(Number(key), 0, fresh);
    else holder.set(key, isScalar(old) ? Object.assign(fresh, { comment: old.comment }) : fresh);
  }
  return true;
}

/** Edits YAML's own tree, which keeps the comments. Gives nothing where an alias is in the way. */
export function rewriteYaml(text: string, was: Json, is: Json): string | undefined {
  const document = parseDocument(text, { merge: true, intAsBigInt: true });
  for (const operation of patchOf(was, is)) {
    if (!applyOperation(document, operation)) return undefined;
  }

  try {
    return document.toString({ lineWidth: 0, flowCollectionPadding: /[{[] /.test(text) });
  } catch {
    return undefined; // An anchor was removed, and its alias is left.
  }
}

export function freshYaml(value: Json): string {
  return toYaml(value, { lineWidth: 0, aliasDuplicateObjects: false });
}
