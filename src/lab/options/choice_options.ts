import { InputError } from "../../files/input_error.ts";
import { Choices, type MergeOptions } from "../../template/merge_template.ts";
import type { Chooser } from "../../template/refresh.ts";
import type { ValueReader } from "./values.ts";
import { LISTENER, type Readers } from "./verify_options.ts";

/** Which of a template's changes to take. */
export interface ChoiceOptions extends MergeOptions {
  /** Is asked about each change that `accept` and `reject` leave open. `undefined` takes the default. */
  ask?: Chooser;
}

const CHOICES: ValueReader<unknown[]> = {
  read: (value) => Array.isArray(value) ? value : undefined,
  advice: 'Give a list of numbers or paths, as in [2, "/mixer"].',
};

export const CHOICE_READERS: Readers<ChoiceOptions> = {
  accept: CHOICES,
  reject: CHOICES,
  ask: LISTENER,
};

/**
 * Works out the merges of some projects, with the changes that the options choose.
 *
 * @throws {InputError} for a choice that named no change.
 */
export async function withChoicesOf<T>(
  options: ChoiceOptions,
  projects: number,
  work: (choose: Chooser) => Promise<T>,
): Promise<T> {
  const choices = new Choices(options);
  if (choices.hasNumbers && projects > 1) {
    const mend = "Choose by path, or refresh one project at a time.";
    throw new InputError({ cause: "each project numbers its own changes", mend });
  }

  const outcome = await work((change, project) =>
    choices.of(change) ?? options.ask?.(change, project)
  );
  choices.verify();
  return outcome;
}
