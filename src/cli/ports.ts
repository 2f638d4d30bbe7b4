import process from "node:process";
import type { Command } from "commander";
import { plainText } from "../files/plain_text.ts";
import type { PortList } from "../lab/ports.ts";

const NO_SERIAL =
  "None. Plug the board in with a cable that carries data; a CH340 or CP210x bridge may need its driver.";
const NO_MIDI = "None. Plug the controller in, or offer a virtual one with linecheck serve.";

function block(title: string, lines: string[], otherwise: string): string {
  const shown = lines.length ? lines : [otherwise];
  return [title, ...shown.map((line) => `  ${plainText(line)}`)].join("\n");
}

function aliasLines(aliases: string[]): string[] {
  return aliases.map((alias) => `    also ${alias}`);
}

function serialBlock({ ports, problem }: PortList["serial"]): string {
  const lines = ports.flatMap(({ name, description, aliases, problem }) => [
    `${name}  ${description}`.trimEnd(),
    ...aliasLines(aliases.filter((alias) => alias !== description)),
    ...problem ? [`    ${problem}`] : [],
  ]);
  return block("Serial ports", lines, problem ?? NO_SERIAL);
}

function midiBlock({ system, ports, problem }: PortList["midi"][number]): string {
  const lines = ports.flatMap(({ name, direction, aliases }) => [
    `${direction === "source" ? "from" : "to  "}  ${name}`,
    ...aliasLines(aliases),
  ]);
  return block(`MIDI ports (${system})`, lines, problem ?? NO_MIDI);
}

async function run({ json }: { json?: boolean }): Promise<void> {
  const { ports } = await import("../lab/ports.ts");

  const list = await ports();
  const blocks = [serialBlock(list.serial), ...list.midi.map(midiBlock)];
  process.stdout.write(`${json ? JSON.stringify(list) : blocks.join("\n\n")}\n`);
}

export function addPorts(parent: Command): void {
  parent.command("ports")
    .description("list serial and MIDI ports, and say what is missing")
    .option("--json", "print them as one JSON document")
    .action(run);
}
