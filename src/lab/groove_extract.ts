import { basename, extname } from "node:path";
import { documentKind, type FileKind, startOf } from "../files/file_kind.ts";
import { InputError } from "../files/input_error.ts";
import { adviceFor } from "../files/write_target.ts";
import { extractGroove, type ExtractOptions } from "../groove/extract.ts";
import type { Groove } from "../groove/groove.ts";
import { formatRgt } from "../groove/rgt.ts";
import { readScore } from "../groove/score.ts";
import { freshBytes } from "../template/project_file.ts";
import type { Json } from "../template/tree.ts";
import { SELECTION_READERS } from "./options/groove_options.ts";
import {
  ANY_VALUE,
  type Readers,
  TEXT,
  verifyFiles,
  verifyOptions,
} from "./options/verify_options.ts";
import { LISTENER_READERS, type Listeners, writeAndTell } from "./output/listeners.ts";

/** Options for {@link grooveExtract}. */
export interface GrooveExtractOptions extends ExtractOptions, Listeners {
  /** The groove's name. By default the performance's. */
  name?: string;
  /** A .json, .yaml or .rgt file to write it to. */
  out?: string;
}

const READERS: Readers<GrooveExtractOptions> = {
  ...SELECTION_READERS,
  ...LISTENER_READERS,
  grid: TEXT,
  origin: ANY_VALUE,
  beats: ANY_VALUE,
  name: TEXT,
  out: TEXT,
};

const OWN_GROOVE = documentKind("groove", (value) => "points" in value);

const GROOVE_FILE: FileKind = {
  name: "groove",
  recognises: (bytes, file) =>
    /^\s*Groove\s*:\s*\d+\s+position/im.test(startOf(bytes)) || OWN_GROOVE.recognises(bytes, file),
};

function verifyEnding(out: string): void {
  if (!/^\.(midi?|agr)$/i.test(extname(out))) return;

  const mend = "Is the name after --out missing? Name a .json, .yaml or .rgt file.";
  throw new InputError({ file: out, cause: "a groove cannot be written to this file", mend });
}

/**
 * `linecheck groove extract`: makes a groove from a performance in a MIDI file.
 *
 * @throws {InputError} for a damaged file, or if `out` is a file of another kind.
 * @example
 * ```ts
 * const groove = grooveExtract("drummer.mid", { grid: "1/16", channels: [10] });
 * ```
 */
export function grooveExtract(file: string, options: GrooveExtractOptions = {}): Groove {
  verifyFiles("grooveExtract", file);
  verifyOptions("grooveExtract", options, READERS);
  const { out, name = basename(file, extname(file)) } = options;
  if (out) verifyEnding(out);

  const { groove: measured, warnings } = extractGroove(readScore(file), options);
  const groove: Groove = {
    version: 1,
    name,
    about: `Extracted from ${basename(file)}`,
    ...measured,
  };

  if (out) {
    const bytes = /\.rgt$/i.test(out)
      ? formatRgt(groove)
      : freshBytes(groove as unknown as Json, out);
    writeAndTell([{ file: out, kind: GROOVE_FILE, bytes, advice: adviceFor("--out") }], options);
  }
  for (const text of warnings) options.onWarning?.(`${file}: ${text}`);
  return groove;
}
