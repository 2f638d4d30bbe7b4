import { existsSync } from "node:fs";
import { basename, extname } from "node:path";
import { readDocument } from "../files/document.ts";
import { InputError, type Place } from "../files/input_error.ts";
import { pathFrom } from "../files/paths.ts";
import { decodeText, readBytes } from "../files/read_file.ts";
import { nearest } from "../files/suggest.ts";
import { validateTyped } from "../files/validate.ts";
import { parseAgr } from "./agr.ts";
import { gridName, stepsIn } from "./grid.ts";
import { gridOf, type Groove, GROOVE_SCHEMA } from "./groove.ts";
import { GROOVES } from "./library.ts";
import { parseRgt } from "./rgt.ts";

/** Options for {@link loadGroove}. */
export interface LoadGrooveOptions {
  /** What a path counts from. */
  folder?: string;
  /** Is told what of a file could not be taken over. */
  warn?(text: string): void;
}

const bare = (name: string): string => name.toLowerCase().replace(/[\s_%-]/g, "");

function readOwn(file: string): Groove {
  const document = readDocument(file, "groove");
  const groove = validateTyped<Groove>(document, GROOVE_SCHEMA);
  const outside = groove.points.findIndex(({ at }) => at > groove.beats + 1e-3);
  if (outside >= 0) {
    throw new InputError({
      ...document.placeOf(["points", outside, "at"]),
      cause: `a point at ${
        groove.points[outside].at
      } is outside the groove's ${groove.beats} beats`,
      mend: "Give its place in beats, counted from 0.",
    });
  }
  return groove;
}

function readFile(file: string, warn: (text: string) => void, namedAt?: Place): Groove {
  const bytes = readBytes(file, "groove", namedAt);
  const ending = extname(file).toLowerCase();
  const start = String.fromCharCode(...bytes.subarray(0, 400)).replace(/[^!-~]/g, "");
  if (start.startsWith("MThd")) {
    throw new InputError({
      file,
      cause: "this is a MIDI file, not a groove",
      mend: "Make a groove of it with groove extract.",
    });
  }
  if (ending === ".agr" || bytes[0] === 0x1f || start.startsWith("<")) {
    return parseAgr(bytes, file, warn);
  }
  if (ending === ".rgt" || /^version:\d+number/i.test(start)) {
    return parseRgt(decodeText(bytes, file), file);
  }
  return readOwn(file);
}

/**
 * Finds a named groove, or reads a file: linecheck's own, REAPER's .rgt or Ableton's .agr.
 *
 * @throws {InputError}
 * @example
 * ```ts
 * quantize(notes, 480, { groove: loadGroove("mpc-58") });
 * ```
 */
export function loadGroove(nameOrFile: string, options: LoadGrooveOptions = {}): Groove {
  return loadGrooveAt(nameOrFile, options);
}

/** The same for a groove that is named in a file, where its errors then point. */
export function loadGrooveAt(
  nameOrFile: string,
  options: LoadGrooveOptions,
  namedAt?: Place,
): Groove {
  const named = GROOVES.find(({ name }) => bare(name!) === bare(nameOrFile));
  if (named) return structuredClone(named);
  const file = pathFrom(options.folder ?? "", nameOrFile);
  if (!/[./\\]/.test(nameOrFile) && !existsSync(file)) {
    const likely = nearest(nameOrFile, GROOVES.map(({ name }) => name!));
    throw new InputError({
      ...namedAt,
      cause: `there is no groove "${nameOrFile}"`,
      mend: `${
        likely ? `Did you mean "${likely}"? ` : ""
      }linecheck groove list names them all; or give a file.`,
    });
  }
  const groove = readFile(file, (text) => options.warn?.(`${file}: ${text}`), namedAt);
  const grid = gridName(gridOf(groove));
  if (!stepsIn(groove.beats, grid)) {
    const cause = `the groove's ${groove.beats} beats are no whole number of ${grid} steps`;
    throw new InputError({ file, cause, mend: 'Mend "beats" or "grid".' });
  }
  return { version: 1, name: basename(file, extname(file)), ...groove, grid };
}
