import process from "node:process";
import { createInterface } from "node:readline";
import { InputError } from "../../files/input_error.ts";
import { plainText } from "../../files/plain_text.ts";
import { changeLines } from "../../report/text/diff.ts";
import type { Chooser } from "../../template/refresh.ts";
import { screenOf } from "./output.ts";

const KEYS =
  "y: take the template's, n: keep the project's, Enter: the capital, d: the defaults from here on, q: stop";
const INDENT = "       ";

/** Ends the questions. It is no `InputError`, which would only pass over the project in hand. */
class Stopped extends Error {}

function say(text: string): void {
  process.stderr.write(text);
}

/** Asks a person about each change of a merge. */
class Questions {
  readonly #reader = createInterface({ input: process.stdin, terminal: false });
  readonly #answers = this.#reader[Symbol.asyncIterator]();
  #project: string | undefined;
  #takesDefaults = false;

  readonly ask: Chooser = async (change, project) => {
    if (this.#takesDefaults) return undefined;

    if (this.#project === undefined) say(`${KEYS}\n`);
    if (this.#project !== project) say(`\n${plainText(project)}\n`);
    this.#project = project;

    const lines = changeLines(
      { ...change, isAccepted: !change.conflict },
      screenOf(process.stderr),
    );
    say(`${lines.join("\n")}\n`);
    return await this.#answer(!change.conflict);
  };

  close(): void {
    this.#reader.close();
  }

  async #answer(usual: boolean): Promise<boolean | undefined> {
    while (true) {
      say(`${INDENT}Take it? [${usual ? "Y/n" : "y/N"}/d/q] `);
      const { done, value } = await this.#answers.next();
      const key = done ? "q" : value.trim().toLowerCase();

      if (/^q(uit)?$/.test(key)) throw new Stopped();
      if (key === "") return usual;
      if (/^(y|yes|n|no)$/.test(key)) return key[0] === "y";
      if (key === "d") {
        this.#takesDefaults = true;
        return undefined;
      }
      say(`${INDENT}${KEYS}\n`);
    }
  }
}

/**
 * Does some merges, with the way to ask about their changes if there are to be questions.
 *
 * @throws {InputError} if the person stops.
 */
export async function withQuestions<T>(
  isInteractive: boolean | undefined,
  work: (ask?: Chooser) => Promise<T>,
): Promise<T> {
  const questions = isInteractive ? new Questions() : undefined;
  try {
    return await work(questions?.ask);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    say("\n");
    throw new InputError({ cause: "stopped before the last answer", mend: "Nothing was written." });
  } finally {
    questions?.close();
  }
}
