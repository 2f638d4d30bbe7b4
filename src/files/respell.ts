// Puts right what a schema refuses only for its spelling: letter case, numbers as text or in hex, notes by name.

import type { ErrorObject } from "ajv";
import type { Path } from "./document.ts";
import { guesses } from "./guesses.ts";

type Entries = Record<string, unknown>;

const TRUTHS: Record<string, boolean> = {
  true: true,
  yes: true,
  on: true,
  false: false,
  no: false,
  off: false,
};

/** "C#4" or "Db4", with 60 for the C of an octave. */
export function noteNamed(name: string, middleOctave: number): number | undefined {
  const [, letter, sign, octave] = /^([A-G])([#♯b♭]?) ?(-?\d)$/i.exec(name) ?? [];
  if (!letter) return undefined;

  const natural = "C D EF G A B".indexOf(letter.toUpperCase());
  const accidental = Number(/[#♯]/.test(sign)) - Number(/[b♭]/i.test(sign));
  return natural + accidental + 12 * (Number(octave) - middleOctave) + 60;
}

function folded(word: unknown): string {
  return String(word).trim().toLowerCase().replace(/(?<=[a-z])[-_ ](?=[a-z])/g, "");
}

function alike<T>(word: unknown, known: T[]): T | undefined {
  return known.find((each) => folded(each) === folded(word));
}

/** The number that some text means: in digits, in hex, or where a note is wanted by its name. */
function numberIn(text: string, path: Path, middleC: unknown): number | undefined {
  if (/^ *(-?\d+(\.\d+)?|0x[\da-f]+) *$/i.test(text)) return Number(text);

  const key = String(path.findLast((step) => typeof step === "string"));
  if (!/^(note|notes|numbers)$/.test(key)) return undefined;

  const note = noteNamed(text.trim(), /3/.test(String(middleC)) ? 3 : 4);
  if (note !== undefined && !middleC) {
    guesses.tell(
      'Notes are given by name, and C4 is taken for 60. Say which is meant with "middleC": "C4" or "C3".',
    );
  }
  return note;
}

function meantValue({ keyword, params, data }: ErrorObject, path: Path, middleC: unknown): unknown {
  if (typeof data !== "string") return undefined;
  if (keyword === "enum" || keyword === "const") {
    return alike(data, params.allowedValues ?? [params.allowedValue]);
  }
  if (keyword === "pattern") return data === data.toLowerCase() ? undefined : data.toLowerCase();

  const types = keyword === "type" ? [params.type].flat() : [];
  if (types.includes("boolean")) {
    return Object.hasOwn(TRUTHS, folded(data)) ? TRUTHS[folded(data)] : undefined;
  }
  const wantsNumber = types.includes("integer") || types.includes("number");
  return wantsNumber ? numberIn(data, path, middleC) : undefined;
}

function respellKey({ params, parentSchema, data }: ErrorObject): boolean {
  const entries = data as Entries;
  const known = Object.keys(parentSchema?.properties ?? {});
  const written = params.additionalProperty ?? alike(params.missingProperty, Object.keys(entries));
  const meant = params.missingProperty ?? alike(written, known);
  if (!written || !meant) return false;
  if (!Object.hasOwn(entries, written) || Object.hasOwn(entries, meant)) return false;

  entries[meant] = entries[written];
  delete entries[written];
  return true;
}

function respellValue(error: ErrorObject, path: Path, root: unknown): boolean {
  const key = path.at(-1);
  if (key === undefined) return false;

  const middleC = Object.entries(Object(root)).find(([name]) => folded(name) === "middlec")?.[1];
  const value = meantValue(error, path, middleC);
  const parent = path.slice(0, -1).reduce((at, step) => (at as Entries)?.[step], root) as Entries;
  if (value === undefined || parent?.[key] !== error.data) return false;

  parent[key] = value;
  return true;
}

/** Changes `root` in place. @returns whether it could put the error right. */
export function respell(error: ErrorObject, path: Path, root: unknown): boolean {
  const isKey = error.keyword === "additionalProperties" || error.keyword === "required";
  return isKey ? respellKey(error) : respellValue(error, path, root);
}
