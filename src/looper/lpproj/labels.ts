// What a person would call each object, and where they would look for it.

import { describeColor } from "../../maths/color.ts";
import type { LoopyObject } from "./database.ts";
import { itemsOf, referenceIn, referencesIn, textIn } from "./values.ts";

export type Role = "clip" | "widget" | "page" | "channel" | "effect" | "other";

export interface Labels {
  role: Role;
  name: string;
  /** The ids of its page and of its colour group. */
  page?: number;
  group?: number;
  color?: string;
}

const ROLES: [RegExp, Role][] = [
  [/^Track$/, "clip"],
  [/Widget$/, "widget"],
  [/^Scene$/, "page"],
  [/^(Group|AudioBus|AudioBusSend)$|(Source|Destination|Channel)$/, "channel"],
  [/Effect$/, "effect"],
];
const NOUNS: Record<string, string> = { Track: "Clip", Scene: "Page", Group: "Colour" };
const LONGEST_NAME = 60;

function ownName({ contents }: LoopyObject): string | undefined {
  const name = (textIn(contents, "title") || textIn(contents, "name"))?.replace(/\s+/g, " ").trim();
  if (!name) return undefined;
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name;
}

function colorOf({ contents }: LoopyObject): string | undefined {
  const parts = itemsOf(contents.color).slice(0, 3).map((part) =>
    Math.round(255 * Math.max(0, Math.min(1, Number(part) || 0)))
  );
  return parts.length === 3 ? describeColor(parts[0] << 16 | parts[1] << 8 | parts[2]) : undefined;
}

function nounFor(type: string): string {
  if (Object.hasOwn(NOUNS, type)) return NOUNS[type];
  return type.replace(/(?<=.)Widget$/, "").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
}

/** Names for objects that have none of their own, by id. The first that is found counts. */
function fallbackNames(objects: Map<number, LoopyObject>, root: LoopyObject): Map<number, string> {
  const names = new Map<number, string>();
  const offer = (id: number | undefined, name: string | undefined): void => {
    if (id !== undefined && name && !names.has(id)) names.set(id, name);
  };

  referencesIn(root.contents.scenes).forEach(({ id }, index) => offer(id, `Page ${index + 1}`));
  referencesIn(root.contents.groups).forEach(({ id }, index) => offer(id, `Colour ${index + 1}`));

  // Clips often have no title, but a text that is anchored to them.
  for (const text of objects.values()) {
    if (text.type === "TextWidget") offer(referenceIn(text.contents.anchor)?.id, ownName(text));
  }
  return names;
}

/** Tells the clips and widgets of a page or a colour group where they belong. */
function labelMembers({ id, type, contents }: LoopyObject, all: Map<number, Labels>): void {
  for (const member of referencesIn([contents.tracks ?? null, contents.widgets ?? null])) {
    const labels = all.get(member.id);
    if (!labels) continue;

    if (type === "Scene") {
      labels.page = id;
    } else {
      labels.group = id;
      labels.color = all.get(id)!.color;
    }
  }
}

export function labelsOf(
  objects: Map<number, LoopyObject>,
  root: LoopyObject,
): Map<number, Labels> {
  const fallbacks = fallbackNames(objects, root);

  const all = new Map<number, Labels>();
  for (const object of objects.values()) {
    const { id, type } = object;
    all.set(id, {
      role: ROLES.find(([pattern]) => pattern.test(type))?.[1] ?? "other",
      name: ownName(object) ?? fallbacks.get(id) ?? nounFor(type),
      color: colorOf(object),
    });
  }

  for (const object of objects.values()) {
    if (object.type === "Scene" || object.type === "Group") labelMembers(object, all);
  }
  return all;
}
