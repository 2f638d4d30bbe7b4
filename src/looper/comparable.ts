// A project's stored values in one form, so that two are equal where they mean the same.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { InputError } from "../files/input_error.ts";
import { isObject, type Json } from "../template/tree.ts";
import { isBinaryPlist, readPlist, referenceIn } from "./lpproj/values.ts";

/** Loopy Pro keeps 32-bit numbers, and prints them in more than one way. */
const DIGITS = 6;

function shortHash(data: Uint8Array | string): string {
  return createHash("sha256").update(data).digest("hex").slice(0, 12);
}

/** The property list in some data, or else its size and its hash. */
function openData(base64: string): Json {
  const bytes = Buffer.from(base64, "base64");
  try {
    if (isBinaryPlist(bytes)) return comparable(readPlist(bytes, "data"), false);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return `${bytes.length} bytes, ${shortHash(bytes)}`;
}

/** @param opensData whether data is looked into, or only hashed. */
export function comparable(value: Json, opensData = true): Json {
  if (typeof value === "number") {
    return Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS));
  }
  if (Array.isArray(value)) {
    // References are items with ids, so that one more or less is found by itself.
    return value.map((each) =>
      referenceIn(each) ? { id: comparable(each) } : comparable(each, opensData)
    );
  }
  if (!isObject(value)) return value;

  const reference = referenceIn(value);
  if (reference) return `${reference.type}#${reference.id}`;

  const { _type: tag, _value: inner } = value;
  if (tag === "Data" && typeof inner === "string") {
    return opensData ? openData(inner) : shortHash(inner);
  }
  if (tag === "Set" && Array.isArray(inner)) {
    const items = comparable(inner) as Json[];
    return items.sort((a, b) => JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);
  }
  if (tag !== undefined && inner !== undefined) return comparable(inner, opensData);

  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, comparable(each, opensData)]),
  );
}
