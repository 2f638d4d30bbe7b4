import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { SchemaObject } from "ajv";
import { readDocument } from "../input/document.ts";
import { InputError } from "../input/input_error.ts";
import { validate } from "../input/validate.ts";
import { debounce } from "./debounce.ts";
import { filteredAnalog } from "./filtered_analog.ts";
import type { Fields, GoldenKind } from "./kind.ts";

/** The kinds of golden file, by the name in their `kind`. */
export const KINDS: Record<string, GoldenKind> = { debounce, "filtered-analog": filteredAnalog };

/** What a subject is asked. It never holds the answer. */
export interface Question {
  kind: string;
  version: 1;
  name: string;
  input: Fields;
}

/** One case of a golden file. */
export interface GoldenCase {
  file: string;
  /** Its place in the file, from 1: names may repeat. */
  number: number;
  question: Question;
  expected: Fields;
}

const SCHEMA: SchemaObject = {
  type: "object",
  description:
    'A golden file is an object with "kind", "version" and "cases": see docs/conform.md.',
  properties: {
    kind: { enum: Object.keys(KINDS) },
    version: { const: 1, description: "This linecheck reads golden files of version 1." },
  },
  required: ["kind", "version"],
  allOf: Object.entries(KINDS).map(([kind, { inputs, outputs }]) => {
    const properties = { name: { type: "string" }, ...inputs, ...outputs };
    const items = { type: "object", properties, required: Object.keys(properties) };
    return {
      if: { properties: { kind: { const: kind } }, required: ["kind"] },
      then: {
        properties: {
          cases: { type: "array", minItems: 1, items, description: "List at least one case." },
        },
        required: ["cases"],
      },
    };
  }),
};

function loadFile(file: string): GoldenCase[] {
  const document = readDocument(file, "golden file");
  const { kind, cases } = validate<{ kind: string; cases: Fields[] }>(document, SCHEMA);
  const { inputs, outputs, contradiction } = KINDS[kind];
  return cases.map((fields, index) => {
    const pick = (names: Fields): Fields =>
      Object.fromEntries(Object.keys(names).map((name) => [name, fields[name]]));
    const wrong = contradiction?.(fields);
    if (wrong) {
      const place = document.placeOf(["cases", index]);
      throw new InputError({
        ...place,
        cause: `case ${index + 1} cannot be run: ${wrong}`,
        mend: "Correct or remove it.",
      });
    }
    const question: Question = { kind, version: 1, name: String(fields.name), input: pick(inputs) };
    return { file, number: index + 1, question, expected: pick(outputs) };
  });
}

/**
 * Reads a golden file, or every .json file of a folder.
 *
 * @throws {InputError}
 */
export function loadGolden(path: string): GoldenCase[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return loadFile(path);
  const names = readdirSync(path).filter((name) => /\.jsonc?$/i.test(name)).sort();
  if (names.length) return names.flatMap((name) => loadFile(join(path, name)));
  throw new InputError({
    file: path,
    cause: "this folder has no .json file",
    mend: "Name the golden files.",
  });
}
