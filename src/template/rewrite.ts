// Changes a document's text only where its value changes, so that comments, layout and the spelling
// of numbers survive a refresh.

import { createScanner, type Node, parseTree } from "jsonc-parser";
import { isMap, isScalar, isSeq, parseDocument, stringify as toYaml } from "yaml";
import { patchOf } from "./patch.ts";
import { byId, type Id, isObject, type Json, stepsOf, stringify } from "./tree.ts";

/** What stands between two members: before the comma, after it on that line, and before the next. */
interface Gap {
  tail: string;
  remark: string;
  lead: string;
  hasComma: boolean;
}

function gapOf(text: string): Gap {
  let comma = text.indexOf(",");
  if (text.includes("/")) {
    const scanner = createScanner(text, true);
    comma = scanner.scan() && text[scanner.getTokenOffset()] === ","
      ? scanner.getTokenOffset()
      : -1;
  }
  const rest = text.slice(comma + 1);
  const [remark] = /^(?:[ \t]*\/\*[^]*?\*\/)*(?:[ \t]*\/\/.*)?(?=\n)/.exec(rest) ?? [""];
  return {
    tail: text.slice(0, Math.max(0, comma)),
    remark,
    lead: rest.slice(remark.length),
    hasComma: comma >= 0,
  };
}

/** The members of an object by key, or the items of an array by id, or by place if it keeps its length. */
function membersOf(value: Json, other: Json): Map<Id, Json> | undefined {
  if (isObject(value)) return isObject(other) ? new Map(Object.entries(value)) : undefined;
  if (!Array.isArray(value) || !Array.isArray(other)) return undefined;
  return (byId(other) && byId(value)) ??
    (value.length === other.length ? new Map(value.entries()) : undefined);
}

class JsonText {
  readonly #indent: string;

  constructor(readonly text: string) {
    this.#indent = /\n([ \t]+)\S/.exec(text)?.[1] ?? (text.trim().includes("\n") ? "  " : "");
  }

  /** @param margin starts a new line at this node's depth; missing where its neighbours share a line. */
  rewritten(node: Node, was: Json, is: Json, margin: string | undefined): string {
    const { text } = this;
    const start = node.offset;
    const end = node.offset + node.length;
    const children = node.children ?? [];
    if (was === is) return text.slice(start, end);
    const before = membersOf(was, is);
    const after = membersOf(is, was);
    if (!before || !after) {
      return this.#fresh(is, text.slice(start, end).includes("\n") ? margin : undefined);
    }
    if (children.length === 0) return this.#fresh(is, margin);

    const edges = [
      start + 1,
      ...children.flatMap(({ offset, length }) => [offset, offset + length]),
      end - 1,
    ];
    const gaps = Array.from(
      { length: children.length + 1 },
      (_, i) => gapOf(text.slice(edges[2 * i], edges[2 * i + 1])),
    );
    const keys: Id[] = isObject(was)
      ? children.map((property) => property.children![0].value)
      : [...before.keys()];
    const places = new Map(keys.map((key, index) => [key, index]));
    const inner = /\n[ \t]*$/.exec(gaps[0].lead)?.[0];
    const usualLead = inner ??
      (children.length > 1 ? /[ \t]*$/.exec(gaps[1].lead)![0] : gaps[0].lead.replace(/\S[^]*/, ""));
    const order = isObject(is)
      ? keys.filter((key) => after.has(key)).concat(
        [...after.keys()].filter((key) => !places.has(key)),
      )
      : [...after.keys()];
    const last = gaps.at(-1)!;

    const members = order.map((key, rank) => {
      const index = places.get(key);
      const value = after.get(key)!;
      const comma = rank < order.length - 1 || last.hasComma ? "," : "";
      const plainLead = rank === 0 && !inner ? gaps[0].lead.replace(/\S[^]*/, "") : usualLead;
      if (index === undefined) {
        const isSpread = children.some(({ offset, length }, i) =>
          i < 8 && text.slice(offset, offset + length).includes("\n")
        );
        const name = isObject(is) ? `${JSON.stringify(key)}:${this.#indent && " "}` : "";
        return plainLead + name + this.#fresh(value, isSpread ? inner : undefined) + comma;
      }
      const child = children[index];
      const own = isObject(is) ? child.children![1] : child;
      const { lead } = gaps[index];
      const { tail, remark } = gaps[index + 1];
      return (/[\n/]/.test(lead) ? lead : plainLead) + text.slice(child.offset, own.offset) +
        this.rewritten(own, before.get(key)!, value, inner) + tail + comma + remark +
        (remark && !inner ? "\n" : "");
    });
    const close = order.length || /\//.test(gaps[0].remark + last.lead) ? last.lead : "";
    return text[start] + gaps[0].remark + members.join("") + close + text[end - 1];
  }

  #fresh(value: Json, margin: string | undefined): string {
    if (margin !== undefined || !this.#indent) return stringify(value, this.#indent, margin);
    return stringify(value, "\t", "\n").replace(/\[\n\t*/g, "[").replace(/\n\t*\]/g, "]").replace(
      /\n\t*/g,
      " ",
    );
  }
}

/** `is` must share with `was`, as the very same objects, all that is unchanged. */
export function rewriteJson(text: string, was: Json, is: Json): string {
  const root = parseTree(text, [], { allowTrailingComma: true })!;
  const middle = new JsonText(text).rewritten(root, was, is, "\n");
  return text.slice(0, root.offset) + middle + text.slice(root.offset + root.length);
}

/** Edits YAML's own tree, which keeps the comments. Gives nothing where an alias is in the way. */
export function rewriteYaml(text: string, was: Json, is: Json): string | undefined {
  const document = parseDocument(text, { merge: true, intAsBigInt: true });
  const locate = (pointer: string): [holder: unknown, key: unknown] => {
    const steps = stepsOf(pointer);
    const keyIn = (node: unknown, step: string): unknown =>
      isSeq(node)
        ? Number(step)
        : isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && `${key.value}` === step)?.key ?? step
        : undefined;
    const holder = steps.slice(0, -1).reduce<unknown>(
      (node, step) => isSeq(node) || isMap(node) ? node.get(keyIn(node, step), true) : undefined,
      document.contents,
    );
    return [holder, keyIn(holder, steps.at(-1)!)];
  };
  for (const operation of patchOf(was, is)) {
    const [holder, key] = locate(operation.path);
    if (!isSeq(holder) && !isMap(holder)) return undefined;
    if (operation.op === "remove") holder.delete(key);
    else if (operation.op === "move") {
      holder.items.splice(
        Number(key),
        0,
        holder.items.splice(Number(locate(operation.from)[1]), 1)[0] as never,
      );
    } else {
      const old = holder.get(key, true);
      const fresh = document.createNode(operation.value, { aliasDuplicateObjects: false });
      if (operation.op === "add" && isSeq(holder)) holder.items.splice(Number(key), 0, fresh);
      else holder.set(key, isScalar(old) ? Object.assign(fresh, { comment: old.comment }) : fresh);
    }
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
