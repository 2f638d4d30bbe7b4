// The one way in which linecheck changes a golden file.

import { InputError } from "../files/input_error.ts";
import { validate } from "../files/validate.ts";
import { writeFiles } from "../files/write_file.ts";
import { groupBy } from "../maths/ordered.ts";
import { bytesWith, type ProjectFile, readProject } from "../template/project_file.ts";
import type { Json, JsonObject } from "../template/tree.ts";
import { answersTo, type SubjectOptions } from "./conform.ts";
import { fieldsOf, pairsOf, show } from "./difference.ts";
import { type GoldenCase, loadGolden } from "./golden.ts";
import type { Fields } from "./kind.ts";
import { SubjectError } from "./subject.ts";

/** A case whose expected values differ from the answer. */
export interface Revision {
  file: string;
  number: number;
  name: string;
  differences: { name: string; was?: unknown; is?: unknown }[];
}

/** What an update changes. */
export interface Update {
  cases: number;
  revisions: Revision[];
  /** Writes it, and gives the backups. */
  write(): string[];
}

/** A case with the answer that is to take the place of its expected values. */
interface ChangedCase extends GoldenCase {
  given: Fields;
  differences: Revision["differences"];
}

/** @throws {InputError} for anything but an answer that could stand in a golden file. */
function outputsOf({ file, number, kind }: GoldenCase, answer: unknown): Fields {
  const refuse = (why: string): InputError =>
    new InputError({
      file,
      cause: `case ${number} cannot be updated: ${why}`,
      mend: "Nothing was changed. Mend the subject, and update again.",
    });

  if (answer instanceof SubjectError) throw refuse(answer.message);
  const fields = fieldsOf(kind, answer);
  if ("error" in fields) throw refuse(`the subject says: ${show(fields.error)}`);

  try {
    validate({ value: fields, placeOf: () => ({}) }, {
      properties: kind.outputs,
      required: Object.keys(kind.outputs),
    });
  } catch (error) {
    throw error instanceof InputError ? refuse(`in the answer, ${error.problems[0].cause}`) : error;
  }
  return fields;
}

/** An output that the case still lacks is a difference too. */
function differencesOf({ kind, expected }: GoldenCase, given: Fields): Revision["differences"] {
  const blanks = Object.fromEntries(Object.keys(kind.outputs).map((name) => [name, undefined]));
  return pairsOf(kind, { ...blanks, ...expected }, given)
    .filter(({ isSame }) => !isSame)
    .map(({ name, wanted, got }) => ({ name, was: wanted, is: got }));
}

function updatedBytes(file: ProjectFile, changed: ChangedCase[], how: string): Uint8Array {
  const value = { ...file.value };
  for (const { list, index, kind, given } of changed) {
    const written = (value[list] as JsonObject[])[index];
    const outputs = Object.fromEntries(
      Object.keys(kind.outputs).map((name) => [name, given[name]]),
    );
    const fields = { ...written, ...kind.join?.(written, given), ...outputs, how } as Json;
    value[list] = (value[list] as Json[]).with(index, fields);
  }
  return bytesWith(file, value, () => {});
}

function revisionOf({ file, number, question, differences }: ChangedCase): Revision {
  return { file, number, name: question.name, differences };
}

/**
 * Works out what taking an implementation's answers as the expected values would change. A case may
 * lack its outputs. Each one that changes says so in its `how`.
 *
 * @throws {InputError} for a bad file, or a case with no usable answer.
 */
export async function planUpdate(
  paths: readonly string[],
  options: SubjectOptions,
): Promise<Update> {
  const cases = paths.flatMap((path) => loadGolden(path, { mayLackOutputs: true }));
  const byFile = groupBy(cases, ({ file }) => file);
  const files = new Map([...byFile.keys()].map((path) => [path, readProject(path, "golden file")]));

  const answers = await answersTo(cases, options);
  const changed = cases.flatMap((golden, index): ChangedCase[] => {
    const given = outputsOf(golden, answers[index]);
    const differences = differencesOf(golden, given);
    return differences.length ? [{ ...golden, given, differences }] : [];
  });

  const subject = options.subject ?? "linecheck's built-in reference";
  const today = new Date().toISOString().slice(0, 10);
  const how = `The answer of ${subject}, taken by conform --update on ${today}.`;
  const outputs = [...groupBy(changed, ({ file }) => file)].map(([path, own]) => ({
    file: path,
    bytes: updatedBytes(files.get(path)!, own, how),
  }));

  return {
    cases: cases.length,
    revisions: changed.map(revisionOf),
    write: () => writeFiles(outputs).map(({ backup }) => backup!),
  };
}
