import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import process from "node:process";
import { InputError } from "../files/input_error.ts";
import type { Question } from "./golden.ts";

/** A line longer than this is a runaway, not an answer. */
const MAX_LINE = 32 << 20;
/** A shell's exit codes for a command that it cannot run or cannot find; the last is Windows's. */
const NOT_STARTED = [126, 127, 9009];
const KEPT_STDERR = 400;
/** How long a subject has to end by itself once its input is closed. */
const EXIT_GRACE_MS = 500;

/** The subject gave no answer. It must be started again before it is asked anything else. */
export class SubjectError extends Error {}

/** Someone's implementation as a process: one JSON line in, one JSON line out. */
export class Subject {
  readonly #command: string;
  readonly #child: ChildProcessWithoutNullStreams;
  readonly #closed: Promise<void>;
  #output = "";
  #stderr = "";
  #ending: { code: number | null; signal: string | null } | undefined;
  #hasAnswered = false;
  #wake = (): void => {};

  constructor(command: string) {
    this.#command = command;
    // In a group of its own, so that whatever the shell started can be stopped with it.
    const child = spawn(command, { shell: true, detached: process.platform !== "win32" });
    this.#child = child;

    child.stdin.on("error", () => {}); // A closed pipe shows as the end of the process.
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      if (this.#output.length <= MAX_LINE) this.#output += text;
      this.#wake();
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      this.#stderr = (this.#stderr + text).slice(-KEPT_STDERR);
    });

    this.#closed = new Promise((resolve) => {
      const end = (code: number | null, signal: string | null): void => {
        this.#ending = { code, signal };
        this.#wake();
        resolve();
      };
      child.on("close", end).on("error", () => end(NOT_STARTED[0], null));
    });
  }

  /**
   * @throws {SubjectError} if it ends, takes too long, or answers with anything but JSON.
   * @throws {InputError} if its command could not be started.
   */
  async ask(question: Question, timeoutMs: number): Promise<unknown> {
    this.#child.stdin.write(`${JSON.stringify(question)}\n`);

    let isLate = false;
    const timer = setTimeout(() => {
      isLate = true;
      this.#wake();
    }, timeoutMs);

    try {
      while (true) {
        this.#output = this.#output.trimStart();
        const end = this.#output.indexOf("\n");
        if (end >= 0 || (this.#ending && this.#output)) {
          return this.#takeLine(end < 0 ? Infinity : end);
        }

        if (this.#output.length > MAX_LINE) throw new SubjectError("its answer has no end");
        if (this.#ending) throw this.#endedError();
        if (isLate) {
          throw new SubjectError(
            `it gave no answer in ${timeoutMs} ms; end each answer with a newline, and flush it`,
          );
        }

        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  /** Closes its input, and stops it if it does not then end. */
  async close(): Promise<void> {
    this.#child.stdin.end();

    const timer = setTimeout(() => this.#kill(), EXIT_GRACE_MS);
    await this.#closed;
    clearTimeout(timer);
  }

  #kill(): void {
    const pid = this.#child.pid!;
    try {
      process.kill(process.platform === "win32" ? pid : -pid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }

    this.#child.stdout.destroy();
    this.#child.stderr.destroy();
  }

  #takeLine(end: number): unknown {
    const line = this.#output.slice(0, end).trim();
    this.#output = this.#output.slice(end);
    this.#hasAnswered = true;
    try {
      return JSON.parse(line);
    } catch {
      throw new SubjectError(
        `its answer is not JSON: ${JSON.stringify(line.slice(0, 60))}; log to standard error`,
      );
    }
  }

  #endedError(): Error {
    const { code, signal } = this.#ending!;
    const said = this.#stderr.trim().split("\n").slice(-3).join(" ");
    if (!this.#hasAnswered && NOT_STARTED.includes(code!)) {
      const cause = `the subject "${this.#command}" could not be started${said && `: ${said}`}`;
      return new InputError({
        cause,
        mend: "Give --subject a command that runs from this folder.",
      });
    }
    return new SubjectError(
      `it ended with ${signal ?? `exit code ${code}`} and no answer${said && `: ${said}`}`,
    );
  }
}
