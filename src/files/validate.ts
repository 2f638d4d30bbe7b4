import { Ajv, type ErrorObject, type SchemaObject } from "ajv";
import type { Document, Path } from "./document.ts";
import { InputError, type Place, type Problem } from "./input_error.ts";
import { respell } from "./respell.ts";
import { suggest } from "./suggest.ts";

/** More problems than this are usually one mistake seen many times. */
const MAX_PROBLEMS = 8;
const MAX_ROUNDS = 16;

const ajv = new Ajv({
  allErrors: true,
  verbose: true,
  strict: false,
  meta: false,
  validateSchema: false,
  code: { optimize: false },
});

/** A value, with the places of its parts if it came from a file. */
export type Source = Pick<Document, "value"> & { placeOf(path: Path): Partial<Place> };

function pathOf(error: ErrorObject, root: unknown): Path {
  let value = root;
  return error.instancePath.split("/").slice(1).map((part) => {
    const key = part.replaceAll("~1", "/").replaceAll("~0", "~");
    const step = Array.isArray(value) ? Number(key) : key;
    value = (value as Record<string, unknown>)[key];
    return step;
  });
}

function show(value: unknown): string {
  const text = typeof value === "number"
    ? String(value)
    : JSON.stringify(value, (_, each) => typeof each === "bigint" ? Number(each) : each) ??
      "nothing";
  return text.length > 40 ? `${text.slice(0, 40)}…` : text;
}

const choicesIn = (values: unknown[]): string[] =>
  values.filter((value) => value !== null).map(String);

function explain(error: ErrorObject, document: Source): Problem {
  const path = pathOf(error, document.value);
  const name = path.join(".") || "the top level";
  const schema = error.parentSchema ?? {};
  const at = (path: Path, cause: string, mend: string): Problem => ({
    ...document.placeOf(path),
    cause,
    mend,
  });
  const advice = schema.description ?? "Correct the value.";

  switch (error.keyword) {
    case "additionalProperties": {
      const key: string = error.params.additionalProperty;
      const known = Object.keys(schema.properties ?? {}).filter((name) => name !== "$schema");
      return at([...path, key], `${name} has no setting "${key}"`, suggest(key, known));
    }
    case "required": {
      const key: string = error.params.missingProperty;
      const wanted = schema.properties?.[key] ?? {};
      const hint = wanted.description ?? (wanted.enum ? suggest("", choicesIn(wanted.enum)) : "");
      return at(path, `${name} needs "${key}"`, `Add it. ${hint}`.trim());
    }
    case "enum": {
      const allowed = choicesIn(error.params.allowedValues);
      const choices = allowed.length === 1 ? advice : suggest(String(error.data), allowed);
      return at(path, `${name} cannot be ${show(error.data)}`, choices);
    }
    case "oneOf":
      return at(path, `${name} must name exactly one message`, advice);
    case "const":
    case "pattern":
      return at(path, `${name} cannot be ${show(error.data)}`, advice);
    default:
      return at(path, `${name} is ${show(error.data)}, but ${error.message}`, advice);
  }
}

/** Of the errors at one value, those worth telling: a misspelt key is not also reported as a missing one. */
function causesAmong(errors: ErrorObject[]): ErrorObject[] {
  const unknown = errors.filter(({ keyword }) => keyword === "additionalProperties");
  if (unknown.length) return unknown.slice(0, MAX_PROBLEMS);

  return [errors.find(({ keyword }) => keyword === "type") ?? errors[0]];
}

/**
 * Holds a document against a JSON Schema, whose descriptions serve as the mends.
 *
 * @throws {InputError} listing what is wrong and where.
 */
export function validate<T>(document: Source, schema: SchemaObject): T {
  const isValid = ajv.compile<T>(schema);
  if (isValid(document.value)) return document.value;

  // `if` only repeats its branch's error, and `oneOf` speaks for its own branches.
  const errors = isValid.errors!
    .filter(({ keyword, schemaPath }) => keyword !== "if" && !schemaPath.includes("/oneOf/"));
  const values = [...new Set(errors.map(({ instancePath }) => instancePath))];

  const problems = values.slice(0, MAX_PROBLEMS)
    .flatMap((value) => causesAmong(errors.filter(({ instancePath }) => instancePath === value)))
    .map((error) => explain(error, document));
  throw new InputError(...problems.sort((a, b) => a.line! - b.line!).slice(0, MAX_PROBLEMS));
}

/** The same for a file that a person types, which is first put right where it is only spelt another way. */
export function validateTyped<T>(document: Source, schema: SchemaObject): T {
  const isValid = ajv.compile<T>(schema);

  // A round can uncover more: what is within a key is looked at only once the key is known.
  for (let round = 0; round < MAX_ROUNDS && !isValid(document.value); round++) {
    const errors = isValid.errors!.map((error) => [error, pathOf(error, document.value)] as const);
    const corrected = errors.filter(([error, path]) => respell(error, path, document.value));
    if (!corrected.length) break;
  }
  return validate(document, schema);
}
