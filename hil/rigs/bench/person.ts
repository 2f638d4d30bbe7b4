import process from "node:process";
import type { Prompt } from "../../../src/trace/plan.ts";
import type { Answer } from "../../../src/trace/trace.ts";

const KEYS: Record<string, Answer> = { y: "yes", n: "no", s: "skip" };
const CTRL_C = "\x03";
const WIPE = "\r\x1b[K";

/** Names come from a profile and messages from a device: none of that may steer the terminal. */
const plain = (text: string): string => text.replace(/\p{Cc}/gu, " ");

/** The person at the terminal: shown prompts on standard error, and heard a key at a time. */
export class Person {
  #shown: Prompt | undefined;
  /** Each answer, and whether it came while the prompt now shown was up. */
  #answers: { answer: Answer; isFresh: boolean }[] = [];
  #hasLeft = false;

  readonly #onKeys = (keys: string): void => {
    const { stdin } = process;
    // A terminal in raw mode no longer turns Ctrl-C into a signal.
    if (keys.includes(CTRL_C)) process.emit("SIGINT") || process.kill(process.pid, "SIGINT");
    // From a pipe come words, one to a line; an arrow key's escape must not count as a letter.
    const letters = stdin.isTTY
      ? keys.startsWith("\x1b") ? [] : [...keys]
      : keys.match(/^\s*\S/gm) ?? [];
    for (const letter of letters) {
      const answer = KEYS[letter.trim().toLowerCase()];
      if (answer) this.#answers.push({ answer, isFresh: true });
    }
  };

  readonly #onEnd = (): void => void (this.#hasLeft = true);

  constructor() {
    const { stdin } = process;
    if (stdin.isTTY) stdin.setRawMode(true);
    this.#hasLeft = stdin.readableEnded;
    stdin.setEncoding("utf8").on("data", this.#onKeys).on("end", this.#onEnd).on(
      "error",
      this.#onEnd,
    ).resume();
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
      const keys = [prompt.yes && `y: ${prompt.yes}`, prompt.no && `n: ${prompt.no}`, "s: skip"]
        .filter(Boolean);
      const lines = plain(prompt.text).replace(
        new RegExp(`(.{1,${(stderr.columns || 200) - 1}})(?: +|$)`, "g"),
        "$1\n",
      ).trimEnd();
      const text = stderr.isTTY && !process.env.NO_COLOR ? `\x1b[1m${lines}\x1b[0m` : lines;
      stderr.write(`${stderr.isTTY ? WIPE : ""}\n${text}\n  (${keys.join("   ")})\n`);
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
