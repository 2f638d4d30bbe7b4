// Puts right what a schema refuses only for its spelling: letter case, numbers as text or in hex, notes by name.

import type { ErrorObject } from "ajv";
import type { Path } from "./document.ts";
import { guesses } from "./guesses.ts";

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
  return letter
    ? "C D EF G A B".indexOf(letter.toUpperCase()) + (sign ? /[#♯]/.test(sign) ? 1 : -1 : 0) +
      12 * (Number(octave) - middleOctave) + 60
    : undefined;
}

const folded = (word: unknown): string =>
  String(word).trim().toLowerCase().replace(/(?<=[a-z])[-_ ](?=[a-z])/g, "");
const alike = <T>(word: unknown, known: T[]): T | undefined =>
  known.find((each) => folded(each) === folded(word));

function respeltValue(
  { keyword, params, data }: ErrorObject,
  path: Path,
  middleC: unknown,
): unknown {
  if (typeof data !== "string") return undefined;
  if (keyword === "enum" || keyword === "const") {
    return alike(data, params.allowedValues ?? [params.allowedValue]);
  }
  if (keyword === "pattern") return data === data.toLowerCase() ? undefined : data.toLowerCase();
  const types = keyword === "type" ? [params.type].flat() : [];
  if (types.includes("boolean")) {
    return Object.hasOwn(TRUTHS, folded(data)) ? TRUTHS[folded(data)] : undefined;
  }
  if (!types.includes("integer") && !types.includes("number")) return undefined;
  if (/^ *(-?\d+(\.\d+)?|0x[\da-f]+) *$/i.test(data)) return Number(data);
  const isNote = /^(note|notes|numbers)$/.test(
    String(path.findLast((step) => typeof step === "string")),
  );
  const note = isNote ? noteNamed(data.trim(), /3/.test(String(middleC)) ? 3 : 4) : undefined;
  if (note !== undefined && !middleC) {
    guesses.tell(
      'Notes are given by name, and C4 is taken for 60. Say which is meant with "middleC": "C4" or "C3".',
    );
  }
  return note;
}

/** Changes `root` in place. @returns whether it could put the error right. */
export function respell(error: ErrorObject, path: Path, root: unknown): boolean {
  const { keyword, params, parentSchema, data } = error;
  if (keyword === "additionalProperties" || keyword === "required") {
    const entries = data as Record<string, unknown>;
    const written = params.additionalProperty ??
      alike(params.missingProperty, Object.keys(entries));
    const meant = params.missingProperty ??
      alike(written, Object.keys(parentSchema?.properties ?? {}));
    if (!written || !meant || !Object.hasOwn(entries, written) || Object.hasOwn(entries, meant)) {
      return false;
    }
    entries[meant] = entries[written];
    return delete entries[written];
  }
  const value = path.length
    ? respeltValue(
      error,
      path,
      Object.entries(Object(root)).find(([key]) => folded(key) === "middlec")?.[1],
    )
    : undefined;
  const parent = path.slice(0, -1).reduce(
    (at, step) => (at as Record<string, unknown> | undefined)?.[step],
    root,
  ) as Record<string, unknown> | undefined;
  if (value === undefined || parent?.[path.at(-1)!] !== data) return false;
  parent![path.at(-1)!] = value;
  return true;
}
