// The files in a folder of reports, and how each is known for linecheck's own.

import { statSync } from "node:fs";
import { join } from "node:path";
import { type FileKind, startOf } from "../files/file_kind.ts";
import { InputError } from "../files/input_error.ts";
import { encodingOf } from "../files/read_file.ts";
import { makeFolder } from "../files/write_file.ts";
import type { Target } from "../files/write_target.ts";
import { readRun } from "../result/read_run.ts";
import type { Run } from "../result/result.ts";
import { PAGE } from "./html/parts.ts";
import { VCD_SIGNATURE } from "./text/vcd.ts";

const ADVICE =
  "Is the folder's name after --out missing? Give --out another folder, or move this file away.";

function textKind(name: string, signature: RegExp): FileKind {
  return { name, recognises: (bytes) => signature.test(startOf(bytes)) };
}

/** A result that was cut off, or laid out anew, is still one. */
const RESULT_FILE: FileKind = {
  name: "result by linecheck",
  recognises(bytes) {
    const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
    return /"verdict"\s*:/.test(text) && /"version"\s*:\s*\d/.test(text);
  },
};

const REPORTS = {
  json: { name: "result.json", kind: RESULT_FILE },
  junit: {
    name: "junit.xml",
    kind: textKind("JUnit report by linecheck", /<testsuites name="linecheck"/),
  },
  markdown: {
    name: "summary.md",
    kind: textKind("summary by linecheck", /^## \S+ linecheck [A-Z ]+: /m),
  },
  html: { name: "report.html", kind: PAGE },
};

export type ReportName = keyof typeof REPORTS;

export const TRACE_FILE: FileKind = {
  name: "trace by linecheck",
  recognises: (bytes) => startOf(bytes).startsWith(VCD_SIGNATURE),
};

export const PICTURE_FILE: FileKind = textKind("PNG picture", /^.PNG\r\n/);

/** A file of any name in a folder of reports. */
export function targetIn(folder: string, name: string, kind: FileKind): Target {
  return { file: join(folder, name), kind, advice: ADVICE };
}

export function reportTarget(folder: string, report: ReportName): Target {
  return targetIn(folder, REPORTS[report].name, REPORTS[report].kind);
}

/** The files that every run writes. */
export function reportTargets(folder: string): Target[] {
  return Object.values(REPORTS).map(({ name, kind }) => targetIn(folder, name, kind));
}

/** Makes a folder for reports, so that a bad one is found before a run and not after it. @throws {InputError} */
export function prepareFolder(folder: string): void {
  const refuse = (why: string, mend: string): InputError =>
    new InputError({ file: folder, cause: `reports cannot be written here: ${why}`, mend });
  const mayBeMissing = "Is the folder's name after --out missing? Give --out a folder of its own.";

  if (/\.lpproj[\\/]*$/i.test(folder)) throw refuse("this is a Loopy Pro project", mayBeMissing);
  try {
    if (statSync(folder, { throwIfNoEntry: false })?.isFile()) {
      throw refuse("this is a file", mayBeMissing);
    }
    makeFolder(folder);
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw refuse(error.message, "Name a folder that you can write to, with --out.");
  }
}

/** The run whose reports are in a folder, if its result is whole. */
export function runIn(folder: string): Run | undefined {
  try {
    return readRun(reportTarget(folder, "json").file);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
