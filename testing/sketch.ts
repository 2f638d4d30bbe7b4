import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { ROOT, tempFolder } from "./files.ts";
import { ARDUINO_CORE } from "./needs.ts";

const CORE = join(ARDUINO_CORE, "cores/arduino");
const FLAGS = [
  ..."-mmcu=atmega328p -DF_CPU=16000000L -DARDUINO=10819 -DDECIMAL_DIG=__DECIMAL_DIG__".split(" "),
  ..."-Os -w -std=gnu++11 -fno-exceptions -fno-threadsafe-statics -ffunction-sections".split(" "),
  `-I${CORE}`,
  `-I${join(ARDUINO_CORE, "variants/standard")}`,
];

let library: string | undefined;

function coreLibrary(): string {
  const cwd = tempFolder();
  const sources = readdirSync(CORE).filter((name) => /\.c(pp)?$/.test(name));
  execFileSync("avr-gcc", [...FLAGS, "-c", ...sources.map((name) => join(CORE, name))], { cwd });
  execFileSync("avr-ar", ["rcs", "core.a", ...readdirSync(cwd)], { cwd });
  return join(cwd, "core.a");
}

/** Builds sketch.ino on the system's Arduino core, and gives the path of its .elf. */
export function buildSketch(...defines: string[]): string {
  const elf = join(tempFolder(), "sketch.elf");
  execFileSync("avr-g++", [
    ...FLAGS,
    ...defines.map((define) => `-D${define}`),
    ...["-include", "Arduino.h", "-x", "c++", join(ROOT, "testing/sketch.ino"), "-x", "none"],
    ...[library ??= coreLibrary(), "-Wl,--gc-sections", "-o", elf],
  ]);
  return elf;
}
