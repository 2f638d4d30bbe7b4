import process from "node:process";
import { Command, CommanderError } from "commander";
import { guesses } from "../files/guesses.ts";
import { InputError } from "../files/input_error.ts";
import { writeGuard } from "../files/write_guard.ts";
import { VERSION } from "../result/run_record.ts";
import { RigError } from "../trace/rig.ts";
import { COMMANDS } from "./all.ts";
import type { Invocation } from "./terminal/command.ts";
import { EXIT } from "./terminal/exit.ts";
import { uninterrupted } from "./terminal/interruption.ts";
import { printError, warn } from "./terminal/output.ts";

const HELP = `
Examples:
  linecheck check pedal.hex              learn the firmware's controls, and check them
  linecheck learn pedal.hex              print its profile
  linecheck check pedal.jsonc            run every check and write a report
  linecheck analyze monitor-log.txt      find double triggers, stuck notes and more
  linecheck ports                        list serial and MIDI ports
  linecheck latency --midi Pedal         time the round trip through anything that echoes
  linecheck serve pedal.jsonc            offer the controller on virtual ports
  linecheck conform golden/              hold the reference against golden files
  linecheck groove verify a.mid b.mid    say which notes a quantizer put elsewhere
  linecheck template refresh songs/      bring the master's changes into every song
  linecheck inspect song.lpproj          list every action of a Loopy Pro project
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

Exit codes: 0 passed, 1 failed, 2 bad input, 3 the rig failed or nothing was measured.`;

export function describeProgram(invocation: Invocation): Command {
  const program = new Command("linecheck")
    .description("Checks a MIDI controller's firmware, input by input, and reports the margins.")
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError("Try --help for the options and some examples.")
    .addHelpText("after", HELP);

  for (const add of COMMANDS) add(program, invocation);
  return program;
}

function warnOfEachGuessOnce(): void {
  const told = new Set<string>();
  guesses.tell = (text) => {
    if (!told.has(text)) warn(text);
    told.add(text);
  };
}

/** Anything but bad input or a failed rig is a fault of linecheck's own: never the device's, and worth its stack. */
function messageOf(error: unknown): string {
  if (error instanceof InputError || error instanceof RigError || error instanceof CommanderError) {
    return error.message;
  }
  return `internal error: ${error instanceof Error ? error.stack : error}`;
}

/** Prints why a command could not be carried out, and gives its exit code. */
function giveUp(error: unknown, isJson: boolean): number {
  const isUsage = error instanceof CommanderError;
  const isInput = isUsage || error instanceof InputError;
  const message = messageOf(error);

  // Commander has printed its own.
  if (!isUsage) printError(message);

  const problems = error instanceof InputError ? error.problems : [];
  const document = {
    version: 1,
    verdict: "error",
    error: { kind: isInput ? "input" : "rig", message, problems },
  };
  if (isJson) process.stdout.write(`${JSON.stringify(document)}\n`);
  return isInput ? EXIT.input : EXIT.rig;
}

/** Runs the command line, and gives its exit code. */
export async function main(args: string[]): Promise<number> {
  warnOfEachGuessOnce();
  writeGuard.around = uninterrupted;

  let exitCode: number = EXIT.passed;
  const program = describeProgram({ args, finish: (code) => exitCode = code, run: main });
  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    const isHelp = error instanceof CommanderError && error.exitCode === 0;
    return isHelp ? EXIT.passed : giveUp(error, args.includes("--json"));
  }
}
