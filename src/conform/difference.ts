import { isObject, member } from "../template/tree.ts";
import type { Fields, GoldenKind } from "./kind.ts";

/** A value that is expected, and what stands in its place. */
export interface Pair {
  name: string;
  wanted: unknown;
  got: unknown;
  isSame: boolean;
}

/** A pair that has yet to be compared. */
type Part = [name: string, wanted: unknown, got: unknown];

function normalScalar(value: unknown): unknown {
  if (typeof value === "boolean") return Number(value);
  if (typeof value === "string" && /^[0-9a-f]+$/i.test(value)) return value.toLowerCase();
  return value;
}

/** Languages differ on whether a flag is 1 or true, on the case of hex, and on the order of keys. */
function isAlike(wanted: unknown, got: unknown): boolean {
  if (typeof wanted !== "object" || typeof got !== "object" || !wanted || !got) {
    return normalScalar(wanted) === normalScalar(got);
  }

  return (wanted as unknown[]).length === (got as unknown[]).length &&
    Object.entries(wanted).every(([key, value]) => isAlike(value, (got as Fields)[key]));
}

/** The items of two arrays, side by side; nothing unless both are arrays. */
function itemsOf(name: string, wanted: unknown, got: unknown): Part[] | undefined {
  if (!Array.isArray(wanted) || !Array.isArray(got)) return undefined;

  const length = Math.max(wanted.length, got.length);
  return Array.from({ length }, (_, i) => [`${name}[${i}]`, wanted[i], got[i]]);
}

/** The members of two objects, side by side; nothing unless both are objects. */
function membersOf(name: string, wanted: unknown, got: unknown): Part[] | undefined {
  if (!isObject(wanted) || !isObject(got)) return undefined;

  const keys = new Set([...Object.keys(wanted), ...Object.keys(got)]);
  return [...keys].map((key) => [`${name}.${key}`, member(wanted, key), member(got, key)]);
}

/** Down to single values, with no leniency, and with a key too many as a difference. */
function compareExactly(name: string, wanted: unknown, got: unknown): Pair[] {
  const parts = itemsOf(name, wanted, got) ?? membersOf(name, wanted, got);
  if (!parts) return [{ name, wanted, got, isSame: wanted === got }];
  if (!parts.length) return [{ name, wanted, got, isSame: true }];
  return parts.flatMap((part) => compareExactly(...part));
}

function compareLeniently(name: string, wanted: unknown, got: unknown): Pair[] {
  const parts = itemsOf(name, wanted, got) ?? [[name, wanted, got]];
  return parts.map(([name, wanted, got]) => ({ name, wanted, got, isSame: isAlike(wanted, got) }));
}

/** An answer as an object, in the form that its kind compares. */
export function fieldsOf(kind: GoldenKind, answer: unknown): Fields {
  const fields: Fields = typeof answer === "object" && answer ? { ...answer } : {};
  return kind.normal?.(fields) ?? fields;
}

/** Every expected value beside the answer's. */
export function pairsOf(kind: GoldenKind, expected: Fields, given: Fields): Pair[] {
  const compare = kind.isDerived ? compareExactly : compareLeniently;
  const isWithinTolerance = ({ wanted, got }: Pair): boolean =>
    typeof got === "number" && Math.abs(got - (wanted as number)) <= kind.tolerance!;

  return Object.entries(fieldsOf(kind, expected))
    .flatMap(([name, wanted]) => compare(name, wanted, given[name]))
    .map((pair) => isWithinTolerance(pair) ? { ...pair, isSame: true } : pair);
}

export const show = (value: unknown): string => JSON.stringify(value)?.slice(0, 60) ?? "nothing";
