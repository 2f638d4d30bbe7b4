import { basename } from "node:path";
import process from "node:process";
import { plainText } from "../../files/plain_text.ts";
import type { Written } from "../../files/write_file.ts";
import type { Listeners } from "../../lab/output/listeners.ts";
import type { Screen } from "../../report/text/terminal.ts";
import { stringify } from "../../template/tree.ts";

export function screenOf(stream: { isTTY?: boolean; columns?: number }): Screen {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  const hasColor = !NO_COLOR &&
    (Number(FORCE_COLOR) > 0 || (stream.isTTY === true && TERM !== "dumb"));
  return { columns: stream.columns || 120, hasColor };
}

export function warn(text: string): void {
  process.stderr.write(`Warning: ${plainText(text)}\n`);
}

/** A line on how things are going, which is no part of the outcome. */
export function note(text: string): void {
  process.stderr.write(`${plainText(text)}\n`);
}

export function printError(message: string): void {
  for (const line of message.split("\n")) note(line);
}

/** The files that are named when they are written, by their kind. A command speaks of its other files itself. */
const LABELS: Record<string, string> = {
  "page by linecheck": "Report:",
  "learned profile": "Learned profile:",
  "golden trace": "Wrote",
};

/** What one command prints. With --json, standard output is for the document alone. */
export class Printer {
  readonly screen: Screen;
  readonly #isJson: boolean;
  readonly #forPeople: typeof process.stdout | typeof process.stderr;
  /** They are told of after the outcome, where the eye is. */
  #written: Written[] = [];

  constructor({ json = false }: { json?: boolean }) {
    this.#isJson = json;
    this.#forPeople = json ? process.stderr : process.stdout;
    this.screen = screenOf(this.#forPeople);
  }

  get listeners(): Required<Listeners> {
    return { onWritten: (files) => void this.#written.push(...files), onWarning: warn };
  }

  /** Prints text for people, which must already be plain. */
  say(text: string): void {
    this.#forPeople.write(`${text}\n`);
  }

  /** Says what has been written, and where what it replaced is, but for the copies that `text` names. */
  sayWritten(text = ""): void {
    const written = this.#written.splice(0);

    for (const { file, backup } of written) {
      if (backup && !text.includes(plainText(backup))) {
        this.say(plainText(`The former ${basename(file)} is kept as ${backup}`));
      }
    }
    for (const { file, kind = "" } of written) {
      if (Object.hasOwn(LABELS, kind)) this.say(plainText(`${LABELS[kind]} ${file}`));
    }
  }

  /** Prints a command's outcome: as text, and with --json as a document too. */
  outcome(document: object, text?: string): void {
    if (text !== undefined) this.say(text);
    this.sayWritten(text);
    if (this.#isJson) process.stdout.write(`${stringify(document)}\n`);
  }
}
