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
  return name && name.length > LONGEST_NAME
    ? `${name.slice(0, LONGEST_NAME - 1)}…`
    : name || undefined;
}

function colorOf({ contents }: LoopyObject): string | undefined {
  const parts = itemsOf(contents.color).slice(0, 3).map((part) =>
    Math.round(255 * Math.max(0, Math.min(1, Number(part) || 0)))
  );
  return parts.length === 3 ? describeColor(parts[0] << 16 | parts[1] << 8 | parts[2]) : undefined;
}

export function labelsOf(
  objects: Map<number, LoopyObject>,
  root: LoopyObject,
): Map<number, Labels> {
  const all = new Map<number, Labels>();
  const nameless = new Set<number>();
  for (const object of objects.values()) {
    const { id, type } = object;
    const noun = Object.hasOwn(NOUNS, type)
      ? NOUNS[type]
      : type.replace(/(?<=.)Widget$/, "").replace(/(?<=[a-z])(?=[A-Z])/g, " ");
    if (!ownName(object)) nameless.add(id);
    all.set(id, {
      role: ROLES.find(([pattern]) => pattern.test(type))?.[1] ?? "other",
      name: ownName(object) ?? noun,
      color: colorOf(object),
    });
  }
  const christen = (id: number | undefined, name: string | undefined): void => {
    if (id !== undefined && name && nameless.delete(id)) all.get(id)!.name = name;
  };
  referencesIn(root.contents.scenes).forEach(({ id }, index) => christen(id, `Page ${index + 1}`));
  referencesIn(root.contents.groups).forEach(({ id }, index) =>
    christen(id, `Colour ${index + 1}`)
  );
  for (const object of objects.values()) {
    const { id, type, contents } = object;
    // Clips often have no title, but a text that is anchored to them.
    if (type === "TextWidget") christen(referenceIn(contents.anchor)?.id, ownName(object));
    if (type !== "Scene" && type !== "Group") continue;
    for (const each of referencesIn([contents.tracks ?? null, contents.widgets ?? null])) {
      const labels = all.get(each.id);
      if (labels) {
        Object.assign(
          labels,
          type === "Scene" ? { page: id } : { group: id, color: all.get(id)!.color },
        );
      }
    }
  }
  return all;
}
