// The one way in which linecheck changes a golden file.

import { InputError } from "../files/input_error.ts";
import { validate } from "../files/validate.ts";
import { writeFiles } from "../files/write_file.ts";
import { groupBy } from "../maths/ordered.ts";
import { bytesWith, readProject } from "../template/project_file.ts";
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
  const files = new Map(
    [...new Set(cases.map(({ file }) => file))].map((
      file,
    ) => [file, readProject(file, "golden file")]),
  );
  const answers = await answersTo(cases, options);
  const how = `The answer of ${
    options.subject ?? "linecheck's built-in reference"
  }, taken by conform --update on ${new Date().toISOString().slice(0, 10)}.`;
  const changed = cases.flatMap((golden, index) => {
    const given = outputsOf(golden, answers[index]);
    const expected = {
      ...Object.fromEntries(Object.keys(golden.kind.outputs).map((name) => [name, undefined])),
      ...golden.expected,
    };
    const differences = pairsOf(golden.kind, expected, given).filter(({ isSame }) => !isSame)
      .map(({ name, wanted, got }) => ({ name, was: wanted, is: got }));
    return differences.length ? [{ ...golden, given, differences }] : [];
  });

  const texts = [...groupBy(changed, ({ file }) => file)].map(([path, own]) => {
    const file = files.get(path)!;
    const value = { ...file.value };
    for (const { list, index, kind, given } of own) {
      const written = (value[list] as JsonObject[])[index];
      const outputs = Object.fromEntries(
        Object.keys(kind.outputs).map((name) => [name, given[name]]),
      );
      const fields = { ...written, ...kind.join?.(written, given), ...outputs, how } as Json;
      value[list] = (value[list] as Json[]).with(index, fields);
    }
    return { file, bytes: bytesWith(file, value, () => {}) };
  });
  return {
    cases: cases.length,
    revisions: changed.map(({ file, number, question: { name }, differences }) => ({
      file,
      number,
      name,
      differences,
    })),
    write() {
      const written = writeFiles(texts.map(({ file, bytes }) => ({ file: file.path, bytes })));
      return written.map(({ backup }) => backup!);
    },
  };
}
