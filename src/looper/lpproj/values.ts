// The values in a project: property lists, and JSON with tags.

import { Buffer } from "node:buffer";
import { parse } from "plist";
import { InputError } from "../../files/input_error.ts";
import { xmlText } from "../../files/xml.ts";
import { isObject, type Json, member } from "../../template/tree.ts";
import { SHARE_AGAIN } from "./container.ts";

const MAX_DEPTH = 64;
const MAX_VALUES = 2_000_000;

/** A value as plain JSON. A binary property list can use one part many times, so the parts are counted. */
export function bounded(whole: unknown): Json {
  let count = 0;
  const plain = (value: unknown, depth: number): Json => {
    if (depth > MAX_DEPTH || ++count > MAX_VALUES) {
      throw new Error(`it is over ${MAX_DEPTH} levels deep, or has over ${MAX_VALUES} values`);
    }
    if (value instanceof Date) return value.toJSON();
    if (value instanceof Uint8Array) {
      return { _type: "Data", _value: Buffer.from(value).toString("base64") };
    }
    if (Array.isArray(value)) return value.map((each) => plain(each, depth + 1));
    return isObject(value)
      ? Object.fromEntries(
        Object.entries(value).map(([key, each]) => [key, plain(each, depth + 1)]),
      )
      : value as Json;
  };
  return plain(whole, 0);
}

export function isBinaryPlist(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 6)) === "bplist";
}

/** Reads a property list, XML or binary. @throws {InputError} */
export function readPlist(bytes: Uint8Array, file: string): Json {
  const source = isBinaryPlist(bytes) ? bytes : xmlText(bytes, file, SHARE_AGAIN);
  try {
    return bounded(parse(source));
  } catch (error) {
    throw new InputError({
      file,
      cause: `bad property list: ${(error as Error).message.slice(0, 200)}`,
      mend: SHARE_AGAIN,
    });
  }
}

/** A tagged value that names another object. */
export interface Reference {
  id: number;
  type: string;
  isWeak: boolean;
}

export function referenceIn(value: Json | undefined): Reference | undefined {
  const type = member(value, "_type");
  const id = member(value, "_value");
  return typeof type === "string" && Number.isInteger(id)
    ? { id: id as number, type, isWeak: member(value, "_weak") === true }
    : undefined;
}

/** Every reference at or below a value. */
export function referencesIn(value: Json | undefined): Reference[] {
  const reference = referenceIn(value);
  if (reference) return [reference];
  return typeof value === "object" && value ? Object.values(value).flatMap(referencesIn) : [];
}

/** The items of an array, or of a tagged one such as a `Set`. */
export function itemsOf(value: Json | undefined): Json[] {
  const items = member(value, "_value") ?? value;
  return Array.isArray(items) ? items : [];
}

export function numberIn(object: Json | undefined, key: string): number | undefined {
  const value = member(object, key);
  return typeof value === "number" && Number.isFinite(value) ? value : undefined;
}

export function textIn(object: Json | undefined, key: string): string | undefined {
  const value = member(object, key);
  return typeof value === "string" || typeof value === "number" ? String(value) : undefined;
}
