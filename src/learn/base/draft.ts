// A profile that was learned, and its text with comments.

import { stringify } from "yaml";
import { plainText } from "../../files/plain_text.ts";

export interface DraftControl {
  id: string;
  /** As a profile has it. */
  entry: object;
  comment?: string;
}

export interface Draft {
  name: string;
  /** Where it came from, and what to do with it. */
  notes: string[];
  rigs: Record<string, object>;
  controls: DraftControl[];
}

/** A name for a profile's key, from any words. */
export function idFrom(words: string): string {
  return words.normalize("NFKD").replace(/\p{M}/gu, "").replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "").slice(0, 60) || "control";
}

export function withDistinctIds(controls: DraftControl[]): DraftControl[] {
  const taken = new Set<string>();
  return controls.map((control) => {
    let id = control.id;
    for (let copy = 2; taken.has(id); copy++) id = `${control.id}-${copy}`;
    taken.add(id);
    return { ...control, id };
  });
}

export function writtenProfile({ name, rigs, controls }: Draft): object {
  return {
    version: 1,
    name,
    rigs,
    controls: Object.fromEntries(controls.map(({ id, entry }) => [id, entry])),
  };
}

/** YAML, or JSON with comments. */
export function draftText({ name, notes, rigs, controls }: Draft, isJson = false): string {
  const [mark, comma] = isJson ? ["//", ","] : ["#", ""];
  const value = (each: unknown): string =>
    isJson
      ? JSON.stringify(each, null, 1).replace(/\n */g, " ")
      : stringify(each, { collectionStyle: "flow", lineWidth: 0, blockQuote: false }).trim();
  const comment = (text: string, indent: string): string[] =>
    plainText(text).match(/\S.{0,90}(?=\s|$)|\S+/g)?.map((line) => `${indent}${mark} ${line}`) ??
      [];
  const top = isJson ? "  " : "";
  const block = (key: string, entries: DraftControl[]): string[] => [
    `${top}${value(key)}:${isJson ? " {" : entries.length ? "" : " {}"}`,
    ...entries.flatMap((
      { id, entry, comment: text },
      index,
    ) => [
      ...comment(text ?? "", `${top}  `),
      `${top}  ${value(id)}: ${value(entry)}${index + 1 < entries.length ? comma : ""}`,
    ]),
    ...isJson ? [`  }${key === "rigs" ? "," : ""}`] : [],
  ];
  return [
    ...notes.flatMap((note) => comment(note, "")),
    ...isJson ? ["{"] : [],
    `${top}${value("version")}: 1${comma}`,
    `${top}${value("name")}: ${value(plainText(name))}${comma}`,
    ...block("rigs", Object.entries(rigs).map(([id, entry]) => ({ id, entry }))),
    ...block("controls", controls),
    ...isJson ? ["}"] : [],
    "",
  ].join("\n");
}
