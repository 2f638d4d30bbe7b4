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
  const unaccented = words.normalize("NFKD").replace(/\p{M}/gu, "");
  const hyphenated = unaccented
    .replace(/([a-z])([A-Z])/g, "$1-$2")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, "-")
    .replace(/^-|-$/g, "");
  return hyphenated.slice(0, 60) || "control";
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

/** A text, wrapped, with a prefix on each line. */
function commentLines(prefix: string, text = ""): string[] {
  const lines = plainText(text).match(/\S.{0,90}(?=\s|$)|\S+/g) ?? [];
  return lines.map((line) => `${prefix} ${line}`);
}

function rigEntries({ rigs }: Draft): DraftControl[] {
  return Object.entries(rigs).map(([id, entry]) => ({ id, entry }));
}

function inlineYaml(value: unknown): string {
  return stringify(value, { collectionStyle: "flow", lineWidth: 0, blockQuote: false }).trim();
}

function yamlSection(key: string, entries: DraftControl[]): string[] {
  if (!entries.length) return [`${key}: {}`];

  const lines = entries.flatMap(({ id, entry, comment }) => [
    ...commentLines("  #", comment),
    `  ${inlineYaml(id)}: ${inlineYaml(entry)}`,
  ]);
  return [`${key}:`, ...lines];
}

function yamlLines(draft: Draft): string[] {
  return [
    ...draft.notes.flatMap((note) => commentLines("#", note)),
    "version: 1",
    `name: ${inlineYaml(plainText(draft.name))}`,
    ...yamlSection("rigs", rigEntries(draft)),
    ...yamlSection("controls", draft.controls),
  ];
}

function inlineJson(value: unknown): string {
  return JSON.stringify(value, null, 1).replace(/\n */g, " ");
}

function jsonMembers(entries: DraftControl[]): string[] {
  return entries.flatMap(({ id, entry, comment }, index) => {
    const comma = index + 1 < entries.length ? "," : "";
    const member = `    ${inlineJson(id)}: ${inlineJson(entry)}${comma}`;
    return [...commentLines("    //", comment), member];
  });
}

function jsonLines(draft: Draft): string[] {
  return [
    ...draft.notes.flatMap((note) => commentLines("//", note)),
    "{",
    '  "version": 1,',
    `  "name": ${inlineJson(plainText(draft.name))},`,
    '  "rigs": {',
    ...jsonMembers(rigEntries(draft)),
    "  },",
    '  "controls": {',
    ...jsonMembers(draft.controls),
    "  }",
    "}",
  ];
}

/** YAML, or JSON with comments. */
export function draftText(draft: Draft, isJson = false): string {
  const lines = isJson ? jsonLines(draft) : yamlLines(draft);
  return `${lines.join("\n")}\n`;
}
