// Runs a served device in a loop of its own, so that the terminal cannot hold it up.

import { lstatSync, readlinkSync, rmSync, symlinkSync } from "node:fs";
import process from "node:process";
import { InputError } from "../../src/files/input_error.ts";
import type { Profile } from "../../src/profile/profile.ts";
import { RigError } from "../../src/trace/rig.ts";
import { DIN_BAUD } from "../../src/wire/midi.ts";
import { offerSession } from "../links/applemidi.ts";
import { Host } from "../links/host.ts";
import type { Link } from "../links/link.ts";
import { listMidiPorts, openMidi } from "../links/midi_ports.ts";
import { openPty } from "../links/pty.ts";
import { announce, offer } from "../links/remote.ts";
import { openSerial } from "../links/serial.ts";
import { PROBE_BAUD } from "../probe/protocol.ts";
import { openSimulatedRig } from "../rigs/open_rig.ts";
import type { Offered, ServerOptions } from "./offer.ts";
import { type Outlets, Server, type ServerEvent } from "./server.ts";

const IS_WINDOWS = process.platform === "win32";
const PSEUDO_TERMINAL = /^\/dev\/(pts\/|ttys)\d+$/;

const host = new Host();
const links: Link[] = [];
/** The symbolic links that were made, each with its target. */
const made = new Map<string, string>();
let server: Server | undefined;
let running: Promise<void> | undefined;

/** A port that nothing is on. Windows has no pseudo-terminals to fill its place with. */
const NO_PORT: Link = {
  name: "",
  isRaw: true,
  byteUs: 0,
  leadUs: 0,
  transportUs: 0,
  send() {},
  take: () => [],
  takeTimekeeping: () => ({ stalls: [], noiseUs: [] }),
  close: () => Promise.resolve(),
};

function targetOf(path: string): string | undefined {
  return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()
    ? readlinkSync(path)
    : undefined;
}

/** On Windows, `path` names a port that exists. */
async function openTerminal(baud: number, path?: string): Promise<Link> {
  if (!IS_WINDOWS) return openPty(host, baud);
  return path ? await openSerial(host, path, baud) : NO_PORT;
}

/** A pseudo-terminal, with a link to it if a path is wanted. Only an earlier such link is replaced. */
async function terminal(baud: number, path?: string): Promise<{ link: Link; path: string }> {
  const link = await openTerminal(baud, path);
  links.push(link);
  if (path === undefined || IS_WINDOWS) return { link, path: link.name };

  try {
    if (PSEUDO_TERMINAL.test(targetOf(path) ?? "")) rmSync(path);
    symlinkSync(link.name, path);
  } catch (error) {
    const isTaken = (error as { code?: string }).code === "EEXIST";
    throw new InputError({
      file: path,
      cause: isTaken
        ? "something else is already there"
        : `no link can be made here: ${(error as Error).message}`,
      mend: "Name a new path in a folder that you can write to.",
    });
  }
  made.set(path, link.name);
  return { link, path };
}

/** The first system of ports that can make one. Windows cannot, and is given two that exist. */
async function midiPort(
  { midi, midiOut, network }: ServerOptions,
): Promise<Pick<Offered, "midi" | "midiSystem" | "problems"> & { link?: Link }> {
  if (network !== undefined) {
    const link = await offerSession(host, network);
    return { link, midi: link.name, midiSystem: "AppleMIDI", problems: [] };
  }
  if (midiOut !== undefined) {
    const { link, description } = await openMidi(host, midi, midiOut);
    return { link, midi: link.name, midiSystem: description, problems: [] };
  }

  const problems = [];
  for (const { backend, problem } of await listMidiPorts()) {
    try {
      if (problem) throw new RigError(problem);
      const link = await backend.offer(host, midi);
      return { link, midi: link.name, midiSystem: backend.name, problems: [] };
    } catch (error) {
      if (!(error instanceof RigError)) throw error;
      problems.push(`${backend.name}: ${error.message}`);
    }
  }
  return { problems };
}

async function serveUntilClosed(): Promise<void> {
  while (server) await server.turn();
}

const service = {
  async open({ profile, options }: { profile: Profile; options: ServerOptions }): Promise<Offered> {
    const rig = await openSimulatedRig(profile, options.rig);
    const [first, ...others] = options.warmUp;
    const { byteUs } = await rig.play(first);
    for (const plan of others) await rig.play(plan);

    const probe = await terminal(PROBE_BAUD, options.probe);
    const serial = await terminal(Math.round(1e7 / byteUs) || DIN_BAUD, options.serial);
    const { link: midi, ...offered } = await midiPort(options);
    if (midi) links.push(midi);

    const outlets: Outlets = { midi, serial: serial.link, probe: probe.link };
    server = new Server(
      profile,
      rig.powerOn,
      host,
      outlets,
      (what) => announce(what satisfies ServerEvent),
    );
    return {
      description: rig.info.description,
      ...offered,
      serial: serial.path,
      baud: Math.round(1e7 / byteUs),
      probe: probe.path,
    };
  },

  /** Ends when the server is closed, or fails if a port is lost. */
  run(): Promise<void> {
    running = serveUntilClosed();
    return running;
  },

  press({ pin, isDown }: { pin: number; isDown: boolean }): void {
    server?.device.press(pin, isDown);
  },

  turn({ pin, counts }: { pin: number; counts: number }): void {
    server?.device.drive(pin, counts, 0);
  },

  async close(): Promise<void> {
    const closing = server;
    server = undefined;
    await running?.catch(() => {});
    closing?.silence();
    for (const [path, target] of made) if (targetOf(path) === target) rmSync(path);
    // MIDI first: while it drains, a reader of the pseudo-terminal gets the last bytes too.
    for (const link of links.reverse()) await link.close();
  },
};

export type ServeService = typeof service;

offer(service);
