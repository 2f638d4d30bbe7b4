// What the commands share in reading their arguments.

import { type Command, InvalidArgumentError } from "commander";
import {
  MILLISECONDS,
  NAME_TEMPLATE,
  type Range,
  RANGES,
  SECONDS,
  type ValueReader,
  wholeNumberIn,
} from "../../lab/options/values.ts";

export function filled(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError("It cannot be empty.");
}

export function withOutput(command: Command): Command {
  return withJson(
    command.option(
      "--out <dir>",
      "where to write the reports (default: a new folder in reports/)",
      filled,
    ).option(
      "--name <template>",
      "or its name in reports/, as in {device}-{date}-{take}",
      nameTemplate,
    ),
  );
}

export function withSelection(command: Command): Command {
  return command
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
      wholeNumber(...RANGES.seed),
    );
}

export function withJson(command: Command): Command {
  return command.option("--json", "print the result as one JSON document, and nothing else");
}

export function repeated(text: string, all: string[] = []): string[] {
  return [...all, filled(text)];
}

/** Turns one of the library's readers into a flag's. `parse` takes the text to what the reader expects. */
export function flagOf<T>(
  reader: ValueReader<T>,
  parse: (text: string) => unknown = (text) => text,
): (text: string) => T {
  return (text) => {
    const value = reader.read(parse(text));
    if (value === undefined) throw new InvalidArgumentError(reader.advice);
    return value;
  };
}

export function wholeNumber(...range: Range): (text: string) => number {
  return flagOf(wholeNumberIn(range), (text) => /^\d+$/.test(text) ? Number(text) : NaN);
}

export const milliseconds = flagOf(
  MILLISECONDS,
  (text) => /^\d*\.?\d+$/.test(text) ? Number(text) : NaN,
);
export const seconds = flagOf(SECONDS);
export const nameTemplate = flagOf(NAME_TEMPLATE);

export function withRate(command: Command): Command {
  return command.option(
    "--rate <hz>",
    "frames a second, for jack_midi_dump (default: 48000)",
    wholeNumber(...RANGES.rate),
  );
}

export function withPage(command: Command): Command {
  return withJson(command).option("--html <file>", "also write the differences as a page", filled);
}

/** "2,5" is two numbers, but a path may have a comma in it. */
function choices(text: string, all: string[] = []): string[] {
  const areNumbers = /^[\d\s,]+$/.test(filled(text));
  return [...all, ...areNumbers ? text.split(",").filter((each) => each.trim()) : [text]];
}

export function withChoices(command: Command): Command {
  return withPage(command)
    .option(
      "--reject <change>",
      "leave out a change, by its number or its path; repeatable",
      choices,
    )
    .option("--accept <change>", "take one, a conflict too; repeatable", choices)
    .option("-i, --interactive", "ask about each change");
}

export function withRunNumbers(command: Command): Command {
  const runNumber = wholeNumber(...RANGES.runNumber);
  return withJson(
    command.argument(
      "<run...>",
      "by number",
      (text, all: number[] = []) => [...all, runNumber(text)],
    ),
  );
}
