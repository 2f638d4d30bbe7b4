import { suggest } from "../../../src/files/suggest.ts";
import { allTerminals } from "../../../src/profile/controls.ts";
import { TERMINAL_NAMES } from "../../../src/profile/kinds/terminal.ts";
import { profileError } from "../../../src/profile/places.ts";
import type { BenchRigConfig, Profile } from "../../../src/profile/profile.ts";
import { RigError } from "../../../src/trace/rig.ts";
import { jigPinsFor } from "./channels.ts";

/** Settings of which a rig has one or the other. */
const EXCLUSIVE_PAIRS = [
  ["midi", "serial"],
  ["midi", "network"],
  ["serial", "network"],
  ["probe", "jig"],
] as const;

function verifyPorts(profile: Profile, name: string, config: BenchRigConfig): void {
  const refuse = (setting: string, cause: string, mend: string): Error =>
    profileError(profile, ["rigs", name, setting], cause, mend);

  for (const [one, other] of EXCLUSIVE_PAIRS) {
    if (config[one] && config[other]) {
      const cause = `the rig "${name}" has both "${one}" and "${other}"`;
      throw refuse(other, cause, "Keep one, or make two rigs.");
    }
  }

  const probe = config.probe ?? config.jig;
  if (config.serial && config.serial === probe) {
    throw refuse(
      "serial",
      "MIDI and the probe are on one port",
      'Remove "serial": the probe then carries the MIDI too.',
    );
  }
  if (config.wire && config.wire !== "midi" && !config.serial) {
    throw refuse("wire", '"wire" needs "serial"', "Name the serial port that carries it.");
  }
  if (config.midiOut && !config.midi) {
    throw refuse("midiOut", '"midiOut" needs "midi"', 'Name the port to listen to as "midi".');
  }

  if (!config.midi && !config.serial && !config.network && !probe) {
    throw new RigError(
      `The rig "${name}" names no port. Give it "midi", "serial", "network", "probe" or "jig"; linecheck ports lists what there is.`,
    );
  }
}

function verifyWires(profile: Profile, name: string, config: BenchRigConfig): void {
  const wires = Object.entries(config.wires ?? {});
  for (const [id, pin] of wires) {
    const refuse = (cause: string, mend: string): Error =>
      profileError(profile, ["rigs", name, "wires", id], cause, mend);

    const terminals = allTerminals(profile);
    const control = terminals.find((each) => each.id === id);
    if (!control) {
      throw refuse(`there is no control "${id}"`, suggest(id, terminals.map((each) => each.id)));
    }

    const pins = [...jigPinsFor(control).keys()];
    if (!pins.includes(pin)) {
      const cause = `the jig cannot take a ${TERMINAL_NAMES[control.kind]} on ${pin}`;
      throw refuse(cause, suggest("", pins));
    }

    const [first] = wires.find(([, other]) => other === pin)!;
    if (first !== id) {
      throw refuse(`${id} is on ${pin}, and so is ${first}`, "Give each control its own pin.");
    }
  }
}

/**
 * Finds what is wrong with a bench rig's settings, before any port is opened.
 *
 * @throws {InputError} for settings that do not go together.
 * @throws {RigError} if they name no port.
 */
export function verifySettings(profile: Profile, name: string, config: BenchRigConfig): void {
  verifyPorts(profile, name, config);
  verifyWires(profile, name, config);
}
