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
import type { Fields, GoldenKind } from "./kind.ts";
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

const [SCHEMA, UNFINISHED_SCHEMA] = [{}, { mayLackOutputs: true }].map(schemaFor);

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

function loadFile(file: string, { mayLackOutputs }: LoadOptions): GoldenCase[] {
  const document = readDocument(file, "golden file");
  const written = validateTyped<{ kind: string } & Record<string, Fields[]>>(
    document,
    mayLackOutputs ? UNFINISHED_SCHEMA : SCHEMA,
  );
  const { kind } = written;
  let number = 0;
  return Object.entries(KINDS[kind]).flatMap(([list, cases]) =>
    (written[list] ?? []).map((fields, index) => {
      number++;
      const pick = (names: Fields): Fields =>
        Object.fromEntries(
          Object.keys(names).filter((name) => name in fields).map((name) => [name, fields[name]]),
        );
      const wrong = cases.contradiction?.(fields);
      if (wrong) {
        throw new InputError({
          ...document.placeOf([list, index]),
          cause: `case ${number} cannot be run: ${wrong}`,
          mend: "Correct or remove it.",
        });
      }
      const picked = {
        input: pick({ ...cases.inputs, ...cases.options }),
        expected: pick(cases.outputs),
      };
      const { input, expected } = cases.part?.(picked) ?? picked;
      const operation = list === "cases" ? {} : { operation: list };
      const question: Question = {
        kind,
        version: 1,
        ...operation,
        name: String(fields.name),
        input,
      };
      return { file, number, list, index, question, expected, kind: cases };
    })
  );
}

/** The .json files of a folder; or if it has none, those of the folders in it. */
function filesIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) =>
    a.name < b.name ? -1 : 1
  );
  const files = entries.filter(({ name }) => /\.jsonc?$/i.test(name)).map(({ name }) =>
    join(folder, name)
  );
  if (files.length) return files;
  return entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith(".")).flatMap((
    { name },
  ) => filesIn(join(folder, name)));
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
