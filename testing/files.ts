import assert from "node:assert/strict";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, loadProfile, type Profile } from "../src/mod.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

const scratch = Deno.makeTempDirSync({ prefix: "linecheck-test-" });
addEventListener("unload", () => Deno.removeSync(scratch, { recursive: true }));

/** Where the commands of these tests keep their history, in place of the user's. */
export const HOME = join(scratch, "home");

/** A new folder that is removed when the tests of this file end. */
export function tempFolder(): string {
  return Deno.makeTempDirSync({ dir: scratch });
}

export function tempFile(name: string, content: string | Uint8Array): string {
  const file = join(tempFolder(), name);
  Deno.mkdirSync(dirname(file), { recursive: true });
  Deno.writeFileSync(
    file,
    typeof content === "string" ? new TextEncoder().encode(content) : content,
  );
  return file;
}

export function profileOf(written: object): Profile {
  return loadProfile(tempFile("profile.json", JSON.stringify(written, null, 2)));
}

/** Asserts that some work is refused as bad input, on a line and with a message. */
export async function assertRefused(
  work: () => unknown,
  line: number | undefined,
  message: RegExp,
): Promise<void> {
  await assert.rejects(async () => await work(), (error) => {
    assert.ok(error instanceof InputError, String(error));
    assert.match(error.message, message);
    assert.equal(error.problems[0].line, line, error.message);
    return true;
  });
}

/** Runs a program to its end. */
export async function execute(
  program: string,
  args: string[],
  cwd = ROOT,
): Promise<{ code: number; stdout: string; stderr: string }> {
  const output = await new Deno.Command(program, {
    args,
    cwd,
    env: { NO_COLOR: "1", LINECHECK_HOME: HOME },
  }).output();
  const [stdout, stderr] = [output.stdout, output.stderr].map((bytes) =>
    new TextDecoder().decode(bytes)
  );
  return { code: output.code, stdout, stderr };
}

/** The command in a folder. Its arguments have spaces between them; `json` is what --json printed. */
export function commandIn(
  folder: string,
): (line: string) => Promise<Awaited<ReturnType<typeof execute>> & { json: unknown }> {
  return async (line) => {
    const ran = await execute(Deno.execPath(), [
      "run",
      "-A",
      join(ROOT, "src/main.ts"),
      ...line.split(" "),
    ], folder);
    return { ...ran, json: line.includes("--json") ? JSON.parse(ran.stdout) : undefined };
  };
}

/** Every file in and below a folder, by its path from there, with its bytes as Latin-1 text. */
export function contentsOf(folder: string): Record<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  const files = names.filter((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isFile()
  );
  return Object.fromEntries(
    files.map((name) => [name, readFileSync(join(folder, name), "latin1")]),
  );
}
