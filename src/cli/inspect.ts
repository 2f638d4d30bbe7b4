import { type Command, Option } from "commander";
import type { InspectOptions } from "../lab/inspect.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { EXIT } from "./terminal/exit.ts";
import { filled, repeated, withOutput } from "./terminal/flags.ts";
import { Printer } from "./terminal/output.ts";

const HELP = `
It never writes to the project. Objects are named by their id or name.

Examples:
  linecheck inspect song.lpproj
  linecheck inspect song.lpproj --profile pedal.yaml --check
  linecheck inspect song.lpproj --object Drums
  linecheck inspect song.lpproj --clips playing --fire h:b014 --fire b007=64`;

async function run(
  path: string,
  { check, ...flags }: Flags<InspectOptions> & { check?: boolean },
): Promise<number> {
  const { inspect } = await import("../lab/inspect.ts");
  const { renderInspection } = await import("../report/text/inspection.ts");

  const printer = new Printer(flags);
  const inspection = await inspect(path, {
    ...flags,
    ...printer.listeners,
    out: flags.out ?? true,
    onInspected: (found, titleOf) => printer.say(renderInspection(found, titleOf, printer.screen)),
  });

  printer.outcome(inspection);
  return check && inspection.problems.length ? EXIT.failed : EXIT.passed;
}

export function addInspect(parent: Command, { finish }: Invocation): void {
  const clips = new Option(
    "--clips <state>",
    "with --fire: how all clips start (default: as saved)",
  );
  const html = new Option("--html <file>", "write the page here");

  const command = parent.command("inspect")
    .description("list every action of a Loopy Pro project by object, and find its faults")
    .argument("<project>", "a .lpproj file or folder")
    .option(
      "--profile <file>",
      "a controller: list its unbound controls, and the bindings that it never sends",
      filled,
    )
    .option("--device <name>", "only this MIDI device; with --profile, the one that it is", filled)
    .option("--object <name>", "only what is tied to this clip, widget or channel", filled)
    .option("--page <name>", "only what is on this page", filled)
    .option("--group <name>", "only what is in this colour group", filled)
    .option(
      "--trigger <kind>",
      "only these: tap, hold, value, press, midi, internal, b014…",
      filled,
    )
    .option("--action <text>", "only actions with this in their name", filled)
    .option(
      "--fire <binding>",
      "try one on the model, by number or trigger, with =VALUE if need be; repeatable",
      repeated,
    )
    .addOption(clips.choices(["empty", "stopped", "playing"]))
    .option("--defer", 'with --fire: holds and double-taps have "Defer Other Actions" set')
    .option("--check", "exit with 1 if there is any problem")
    .addOption(html.argParser(filled).conflicts("out"));

  withOutput(command).addHelpText("after", HELP).action(async (path, flags) =>
    finish(await run(path, flags))
  );
}
