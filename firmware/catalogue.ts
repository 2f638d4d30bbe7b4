import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadProfile } from "../src/profile/load.ts";
import type { Profile } from "../src/profile/profile.ts";

/** A path in this folder. */
export function firmwarePath(name: string): string {
  return fileURLToPath(new URL(name, import.meta.url));
}

/** A committed image, and how it is built. */
export interface Build {
  name: string;
  source: string;
  image: string;
  defines: string[];
}

/** A build of the pedal with a planted fault, and where the suite must find it. */
export interface Fault extends Build {
  check: string;
  control?: string;
}

function pedal(name: string, ...defines: string[]): Build {
  const image = firmwarePath(`pedal/images/${name}.hex`);
  return { name, source: firmwarePath("pedal/pedal.c"), image, defines };
}

export const FAULTS: Fault[] = [
  ...readFileSync(firmwarePath("pedal/faults.h"), "utf8").matchAll(
    /^ +(\w+), +\/\/ (\S+)(?: (\S+))?:/gm,
  ),
].map(([, fault, check, control]) => ({
  ...pedal(fault.toLowerCase().replaceAll("_", "-"), `FAULT=${fault}`),
  check,
  control,
}));

export const BUILDS: Build[] = [
  pedal("sound"),
  pedal("sound-wait-until-stable", "WAIT_UNTIL_STABLE"),
  pedal("first-draft", "FIRST_DRAFT"),
  ...FAULTS,
  {
    name: "console",
    source: firmwarePath("console/console.c"),
    image: firmwarePath("console/console.hex"),
    defines: [],
  },
];

/** The example pedal's profile, with one of its builds for firmware. */
export function pedalProfile(build: string): Profile {
  const profile = loadProfile(firmwarePath("pedal/pedal.jsonc"));
  profile.rigs = { ci: { kind: "avr", board: "uno", firmware: pedal(build).image } };
  return profile;
}
