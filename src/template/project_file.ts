import { Buffer } from "node:buffer";
import { extname } from "node:path";
import { type Document, documentOf } from "../files/document.ts";
import { InputError } from "../files/input_error.ts";
import { decodeText, encodingOf, readBytes } from "../files/read_file.ts";
import { rewriteJson } from "./rewrite.ts";
import { freshYaml, rewriteYaml } from "./rewrite_yaml.ts";
import { isEqual, isObject, type Json, type JsonObject, stringify } from "./tree.ts";

/** A document with all that it takes to write it back as it was saved. */
export interface ProjectFile extends Document {
  path: string;
  value: JsonObject;
  bytes: Uint8Array;
}

/** Far deeper than any set-up, and shallow enough for the stack. */
const MAX_DEPTH = 200;

function flawIn(value: unknown, depth = 0): string | undefined {
  if (depth > MAX_DEPTH) return `is nested more than ${MAX_DEPTH} deep`;
  if (typeof value !== "object" || value === null) return undefined;
  if (!Array.isArray(value) && Object.prototype.toString.call(value) !== "[object Object]") {
    return "holds a YAML date, set or binary, which cannot be merged";
  }
  for (const each of Object.values(value)) {
    const flaw = flawIn(each, depth + 1);
    if (flaw) return flaw;
  }
  return undefined;
}

function parse(bytes: Uint8Array, path: string, what: string): ProjectFile {
  if (String.fromCharCode(...bytes.subarray(0, 4)) === "PK\x03\x04") {
    throw new InputError({
      file: path,
      cause: `the ${what} is a ZIP file`,
      mend: "Merges are of JSON or YAML files.",
    });
  }

  const document = documentOf(bytes, path, what, { isExact: true });
  const flaw = isObject(document.value) ? flawIn(document.value) : "is not an object";
  if (!flaw) return { ...document, value: document.value as JsonObject, path, bytes };
  throw new InputError({
    ...document.placeOf([]),
    cause: `the ${what} ${flaw}`,
    mend:
      'It should be an object of plain values, such as { "widgets": [ … ] }: see docs/templates.md.',
  });
}

/** @throws {InputError} */
export function readProject(path: string, what: string): ProjectFile {
  return parse(readBytes(path, what), path, what);
}

/** Text in the encoding of a file, with its byte-order mark and its line ends. */
function encodeLike(text: string, like: Uint8Array): Uint8Array {
  const encoding = encodingOf(like);
  const original = new TextDecoder(encoding, { ignoreBOM: true }).decode(like);
  const byteOrderMark = original.startsWith("\ufeff") ? "\ufeff" : "";
  const lineEnd = /\r\n?|\n/.exec(original)?.[0] ?? "\n";

  const whole = byteOrderMark + text.replaceAll("\n", lineEnd);
  const bytes = Buffer.from(whole, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

function freshText(value: Json, isJson: boolean): string {
  return isJson ? `${stringify(value, "  ")}\n` : freshYaml(value);
}

/** A new file's bytes: YAML if its name says so, and otherwise JSON. */
export function freshBytes(value: Json, path: string): Uint8Array {
  const isYaml = /^\.ya?ml$/i.test(extname(path));
  return Buffer.from(freshText(value, !isYaml));
}

function readsBackAs(value: JsonObject, bytes: Uint8Array, path: string): boolean {
  try {
    return isEqual(parse(bytes, path, "project").value, value);
  } catch {
    return false;
  }
}

/**
 * The bytes of a file with a new value. They are read back before they are handed over.
 *
 * @param warn is told if the file's comments and layout could not be kept.
 */
export function bytesWith(
  file: ProjectFile,
  value: JsonObject,
  warn: (text: string) => void,
): Uint8Array {
  if (value === file.value) return file.bytes;

  const text = decodeText(file.bytes, file.path, true);
  const rewrite = file.isJson ? rewriteJson : rewriteYaml;
  const edited = rewrite(text, file.value, value);
  const kept = edited === undefined ? undefined : encodeLike(edited, file.bytes);
  if (kept && readsBackAs(value, kept, file.path)) return kept;

  const fresh = encodeLike(freshText(value, file.isJson), file.bytes);
  if (!readsBackAs(value, fresh, file.path)) {
    throw new InputError({
      file: file.path,
      cause: "the result holds a value that this file's format cannot",
      mend: "Look for an infinite number.",
    });
  }

  const aliases = file.isJson ? "" : " and with its aliases spelt out";
  warn(`it is written afresh, without its comments${aliases}`);
  return fresh;
}
