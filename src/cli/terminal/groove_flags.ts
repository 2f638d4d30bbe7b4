import { type Command, InvalidArgumentError, Option } from "commander";
import { MAX_SEED } from "../../maths/random.ts";
import { filled, wholeNumber } from "./flags.ts";

/** The range is left to the settings' own schema. */
export function decimal(text: string): number {
  if (/^\s*[-+]?(\d+\.?\d*|\.\d+)\s*%?\s*$/.test(text)) return parseFloat(text);
  throw new InvalidArgumentError("Give a number, such as 58 or 62.5.");
}

/** "1,3,10-12". */
function listOf(low: number, high: number): (text: string) => number[] {
  return (text) =>
    text.split(",").flatMap((part) => {
      const [first, last = first, ...rest] = part.split("-").map((each) =>
        wholeNumber(low, high)(each.trim())
      );
      if (rest.length || last < first) {
        throw new InvalidArgumentError("Give numbers or ranges, as in 1,3,10-12.");
      }
      return Array.from({ length: last - first + 1 }, (_, index) => first + index);
    });
}

export function tolerance(text: string): { ms: number } | { ticks: number } {
  const [, amount, unit = "ms"] = /^\s*(\d+\.?\d*|\.\d+)\s*(ms|ticks?)?\s*$/i.exec(text) ?? [];
  if (amount === undefined) throw new InvalidArgumentError("Give a time, as in 3ms or 2ticks.");
  return /ms/i.test(unit) ? { ms: Number(amount) } : { ticks: Number(amount) };
}

export function withGridAndNotes(command: Command): Command {
  return command
    .option("--grid <step>", "1/16 (the default), 1/8T for triplets, 1/8. for dotted", filled)
    .option("--origin <beats>", "where the grid starts, after a pick-up", decimal)
    .option("--tracks <list>", "only these tracks, as in 2,4-6", listOf(1, 65_535))
    .option("--channels <list>", "only these channels", listOf(1, 16))
    .option("--notes <list>", "only these note numbers", listOf(0, 127));
}

export function withSettings(command: Command): Command {
  return withGridAndNotes(command)
    .option(
      "--swing <percent>",
      "the first note's share of a pair, 50 (the default) to 75",
      decimal,
    )
    .option("--shuffle", "a swing of exactly two to one")
    .option("--groove <name-or-file>", "a named groove, or a .json, .rgt or .agr file", filled)
    .option(
      "--model <model>",
      "nearest (the default), slot or offset",
      (text) => text.toLowerCase(),
    )
    .option("--strength <percent>", "how much of every change is made (default: 100)", decimal)
    .option(
      "--window <percent>",
      "leave alone what is further off than this share of a step",
      decimal,
    )
    .option(
      "--threshold <percent>",
      "do not move what is nearer than this share of a step",
      decimal,
    )
    .option("--quantize <percent>", "for offset: first pull this far to the straight grid", decimal)
    .option(
      "--accents <list>",
      "a velocity for each step in turn, as in 110,70,90,70",
      (text) => text.split(",").map(decimal),
    )
    .option("--velocity <percent>", "pull velocities to the accents, -100 to 100", decimal)
    .option("--humanize <percent>", "scatter notes by up to this share of a step", decimal)
    .option("--humanize-velocity <n>", "scatter velocities by up to this much", decimal)
    .addOption(new Option("--humanise <percent>").argParser(decimal).hideHelp())
    .addOption(new Option("--humanise-velocity <n>").argParser(decimal).hideHelp())
    .option(
      "--seed <n>",
      "the same seed gives the same scatter (default: 1)",
      wholeNumber(0, MAX_SEED),
    )
    .option("--loop <beats>", "wrap notes round the ends of a loop of this length", decimal);
}

/** The flags that have a British spelling too. */
export interface Spellings {
  humanize?: number;
  humanise?: number;
  humanizeVelocity?: number;
  humaniseVelocity?: number;
}

export function respelt<F extends Spellings>(flags: F): Omit<F, "humanise" | "humaniseVelocity"> {
  const { humanise, humaniseVelocity, ...others } = flags;
  return { humanize: humanise, humanizeVelocity: humaniseVelocity, ...others };
}
