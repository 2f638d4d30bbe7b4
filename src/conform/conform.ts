import { basename } from "node:path";
import { count } from "../maths/wording.ts";
import { atMost } from "../result/margin.ts";
import type { CheckResult, Run } from "../result/result.ts";
import { recordRun } from "../result/run_record.ts";
import { fieldsOf, pairsOf, show } from "./difference.ts";
import { type GoldenCase, loadGolden } from "./golden.ts";
import { Subject, SubjectError } from "./subject.ts";

/** After this many cases in a row with no answer, the rest are not asked. */
const MAX_SILENCES = 3;
const NOT_ASKED = new SubjectError(
  `not asked: the subject did not answer ${MAX_SILENCES} cases in a row`,
);

/** Options for {@link holdGoldenFiles}. */
export interface SubjectOptions {
  /** A shell command that speaks JSON lines. Without it, the built-in reference is held. */
  subject?: string;
  /** How long the subject has for each case. 10 s by default. */
  timeoutMs?: number;
}

type Judgement = Pick<CheckResult, "status" | "message" | "mend" | "measurements" | "margin">;

function judge({ kind, expected }: GoldenCase, answer: unknown): Judgement {
  if (answer === NOT_ASKED) return { status: "skip", message: NOT_ASKED.message, measurements: {} };
  if (answer instanceof SubjectError) {
    const mend = "Read one line of JSON for each case, and write one: see docs/conform.md.";
    return { status: "fail", message: answer.message, mend, measurements: {} };
  }

  const given = fieldsOf(kind, answer);
  const pairs = pairsOf(kind, expected, given);
  const wrong = pairs.filter(({ isSame }) => !isSame);
  const figures = {
    measurements: { compared: pairs.length, wrong: wrong.length },
    margin: atMost("wrong values", wrong.length, 0),
  };
  if (wrong.length === 0) {
    return { status: "pass", message: `${count(pairs.length, "value")} alike`, ...figures };
  }

  const [{ name, wanted, got }] = wrong;
  const tally = `${wrong.length} of ${pairs.length} differ`;
  const message = "error" in given
    ? `the subject says: ${show(given.error)}`
    : `${name} is ${show(got)}; expected ${show(wanted)}. ${tally}`;
  const mend = "docs/conform.md gives the rule that these cases follow.";
  return { status: "fail", message, mend, ...figures };
}

/**
 * The answer to each case, or the `SubjectError` that stands for it.
 *
 * @throws {InputError} for a subject that cannot be started.
 */
export async function answersTo(cases: GoldenCase[], options: SubjectOptions): Promise<unknown[]> {
  const { subject: command, timeoutMs = 10_000 } = options;
  if (command === undefined) {
    return cases.map(({ kind, question }) => kind.reference(question.input));
  }

  const answers: unknown[] = [];
  let subject: Subject | undefined;
  let silences = 0;

  try {
    for (const { question } of cases) {
      if (silences >= MAX_SILENCES) {
        answers.push(NOT_ASKED);
        continue;
      }

      subject ??= new Subject(command);
      try {
        answers.push(await subject.ask(question, timeoutMs));
        silences = 0;
      } catch (error) {
        if (!(error instanceof SubjectError)) throw error;
        answers.push(error);
        silences++;
        await subject.close();
        subject = undefined;
      }
    }
  } finally {
    await subject?.close();
  }
  return answers;
}

/**
 * Holds an implementation against golden files, or folders of them. Each case gives one result.
 *
 * @throws {InputError} for a bad file, or a subject that cannot be started.
 */
export async function holdGoldenFiles(
  paths: readonly string[],
  options: SubjectOptions = {},
): Promise<Run> {
  const started = new Date();
  const cases = paths.flatMap((path) => loadGolden(path));
  const answers = await answersTo(cases, options);

  const results = cases.map(({ file, number, question }, index) => ({
    check: `conform.${question.kind}`,
    control: `${basename(file)} case ${number} (${question.name})`,
    device: options.subject ?? "built-in reference",
    ...judge(cases[index], answers[index]),
  }));
  return recordRun(started, { seed: 0, simulatedMs: 0, results, devices: [] });
}
