// The command as a process of its own, for work that needs another current folder.

import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { InputError, type Problem } from "../../files/input_error.ts";
import type { Run } from "../../result/result.ts";
import { RigError } from "../../trace/rig.ts";

/** What `--json` prints for a command that could not be carried out. */
interface Refusal {
  error: { kind: "input" | "rig"; message: string; problems: Problem[] };
}

/** The program that is the command, and its first arguments: the checkout's, or the package's. */
function launcher(): string[] {
  const pathOf = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

  const isCheckout = import.meta.url.endsWith(".ts");
  if (isCheckout) return [process.execPath, "run", "-A", "--quiet", pathOf("../../main.ts")];

  const node = "Deno" in globalThis ? "node" : process.execPath;
  return [node, pathOf("../../../../bin/linecheck.js")];
}

function errorOf({ error }: Refusal): Error {
  if (error.kind === "rig") return new RigError(error.message);
  if (error.problems.length) return new InputError(...error.problems);
  return new InputError({ cause: error.message, mend: "Run the command by hand." });
}

/**
 * Runs a command line that ends in a run, and prints nothing. `signal` is its Ctrl-C.
 *
 * @throws {InputError} or {RigError}, as the command's own function would.
 */
export async function runCommand(
  args: readonly string[],
  folder: string,
  signal?: AbortSignal,
): Promise<Run> {
  signal?.throwIfAborted();
  const [program, ...first] = launcher();
  const child = spawn(program, [...first, ...args, "--json"], {
    cwd: folder,
    stdio: ["ignore", "pipe", "pipe"],
  });

  const interrupt = (): void => void child.kill("SIGINT");
  signal?.addEventListener("abort", interrupt);
  try {
    const [printed, notes] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    if (!printed) throw new RigError(`linecheck ${args[0]} ended with no result. ${notes}`.trim());

    const outcome: Run | Refusal = JSON.parse(printed);
    if ("error" in outcome) throw errorOf(outcome);
    return outcome;
  } finally {
    signal?.removeEventListener("abort", interrupt);
  }
}
