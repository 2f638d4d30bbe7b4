import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { SchemaObject } from "ajv";
import { readDocument } from "../files/document.ts";
import { InputError } from "../files/input_error.ts";
import { isFolder } from "../files/paths.ts";
import { validateTyped } from "../files/validate.ts";
import { debounce } from "./debounce.ts";
import { filteredAnalog } from "./filtered_analog.ts";
import { groove } from "./groove.ts";
import type { Fields, GoldenKind, Parted } from "./kind.ts";
import { kvcomm } from "./kvcomm.ts";
import { looper } from "./looper.ts";
import { pid } from "./pid.ts";
import { slipDecode, slipEncode } from "./slip_crc.ts";
import { defaults, merge } from "./template.ts";

/** The kinds of golden file by the name in their `kind`, each with its lists of cases. */
const KINDS: Record<string, Record<string, GoldenKind>> = {
  debounce: { cases: debounce },
  "filtered-analog": { cases: filteredAnalog },
  "slip-crc": { encode: slipEncode, decode: slipDecode },
  kvcomm: { cases: kvcomm },
  groove: { cases: groove },
  merge: { cases: merge },
  defaults: { cases: defaults },
  looper: { cases: looper },
  pid: { cases: pid },
};

/** What a subject is asked. It never holds the answer. */
export interface Question {
  kind: string;
  version: 1;
  /** In a kind with several lists of cases, the list that this one is from. */
  operation?: string;
  name: string;
  input: Fields;
}

/** One case of a golden file. */
export interface GoldenCase {
  file: string;
  /** Its place in the file, from 1: names may repeat. */
  number: number;
  /** Its list, and its index there. */
  list: string;
  index: number;
  question: Question;
  expected: Fields;
  kind: GoldenKind;
}

/** Options for {@link loadGolden}. */
export interface LoadOptions {
  /** A case may have only its inputs so far. */
  mayLackOutputs?: boolean;
}

const schemaFor = (options: LoadOptions): SchemaObject => ({
  type: "object",
  description:
    'A golden file is an object with "kind", "version" and "cases": see docs/conform.md.',
  properties: {
    kind: { enum: Object.keys(KINDS) },
    version: { const: 1, description: "This linecheck reads golden files of version 1." },
  },
  required: ["kind", "version"],
  allOf: Object.entries(KINDS).map(([kind, lists]) => ({
    if: { properties: { kind: { const: kind } }, required: ["kind"] },
    then: {
      properties: Object.fromEntries(
        Object.entries(lists).map(([list, cases]) => [list, listSchema(cases, options)]),
      ),
      anyOf: Object.keys(lists).map((list) => ({ required: [list] })),
    },
  })),
});

const SCHEMA = schemaFor({});
const UNFINISHED_SCHEMA = schemaFor({ mayLackOutputs: true });

function listSchema(
  { inputs, options, outputs, isDerived }: GoldenKind,
  { mayLackOutputs }: LoadOptions,
): SchemaObject {
  const how = {
    type: "string",
    minLength: 1,
    description: "Say how the expected values were found.",
  };
  const needed = {
    name: { type: "string" },
    ...inputs,
    ...(!mayLackOutputs && { ...outputs, ...(isDerived && { how }) }),
  };
  const items = {
    type: "object",
    properties: { ...needed, ...options },
    required: Object.keys(needed),
  };
  return { type: "array", minItems: 1, items, description: "List at least one case." };
}

/** The fields that have a schema, in the order of the schemas. */
function pick(fields: Fields, schemas: Record<string, SchemaObject>): Fields {
  const names = Object.keys(schemas).filter((name) => name in fields);
  return Object.fromEntries(names.map((name) => [name, fields[name]]));
}

function partCase(fields: Fields, kind: GoldenKind): Parted {
  const picked = {
    input: pick(fields, { ...kind.inputs, ...kind.options }),
    expected: pick(fields, kind.outputs),
  };
  return kind.part?.(picked) ?? picked;
}

function loadFile(file: string, { mayLackOutputs }: LoadOptions): GoldenCase[] {
  const document = readDocument(file, "golden file");
  const written = validateTyped<{ kind: string } & Record<string, Fields[]>>(
    document,
    mayLackOutputs ? UNFINISHED_SCHEMA : SCHEMA,
  );

  const cases: GoldenCase[] = [];
  for (const [list, kind] of Object.entries(KINDS[written.kind])) {
    for (const [index, fields] of (written[list] ?? []).entries()) {
      const number = cases.length + 1;
      const wrong = kind.contradiction?.(fields);
      if (wrong) {
        throw new InputError({
          ...document.placeOf([list, index]),
          cause: `case ${number} cannot be run: ${wrong}`,
          mend: "Correct or remove it.",
        });
      }

      const { input, expected } = partCase(fields, kind);
      const question: Question = {
        kind: written.kind,
        version: 1,
        ...(list !== "cases" && { operation: list }),
        name: String(fields.name),
        input,
      };
      cases.push({ file, number, list, index, question, expected, kind });
    }
  }
  return cases;
}

/** The .json files of a folder; or if it has none, those of the folders in it. */
function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true });
  entries.sort((a, b) => a.name < b.name ? -1 : 1);

  const files = entries.filter(({ name }) => /\.jsonc?$/i.test(name));
  if (files.length) return files.map(({ name }) => join(folder, name));

  const folders = entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith("."));
  return folders.flatMap(({ name }) => filesIn(join(folder, name)));
}

/**
 * Reads a golden file, or every .json file of a folder.
 *
 * @throws {InputError}
 */
export function loadGolden(path: string, options: LoadOptions = {}): GoldenCase[] {
  const files = isFolder(path) ? filesIn(path) : [path];
  if (files.length) return files.flatMap((file) => loadFile(file, options));
  throw new InputError({
    file: path,
    cause: "this folder has no .json file",
    mend: "Name the golden files.",
  });
}
