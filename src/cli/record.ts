import process from "node:process";
import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import { RANGES } from "../lab/options/values.ts";
import type { RecordOptions } from "../lab/record.ts";
import { count, duration } from "../maths/wording.ts";
import type { Flags } from "./terminal/command.ts";
import {
  filled,
  nameTemplate,
  repeated,
  seconds,
  wholeNumber,
  withJson,
} from "./terminal/flags.ts";
import { interruptibly } from "./terminal/interruption.ts";
import { note, Printer } from "./terminal/output.ts";

async function run(flags: Flags<RecordOptions>): Promise<void> {
  const { record } = await import("../lab/record.ts");
  const { WIPE } = await import("./terminal/progress.ts");

  const listeners: RecordOptions = {
    onStart: (ports, file) => note(`Recording ${ports.join(", ")} to ${file}. Ctrl-C stops.`),
    onProgress({ seconds, bytes }) {
      if (WIPE) {
        process.stderr.write(`${WIPE}${duration(Math.floor(seconds))}, ${count(bytes, "byte")}`);
      }
    },
  };
  const recorded = await interruptibly((signal) => record({ ...flags, ...listeners, signal }))
    .finally(() => process.stderr.write(WIPE));

  const got = `${count(recorded.bytes, "byte")} in ${duration(recorded.seconds)}`;
  new Printer(flags).outcome(
    recorded,
    plainText(`${got}. Judge it with: linecheck analyze ${recorded.file}`),
  );
}

export function addRecord(parent: Command): void {
  const command = parent.command("record")
    .description("write what ports send to a capture, until Ctrl-C")
    .option("--midi <name>", "a MIDI port; this and the next three can be repeated", repeated)
    .option("--serial <path>", "a serial port", repeated)
    .option("--network <host:port>", "an AppleMIDI session", repeated)
    .option("--host <name>", "a MIDI port that carries what the host sends to the device", repeated)
    .option(
      "--baud <n>",
      "the speed of a serial port (default: 31250)",
      wholeNumber(...RANGES.baud),
    )
    .option("--duration <time>", "stop after this long, as in 90s or 3h", seconds)
    .option("--profile <file>", "the profile that gives the capture its name", filled)
    .option("--name <template>", "its name in captures/, as in {device}-{take}", nameTemplate)
    .option("--out <file>", "or a new file to write", filled);

  withJson(command).action(run);
}
