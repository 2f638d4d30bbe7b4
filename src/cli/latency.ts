import { type Command, Option } from "commander";
import type { LatencyOptions } from "../lab/latency.ts";
import { RANGES } from "../lab/options/values.ts";
import type { Flags, Invocation } from "./terminal/command.ts";
import { filled, milliseconds, wholeNumber, withOutput, withSelection } from "./terminal/flags.ts";

const HELP = `
The other end must send back what it gets: a loopback cable, a MIDI thru, an echo sketch, or a probe.
Any loss, duplicate or change of order fails.

Examples:
  linecheck latency --serial /dev/ttyACM0 --baud 31250
  linecheck latency --midi "USB Midi" --samples 10000 --limit 6
  linecheck latency --serial /dev/ttyUSB0 --crc CRC-16/MODBUS --only link`;

async function run(flags: Flags<LatencyOptions>, invocation: Invocation): Promise<number> {
  const { latency } = await import("../lab/latency.ts");
  const { printRun } = await import("./terminal/run_output.ts");
  const { withProgress } = await import("./terminal/progress.ts");

  return await printRun(
    flags,
    invocation,
    (options) => withProgress(true, (progress) => latency(progress.addedTo(options))),
  );
}

export function addLatency(parent: Command, invocation: Invocation): void {
  const format = new Option(
    "--format <format>",
    "what to send on it (default: whichever comes back)",
  );
  const crcOrder = new Option("--crc-order <order>", "which byte of the CRC goes first");

  const command = parent.command("latency")
    .description("time the round trip through anything that echoes; no profile needed")
    .option("--serial <path>", "a serial port, by its path or a part of its name", filled)
    .option("--baud <n>", "its speed (default: 115200)", wholeNumber(...RANGES.baud))
    .addOption(format.choices(["slip", "midi"]))
    .option("--crc <name>", 'the frames\' CRC, or "none" (default: CRC-16/CCITT-FALSE)', filled)
    .addOption(crcOrder.choices(["high-first", "low-first"]))
    .option("--midi <name>", "a MIDI port, by its name or a part of it", filled)
    .option("--midi-out <name>", "the MIDI port to send to, if it has another name", filled)
    .option("--network <host:port>", "an AppleMIDI session", filled)
    .option("--samples <n>", "probes to time (default: 1000)", wholeNumber(...RANGES.samples))
    .option(
      "--timeout <ms>",
      "when a probe counts as lost (default: 1000)",
      wholeNumber(...RANGES.probeTimeoutMs),
    )
    .option("--limit <ms>", "fail if p99 is over this", milliseconds);

  withOutput(withSelection(command))
    .addHelpText("after", HELP)
    .action(async (flags) => invocation.finish(await run(flags, invocation)));
}
