import process from "node:process";
import type { Prompt } from "../../../src/trace/plan.ts";
import type { Answer } from "../../../src/trace/trace.ts";

const KEYS: Record<string, Answer> = { y: "yes", n: "no", s: "skip" };
const CTRL_C = "\x03";
const WIPE = "\r\x1b[K";

/** Names come from a profile and messages from a device: none of that may steer the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** From a pipe come words, one to a line; an arrow key's escape must not count as a letter. */
function lettersIn(keys: string): string[] {
  if (!process.stdin.isTTY) return keys.match(/^\s*\S/gm) ?? [];
  return keys.startsWith("\x1b") ? [] : [...keys];
}

function writePrompt({ text, yes, no }: Prompt): void {
  const { stderr } = process;
  const line = new RegExp(`(.{1,${(stderr.columns || 200) - 1}})(?: +|$)`, "g");
  const wrapped = plain(text).replace(line, "$1\n").trimEnd();
  const styled = stderr.isTTY && !process.env.NO_COLOR ? `\x1b[1m${wrapped}\x1b[0m` : wrapped;

  const keys = [yes && `y: ${yes}`, no && `n: ${no}`, "s: skip"].filter(Boolean);
  stderr.write(`${stderr.isTTY ? WIPE : ""}\n${styled}\n  (${keys.join("   ")})\n`);
}

/** The person at the terminal: shown prompts on standard error, and heard a key at a time. */
export class Person {
  #shown: Prompt | undefined;
  /** Each answer, and whether it came while the prompt now shown was up. */
  #answers: { answer: Answer; isFresh: boolean }[] = [];
  #hasLeft = false;

  readonly #onKeys = (keys: string): void => {
    // A terminal in raw mode no longer turns Ctrl-C into a signal.
    if (keys.includes(CTRL_C)) process.emit("SIGINT") || process.kill(process.pid, "SIGINT");

    for (const letter of lettersIn(keys)) {
      const answer = KEYS[letter.trim().toLowerCase()];
      if (answer) this.#answers.push({ answer, isFresh: true });
    }
  };

  readonly #onEnd = (): void => {
    this.#hasLeft = true;
  };

  constructor() {
    const { stdin } = process;
    if (stdin.isTTY) stdin.setRawMode(true);
    this.#hasLeft = stdin.readableEnded;

    stdin.setEncoding("utf8");
    stdin.on("data", this.#onKeys).on("end", this.#onEnd).on("error", this.#onEnd).resume();
  }

  /** Shows a prompt, unless it is up already: then only its progress. */
  show(prompt: Prompt | undefined): void {
    const { stderr, stdin } = process;
    const before = this.#shown;
    this.#shown = prompt;
    if (!prompt) return;

    if (prompt.text !== before?.text) {
      // A key that was pressed too early is a slip; answers from a pipe wait for their questions.
      this.#answers = stdin.isTTY
        ? []
        : this.#answers.map(({ answer }) => ({ answer, isFresh: false }));
      writePrompt(prompt);
    }
    if (stderr.isTTY) {
      stderr.write(`${WIPE}  ${plain(prompt.progress ?? "").slice(0, (stderr.columns || 80) - 3)}`);
    }
  }

  /** The answer to the prompt that is up, if one has come. */
  answer(): Answer | undefined {
    const { yes, no } = this.#shown!;
    const isQuestion = yes !== undefined && no !== undefined;
    while (this.#answers.length && (isQuestion || this.#answers[0].isFresh)) {
      const { answer } = this.#answers.shift()!;
      if (answer === "skip" || (answer === "yes" ? yes : no)) return answer;
    }
    return this.#hasLeft && this.#answers.length === 0 ? "nobody" : undefined;
  }

  close(): void {
    const { stdin } = process;
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.off("data", this.#onKeys).off("end", this.#onEnd).pause();
    stdin.unref?.();
  }
}
