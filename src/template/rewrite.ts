// Changes JSON text only where its value changes, so that comments, layout and the spelling of
// numbers survive a refresh.

import { createScanner, type Node, parseTree } from "jsonc-parser";
import { byId, type Id, isObject, type Json, stringify } from "./tree.ts";

/** Whether a new member is spread over lines is judged by this many of the first old ones. */
const SAMPLED_MEMBERS = 8;

/** What stands between two members: before the comma, after it on that line, and before the next. */
interface Gap {
  tail: string;
  remark: string;
  lead: string;
  hasComma: boolean;
}

/** How the members of an object or an array are set out. */
interface Layout {
  /** Before each member, and after the last. */
  gaps: Gap[];
  /** What starts a member's line; missing where they share one. */
  margin?: string;
  /** What goes before the first member, and before the others, where one has no lead to keep. */
  firstLead: string;
  laterLead: string;
}

/** The place of the comma in a gap, or -1. One in a comment does not count. */
function commaIn(text: string): number {
  if (!text.includes("/")) return text.indexOf(",");

  const scanner = createScanner(text, true);
  return scanner.scan() && text[scanner.getTokenOffset()] === "," ? scanner.getTokenOffset() : -1;
}

function gapOf(text: string): Gap {
  const comma = commaIn(text);
  const rest = text.slice(comma + 1);
  const [remark] = /^(?:[ \t]*\/\*[^]*?\*\/)*(?:[ \t]*\/\/.*)?(?=\n)/.exec(rest) ?? [""];
  return {
    tail: text.slice(0, Math.max(0, comma)),
    remark,
    lead: rest.slice(remark.length),
    hasComma: comma >= 0,
  };
}

function layoutOf(node: Node, text: string): Layout {
  const children = node.children!;
  const edges = [
    node.offset + 1,
    ...children.flatMap(({ offset, length }) => [offset, offset + length]),
    node.offset + node.length - 1,
  ];
  const gaps = Array.from(
    { length: children.length + 1 },
    (_, i) => gapOf(text.slice(edges[2 * i], edges[2 * i + 1])),
  );

  const margin = /\n[ \t]*$/.exec(gaps[0].lead)?.[0];
  if (margin) return { gaps, margin, firstLead: margin, laterLead: margin };

  const firstLead = gaps[0].lead.replace(/\S[^]*/, "");
  const laterLead = children.length > 1 ? /[ \t]*$/.exec(gaps[1].lead)![0] : firstLead;
  return { gaps, firstLead, laterLead };
}

/** The members of an object by key, or the items of an array by id, or by place if it keeps its length. */
function membersOf(value: Json, other: Json): Map<Id, Json> | undefined {
  if (isObject(value)) return isObject(other) ? new Map(Object.entries(value)) : undefined;
  if (!Array.isArray(value) || !Array.isArray(other)) return undefined;

  const items = byId(other) && byId(value);
  if (items) return items;
  return value.length === other.length ? new Map(value.entries()) : undefined;
}

/** An object's keys stay in the order in which they are written, and new ones go last. */
function keyOrder(written: Id[], after: Map<Id, Json>): Id[] {
  const old = new Set(written);
  const added = [...after.keys()].filter((key) => !old.has(key));
  return written.filter((key) => after.has(key)).concat(added);
}

class JsonText {
  readonly #indent: string;

  constructor(readonly text: string) {
    this.#indent = /\n([ \t]+)\S/.exec(text)?.[1] ?? (text.trim().includes("\n") ? "  " : "");
  }

  /** @param margin starts a new line at this node's depth; missing where its neighbours share a line. */
  rewritten(node: Node, was: Json, is: Json, margin: string | undefined): string {
    if (was === is) return this.#textOf(node);

    const before = membersOf(was, is);
    const after = membersOf(is, was);
    if (!before || !after) return this.#fresh(is, this.#isMultiline(node) ? margin : undefined);
    if (!node.children?.length) return this.#fresh(is, margin);
    return this.#collection(node, before, after);
  }

  #collection(node: Node, before: Map<Id, Json>, after: Map<Id, Json>): string {
    const children = node.children!;
    const hasKeys = node.type === "object";
    const keys: Id[] = hasKeys
      ? children.map((each) => each.children![0].value)
      : [...before.keys()];
    const places = new Map(keys.map((key, index) => [key, index]));
    const order = hasKeys ? keyOrder(keys, after) : [...after.keys()];

    const { gaps, margin, firstLead, laterLead } = layoutOf(node, this.text);
    const first = gaps[0];
    const last = gaps.at(-1)!;

    const members = order.map((key, rank) => {
      const index = places.get(key);
      const value = after.get(key)!;
      const comma = rank < order.length - 1 || last.hasComma ? "," : "";
      const plainLead = rank === 0 ? firstLead : laterLead;
      if (index === undefined) return plainLead + this.#newMember(node, key, value, margin) + comma;

      const { lead } = gaps[index];
      const { tail, remark } = gaps[index + 1];
      const opening = /[\n/]/.test(lead) ? lead : plainLead;
      const member = this.#oldMember(children[index], before.get(key)!, value, margin);
      return opening + member + tail + comma + remark + (remark && !margin ? "\n" : "");
    });

    const [open, close] = hasKeys ? "{}" : "[]";
    const keepsLastLead = order.length > 0 || (first.remark + last.lead).includes("/");
    return open + first.remark + members.join("") + (keepsLastLead ? last.lead : "") + close;
  }

  #oldMember(member: Node, was: Json, is: Json, margin: string | undefined): string {
    const value = member.type === "property" ? member.children![1] : member;
    return this.text.slice(member.offset, value.offset) + this.rewritten(value, was, is, margin);
  }

  #newMember(parent: Node, key: Id, value: Json, margin: string | undefined): string {
    const neighbours = parent.children!.slice(0, SAMPLED_MEMBERS);
    const isSpread = neighbours.some((each) => this.#isMultiline(each));

    const name = parent.type === "object" ? `${JSON.stringify(key)}:${this.#indent && " "}` : "";
    return name + this.#fresh(value, isSpread ? margin : undefined);
  }

  #fresh(value: Json, margin: string | undefined): string {
    if (margin !== undefined || !this.#indent) return stringify(value, this.#indent, margin);

    // On one line, but spaced as in a text that is indented.
    return stringify(value, "\t", "\n")
      .replace(/\[\n\t*/g, "[")
      .replace(/\n\t*\]/g, "]")
      .replace(/\n\t*/g, " ");
  }

  #textOf({ offset, length }: Node): string {
    return this.text.slice(offset, offset + length);
  }

  #isMultiline(node: Node): boolean {
    return this.#textOf(node).includes("\n");
  }
}

/** `is` must share with `was`, as the very same objects, all that is unchanged. */
export function rewriteJson(text: string, was: Json, is: Json): string {
  const root = parseTree(text, [], { allowTrailingComma: true })!;
  const middle = new JsonText(text).rewritten(root, was, is, "\n");
  return text.slice(0, root.offset) + middle + text.slice(root.offset + root.length);
}
