import { accessSync, constants, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import process from "node:process";
import type * as Addon from "midi";
import { RigError, RigLost } from "../../src/trace/rig.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { type Host, nowUs } from "./host.ts";
import type { Link, Traffic } from "./link.ts";
import type { MidiBackend } from "./midi_backend.ts";

const SEQUENCER = "/dev/snd/seq";
/** A USB frame and a message's time on a DIN cable; Windows adds a tick of its 1 ms clock. */
const TRANSPORT_US = 1000 + 3 * DIN_BYTE_US + (process.platform === "win32" ? 1000 : 0);

/** ALSA prints its own complaints, so the usual ones are found before it is asked. */
function verifySequencer(): void {
  if (!existsSync(SEQUENCER)) {
    throw new RigError(
      `There is no ALSA sequencer (${SEQUENCER}). Load it with sudo modprobe snd-seq; in a ` +
        "container, pass /dev/snd in, or use JACK.",
    );
  }
  try {
    accessSync(SEQUENCER, constants.R_OK | constants.W_OK);
  } catch {
    throw new RigError(
      `You may not open ${SEQUENCER}. Run sudo usermod -aG audio $USER, and log in again.`,
    );
  }
}

/** Runs some work on the addon, which is loaded only now: it needs the system's MIDI library. */
async function withAddon<T>(work: (addon: typeof Addon) => T): Promise<T> {
  const ownBuild = process.env.LINECHECK_MIDI_ADDON;
  if (!ownBuild && process.platform === "linux") verifySequencer();
  try {
    return work(
      ownBuild ? createRequire(import.meta.url)(resolve(ownBuild)) : await import("midi"),
    );
  } catch (error) {
    if (error instanceof RigError) throw error;
    const [cause] = (error as Error).message.split("\n");
    const mend = /libasound/.test(cause) ? " Install it: sudo apt install libasound2." : "";
    throw new RigError(`System MIDI cannot be used: ${cause}.${mend}`);
  }
}

/** The addon's own `openPortByName` says nothing when it finds none. */
function openByName(port: Addon.Input | Addon.Output, name: string): void {
  const index = indexOf(port, name);
  if (index < 0) throw new RigError(`The MIDI port "${name}" has just gone.`);
  try {
    port.openPort(index);
  } catch {
    throw new RigError(`The MIDI port "${name}" is in use. Close the DAW or editor that has it.`);
  }
}

function indexOf(port: Addon.Input | Addon.Output, name: string): number {
  const names = Array.from({ length: port.getPortCount() }, (_, index) => port.getPortName(index));
  return names.indexOf(name);
}

function linkOver(
  host: Host,
  name: string,
  { Input, Output }: typeof Addon,
  open: (input: Addon.Input, output: Addon.Output) => void,
  isPresent: (input: Addon.Input) => boolean,
): Link {
  const input = new Input();
  const output = new Output();
  const traffic: Traffic[] = [];
  const close = (): void => [input, output].forEach((port) => port.destroy());
  const gone = (): RigLost =>
    new RigLost(`the MIDI port "${name}" is gone: it was unplugged or closed`);
  let isGone = false;

  input.on("message", (_sinceLast, bytes) => traffic.push({ atUs: nowUs(), bytes, isSent: false }));
  // By default it drops SysEx, clock and active sensing.
  input.ignoreTypes(false, false, false);

  try {
    open(input, output);
  } catch (error) {
    close();
    throw error;
  }
  host.needsEvents = true;

  return {
    name,
    isRaw: false,
    byteUs: DIN_BYTE_US,
    leadUs: 0,
    transportUs: TRANSPORT_US,
    send(bytes) {
      traffic.push({ atUs: nowUs(), bytes: [...bytes], isSent: true });
      try {
        output.sendMessage([...bytes]);
      } catch {
        isGone = true;
      }
    },
    take() {
      if (isGone) throw gone();
      return traffic.splice(0);
    },
    takeTimekeeping: () => host.noise.take(),
    verify() {
      if (!isPresent(input)) throw gone();
    },
    close: () => Promise.resolve(close()),
  };
}

/** ALSA, CoreMIDI or Windows's MIDI, through the `midi` addon. */
export const systemMidi: MidiBackend = {
  name: { linux: "ALSA", darwin: "CoreMIDI", win32: "Windows MIDI" }[process.platform as string] ??
    "System MIDI",
  list: () =>
    withAddon(({ Input, Output }) => [
      ...Input.getPortNames().map((name) => ({ name, aliases: [], direction: "source" as const })),
      ...Output.getPortNames().map((name) => ({
        name,
        aliases: [],
        direction: "destination" as const,
      })),
    ]),
  connect: (host, source, destination) =>
    withAddon((addon) =>
      linkOver(host, source, addon, (input, output) => {
        openByName(input, source);
        if (destination !== undefined) openByName(output, destination);
      }, (input) => indexOf(input, source) >= 0)
    ),
  offer: (host, name) =>
    withAddon((addon) => {
      if (process.platform === "win32") {
        throw new RigError(
          "Windows has no virtual MIDI ports: make two with loopMIDI, and name them.",
        );
      }
      const open = (...ports: (Addon.Input | Addon.Output)[]): void =>
        ports.forEach((port) => port.openVirtualPort(name));
      return linkOver(host, name, addon, open, () => true);
    }),
};
