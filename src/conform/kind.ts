import type { SchemaObject } from "ajv";

/** The fields of a case or of an answer. */
export type Fields = Record<string, unknown>;

/** A kind of golden file. Adding one is a file like debounce.ts, and a line in golden.ts. */
export interface GoldenKind {
  /** The schemas of what a subject is given, and of what it must answer. */
  inputs: Record<string, SchemaObject>;
  outputs: Record<string, SchemaObject>;
  /** What a schema cannot say is wrong with a case, if anything is. */
  contradiction?(input: Fields): string | undefined;
  /** The built-in implementation. */
  reference(input: Fields): Fields;
}

/** A whole number within limits, with the mend for one that is not. */
export function whole(minimum: number, maximum: number): SchemaObject {
  return {
    type: "integer",
    minimum,
    maximum,
    description: `Give a whole number from ${minimum} to ${maximum}.`,
  };
}

export function listOf(items: SchemaObject): SchemaObject {
  return { type: "array", items };
}

export function pairOf(first: SchemaObject, second: SchemaObject): SchemaObject {
  return { type: "array", items: [first, second], minItems: 2, maxItems: 2 };
}
