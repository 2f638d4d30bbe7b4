import { once } from "node:events";
import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { ServedDevice, ServeOptions } from "../lab/serve.ts";
import type { Flags } from "./terminal/command.ts";
import { filled } from "./terminal/flags.ts";
import { interruptibly } from "./terminal/interruption.ts";
import { Printer } from "./terminal/output.ts";

const HELP = `
It prints its ports when they are ready, and runs until Ctrl-C. A name that is not given is taken
from the profile's bench rig.

Examples:
  linecheck serve pedal.jsonc
  linecheck serve pedal.jsonc --rig model --midi Pedal --probe ./probe`;

function portLines(ports: ServedDevice["ports"]): string[] {
  return [
    `Serving ${ports.name}: ${ports.description}`,
    `  MIDI    ${ports.midi ? `"${ports.midi}" (${ports.midiSystem})` : "none"}`,
    ...ports.problems.map((problem) => `          ${problem}`),
    `  Serial  ${ports.serial} (its MIDI bytes, ${ports.baud} baud)`,
    `  Probe   ${ports.probe}`,
  ];
}

async function run(file: string, flags: Flags<ServeOptions>, signal: AbortSignal): Promise<void> {
  const { serve } = await import("../lab/serve.ts");
  const { ServedConsole, USAGE } = await import("./terminal/served_console.ts");

  const terminal = new ServedConsole();
  const device = await serve(file, { ...flags, onEvent: terminal.onEvent });
  try {
    terminal.open(device);
    const lines = [...portLines(device.ports), `${USAGE} Ctrl-C stops.`];
    new Printer(flags).outcome(device.ports, lines.map(plainText).join("\n"));

    await Promise.race([device.running, signal.aborted || once(signal, "abort")]);
  } finally {
    terminal.close();
    await device.close();
  }
}

export function addServe(parent: Command): void {
  parent.command("serve")
    .description("offer an emulated or model controller on virtual ports, in real time")
    .argument("<profile>", "a JSON or YAML file that describes the controller")
    .option(
      "--rig <name>",
      'a rig of the profile, or "model" (default: its first that needs no hardware)',
    )
    .option("--midi <name>", "the name of the MIDI port to make", filled)
    .option(
      "--midi-out <name>",
      "on Windows: send to this loopMIDI port, and listen to --midi",
      filled,
    )
    .option("--network <[host:]port>", "offer an AppleMIDI session in place of a MIDI port", filled)
    .option("--serial <path>", "a link to make to the pseudo-terminal with its MIDI bytes", filled)
    .option("--probe <path>", "a link to make to the pseudo-terminal with its probe", filled)
    .option("--json", "print the ports as one JSON document")
    .addHelpText("after", HELP)
    .action((file, flags) => interruptibly((signal) => run(file, flags, signal)));
}
