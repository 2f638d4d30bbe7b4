import { extname } from "node:path";
import {
  findNodeAtLocation,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import { isMap, isNode, isScalar, parseDocument, visit } from "yaml";
import { InputError, type Place } from "./input_error.ts";
import { decodeText, readBytes } from "./read_file.ts";

/** The keys that lead to a value. */
export type Path = readonly (string | number)[];

/** A JSON or YAML file that remembers where everything in it stood. */
export interface Document {
  value: unknown;
  isJson: boolean;
  /** The place of a path's key, or of the nearest thing above it that the file has. */
  placeOf(path: Path): Place;
}

/** Options for {@link documentOf}. */
export interface DocumentOptions {
  /** A whole number beyond 2^53 becomes a bigint, and keeps its digits. */
  isExact?: boolean;
}

const JSON_MENDS: Record<string, [cause: string, mend: string]> = {
  CommaExpected: ["a comma is missing", "Put a comma after the value before this place."],
  ColonExpected: ["a colon is missing", 'Write each entry as "name": value.'],
  CloseBraceExpected: ['a "}" is missing', 'Close every "{".'],
  CloseBracketExpected: ['a "]" is missing', 'Close every "[".'],
  EndOfFileExpected: ["text follows the end", 'Look for one "}" too many before this place.'],
  ValueExpected: ["a value is missing", "Put a value here, or remove the spare comma."],
  PropertyNameExpected: ["a name is missing", "Put the name in double quotes."],
  UnexpectedEndOfString: ["a string is not closed", 'End it with " on the same line.'],
  InvalidEscapeCharacter: ["a backslash starts no escape", "In a path, write / in place of \\."],
  InvalidSymbol: [
    "this is not JSON",
    'Put names and text in straight double quotes (").',
  ],
};

function placeAt(file: string, text: string, offset: number): Place {
  const lines = text.slice(0, offset).split("\n");
  return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
}

/** The second of two equal keys, which JSON would silently let replace the first. */
function repeatedKey(node: Node): Node | undefined {
  const seen = new Set<string>();
  for (const child of node.children ?? []) {
    const key = child.type === "property" ? child.children![0] : undefined;
    if (key && seen.has(key.value)) return key;
    if (key) seen.add(key.value);
    const within = repeatedKey(child);
    if (within) return within;
  }
  return undefined;
}

function valueOf(node: Node, text: string, isExact = false): unknown {
  const { type, value, children = [], offset, length } = node;
  if (type === "array") return children.map((child) => valueOf(child, text, isExact));
  if (type === "object") {
    return Object.fromEntries(
      children.map(({ children }) => [children![0].value, valueOf(children![1], text, isExact)]),
    );
  }
  if (type !== "number" || !isExact || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  const written = text.slice(offset, offset + length);
  return /^-?\d+$/.test(written) ? BigInt(written) : value;
}

/** Numbers in hex become decimal of the same length, so that every place stays where it is. */
function withoutHex(text: string): string {
  return !/0x/i.test(text) ? text : text.replace(
    /"(?:[^"\\\n]|\\.)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)|\b0x[\da-f]{1,8}\b/gi,
    (token) => token[0] === "0" ? String(Number(token)).padEnd(token.length) : token,
  );
}

function parseJson(written: string, file: string, { isExact }: DocumentOptions): Document {
  const text = isExact ? written : withoutHex(written);

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (errors.length || !root) {
    const code = printParseErrorCode(errors[0].error);
    const words = code.replace(/\B[A-Z]/g, " $&").toLowerCase();
    const [cause, mend] = JSON_MENDS[code] ?? [`this is not JSON (${words})`, "Mend the syntax."];
    throw new InputError({ ...placeAt(file, text, errors[0].offset), cause, mend });
  }
  const repeated = repeatedKey(root);
  if (repeated) {
    throw new InputError({
      ...placeAt(file, text, repeated.offset),
      cause: `"${repeated.value}" appears twice`,
      mend: "Rename or remove one of them.",
    });
  }
  return { value: valueOf(root, text, isExact), isJson: true, placeOf: placesIn(text, file) };
}

/** A syntax tree is many times the size of its text, so it is made again only if a place is asked for. */
function placesIn(text: string, file: string): Document["placeOf"] {
  let root: Node | undefined;
  return function placeOf(path): Place {
    root ??= parseTree(text, [], { allowTrailingComma: true })!;
    const node = findNodeAtLocation(root, [...path]);
    if (!node) return placeOf(path.slice(0, -1));
    return placeAt(file, text, (node.parent?.type === "property" ? node.parent : node).offset);
  };
}

function parseYaml(text: string, file: string, { isExact }: DocumentOptions): Document {
  const yaml = parseDocument(text, {
    merge: true,
    prettyErrors: false,
    intAsBigInt: isExact,
    // Otherwise it prints warnings of its own.
    logLevel: "error",
  });
  if (yaml.errors.length) {
    const [{ pos, message, code }] = yaml.errors;
    const mend = code === "DUPLICATE_KEY"
      ? "Rename or remove one of them."
      : "Indent with spaces, line up the entries of a block, and quote text that holds a colon.";
    throw new InputError({ ...placeAt(file, text, pos[0]), cause: `bad YAML: ${message}`, mend });
  }

  const placeOf = (path: Path): Place => {
    if (path.length === 0) return placeAt(file, text, yaml.contents?.range[0] ?? 0);
    const parent = yaml.getIn(path.slice(0, -1), true);
    const node = isMap(parent)
      ? parent.items.find(({ key }) => isScalar(key) && `${key.value}` === `${path.at(-1)}`)?.key
      : yaml.getIn(path, true);
    const offset = isNode(node) ? node.range?.[0] : undefined;
    return offset === undefined ? placeOf(path.slice(0, -1)) : placeAt(file, text, offset);
  };

  if (isExact) {
    visit(yaml, {
      Scalar(_, node): void {
        if (typeof node.value === "bigint" && Number.isSafeInteger(Number(node.value))) {
          node.value = Number(node.value);
        }
      },
    });
  }
  return { value: yaml.toJS(), isJson: false, placeOf };
}

/**
 * Reads JSON (comments and trailing commas allowed) or YAML. The file's ending says which; with
 * any other ending, its first character does.
 *
 * @throws {InputError} with the line and column.
 */
export function readDocument(file: string, what: string, namedAt?: Place): Document {
  const ending = extname(file).toLowerCase();
  if (ending === ".hex" || ending === ".elf" || ending === ".ino") {
    throw new InputError({
      file,
      cause: `this is firmware, not a ${what}`,
      mend: `Name the ${what} here. Firmware is named inside a profile: see docs/profile.md.`,
    });
  }
  return documentOf(readBytes(file, what, namedAt), file, what);
}

/** The same for bytes that have been read. */
export function documentOf(
  bytes: Uint8Array,
  file: string,
  what: string,
  options: DocumentOptions = {},
): Document {
  const ending = extname(file).toLowerCase();
  const text = decodeText(bytes, file, options.isExact);
  if (text.trim() === "") {
    throw new InputError({ file, line: 1, cause: `the ${what} is empty`, mend: "Save it again." });
  }
  const isJson = /^\.jsonc?$/.test(ending) || (!/^\.ya?ml$/.test(ending) && /^\s*[{/]/.test(text));
  try {
    return (isJson ? parseJson : parseYaml)(text, file, options);
  } catch (error) {
    if (error instanceof InputError) throw error;
    // Both parsers recurse, and YAML refuses aliases that are unknown or that multiply.
    const cause = `the ${what} cannot be parsed: ${(error as Error).message}`;
    throw new InputError({ file, cause, mend: "Check its nesting and its aliases." });
  }
}
