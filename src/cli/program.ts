import process from "node:process";
import { Command, CommanderError, InvalidArgumentError } from "commander";
import { InputError, type Problem } from "../input/input_error.ts";
import { plainText } from "../report/digest.ts";
import { VERSION } from "../suite/run_record.ts";
import { MAX_SEED } from "../trace/random.ts";
import { RigError } from "../trace/rig.ts";
import { EXIT } from "./exit.ts";

const EXAMPLES = {
  all: `
Examples:
  linecheck check pedal.jsonc            run every check and write a report
  linecheck conform golden/              hold the reference against golden files
  linecheck check --help                 more about one command

A profile (pedal.jsonc):
  {
    "rigs": { "ci": { "kind": "avr", "board": "uno", "firmware": "pedal.hex" } },
    "controls": {
      "drums": { "kind": "button", "pin": "D2", "sends": { "cc": 20 } },
      "volume": { "kind": "pot", "pin": "A0", "sends": { "cc": 7 } },
      "drums-led": { "kind": "led", "pin": "D8", "follows": { "cc": 20 } }
    }
  }

Exit codes: 0 passed, 1 failed, 2 bad input, 3 the rig failed or nothing was measured.`,
  check: `
Families: boot, idle, button, input, pot, feedback, midi.

Examples:
  linecheck check pedal.jsonc
  linecheck check pedal.jsonc --only button.debounce,pot --seed 7
  linecheck check pedal.jsonc --rig model       a virtual controller; no firmware
  linecheck check left.yaml right.yaml --out build/linecheck --json`,
  conform: `
Examples:
  linecheck conform fixtures/golden
  linecheck conform fixtures/golden/debounce.json --subject "python3 my_debounce.py"`,
};

function wholeNumber(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`);
  };
}

function filled(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError("It cannot be empty.");
}

function withOutput(command: Command): Command {
  return command
    .option("--out <dir>", "where to write the reports (default: a new folder in reports/)", filled)
    .option("--json", "print the result as one JSON document, and nothing else");
}

/** Each command's code is loaded when it runs, so that --help is quick. */
function describeProgram(finish: (code: number) => void): Command {
  const program = new Command("linecheck")
    .description("Checks a MIDI controller's firmware, input by input, and reports the margins.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Try --help for the options and some examples.")
    .addHelpText("after", EXAMPLES.all);
  withOutput(
    program.command("check")
      .description("run the suite on a controller")
      .argument("<profile...>", "JSON or YAML files that describe controllers")
      .option("--rig <name>", 'a rig of the profile, or "model" (default: its first)')
      .option(
        "--only <ids>",
        "checks or families, with commas between",
        (text, all: string[] = []) => [
          ...all,
          ...text.split(",").filter((id) => id.trim()),
        ],
      )
      .option(
        "--seed <n>",
        "the same seed gives the same measurements (default: 1)",
        wholeNumber(0, MAX_SEED),
      ),
  ).addHelpText("after", EXAMPLES.check)
    .action(async (files, flags) => finish(await (await import("./check.ts")).check(files, flags)));
  withOutput(
    program.command("conform")
      .description("hold an implementation against golden files")
      .argument("<fixture...>", "golden files, or folders of them")
      .option(
        "--subject <command>",
        "a program that speaks JSON lines (default: the reference)",
        filled,
      )
      .option(
        "--timeout <ms>",
        "how long it has for each case (default: 10000)",
        wholeNumber(1, 3_600_000),
      ),
  ).addHelpText("after", EXAMPLES.conform)
    .action(async (paths, flags) =>
      finish(await (await import("./conform.ts")).conform(paths, flags))
    );
  return program;
}

/** Runs the command line, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  let code: number = EXIT.passed;
  const giveUp = (exit: number, message: string, problems: readonly Problem[] = []): number => {
    const error = { kind: exit === EXIT.input ? "input" : "rig", message, problems };
    if (args.includes("--json")) {
      process.stdout.write(`${JSON.stringify({ version: 1, verdict: "error", error })}\n`);
    }
    return exit;
  };
  try {
    await describeProgram((exit) => code = exit).parseAsync(args, { from: "user" });
    return code;
  } catch (error) {
    if (error instanceof CommanderError) {
      return error.exitCode ? giveUp(EXIT.input, error.message) : EXIT.passed;
    }
    const isKnown = error instanceof InputError || error instanceof RigError;
    // Anything else is a fault of linecheck's own: never the device's, and worth its stack.
    const message = isKnown
      ? error.message
      : `internal error: ${error instanceof Error ? error.stack : error}`;
    process.stderr.write(`${message.split("\n").map(plainText).join("\n")}\n`);
    return error instanceof InputError
      ? giveUp(EXIT.input, message, error.problems)
      : giveUp(EXIT.rig, message);
  }
}
