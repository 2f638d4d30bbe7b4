import type { Command } from "commander";
import { TEMPO } from "../lab/options/values.ts";
import type { Invocation } from "./terminal/command.ts";
import { filled, flagOf, milliseconds, withOutput, withRate } from "./terminal/flags.ts";

export function addAnalyze(parent: Command, invocation: Invocation): void {
  const command = parent.command("analyze")
    .description("find faults in a capture, a MIDI file or a monitor's log")
    .argument("<file>", "logs: ReceiveMIDI, aseqdump, amidi, MIDI-OX, MIDI Monitor, jack_midi_dump")
    .option("--profile <file>", "names the controls, and says which latch", filled)
    .option("--bpm <n>", "the tempo that the clock should hold", flagOf(TEMPO, Number))
    .option("--jitter <ms>", "how far a clock may be from its place (default: 2)", milliseconds);

  withOutput(withRate(command)).action(async (file, flags) => {
    const { analyze } = await import("../lab/analyze.ts");
    const { printRun } = await import("./terminal/run_output.ts");

    invocation.finish(await printRun(flags, invocation, (options) => analyze(file, options)));
  });
}
