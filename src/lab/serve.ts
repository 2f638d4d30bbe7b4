import type { Offered, ServerOptions } from "../../hil/serve/offer.ts";
import { startServing } from "../../hil/serve/serve.ts";
import type { ServerEvent } from "../../hil/serve/server.ts";
import { InputError } from "../files/input_error.ts";
import { suggest } from "../files/suggest.ts";
import { FULL_COUNTS } from "../maths/counts.ts";
import { allTerminals } from "../profile/controls.ts";
import { type Terminal, TERMINAL_NAMES } from "../profile/kinds/terminal.ts";
import { loadProfile } from "../profile/load.ts";
import type { Profile } from "../profile/profile.ts";
import { RigError } from "../trace/rig.ts";
import {
  ANY_VALUE,
  LISTENER,
  type Readers,
  TEXT,
  verifyFiles,
  verifyOptions,
} from "./options/verify_options.ts";
import { warmUp } from "./running/warm_up.ts";

/** Options for {@link serve}. A name that is not given is taken from the profile's bench rig. */
export interface ServeOptions {
  /** A rig of the profile, or "model". By default its first that needs no hardware. */
  rig?: string;
  /** The name of the MIDI port to make. */
  midi?: string;
  /** On Windows: send to this loopMIDI port, and listen to `midi`. */
  midiOut?: string;
  /** Offer an AppleMIDI session at "[host:]port", in place of a MIDI port. */
  network?: string;
  /** Links to make to the pseudo-terminals with its MIDI bytes and with its probe. */
  serial?: string;
  probe?: string;
  /** Called when a light changes, the firmware crashes, or the host runs it late. */
  onEvent?(event: ServerEvent): void;
}

/** A controller that is being served. */
export interface ServedDevice {
  /** Its ports, as `--json` prints them. */
  ports: { version: 1; name: string } & Offered;
  /** Fails with a `RigError` if a port is lost or the emulator cannot go on. */
  running: Promise<void>;
  /** These throw an `InputError` for a control that the profile does not have. */
  press(button: string): void;
  release(button: string): void;
  turn(pot: string, percent: number): void;
  /** Ends the notes that are on, and takes the ports away. */
  close(): Promise<void>;
}

const READERS: Readers<ServeOptions> = {
  rig: ANY_VALUE,
  midi: TEXT,
  midiOut: TEXT,
  network: TEXT,
  serial: TEXT,
  probe: TEXT,
  onEvent: LISTENER,
};

/** The paths of real ports are left to them. */
function linkPath(path?: string): string | undefined {
  return path?.includes("/") && !path.startsWith("/dev/") ? path : undefined;
}

function serverOptions(profile: Profile, options: ServeOptions): ServerOptions {
  const rigs = Object.entries(profile.rigs);
  const bench = Object.values(profile.rigs).find((rig) => rig.kind === "bench");

  return {
    rig: options.rig ?? rigs.find(([, { kind }]) => kind !== "bench")?.[0] ?? "model",
    midi: options.midi ?? bench?.midi ?? profile.name,
    midiOut: options.midiOut,
    network: options.network,
    serial: options.serial ?? linkPath(bench?.serial),
    probe: options.probe ?? linkPath(bench?.probe ?? bench?.jig),
    warmUp: warmUp(profile),
  };
}

/** A terminal's place, which is its pin to the server. */
function pinOf(terminals: Terminal[], kind: Terminal["kind"], id: string): number {
  const pin = terminals.findIndex((each) => each.id === id && each.kind === kind);
  if (pin >= 0) return pin;

  const known = terminals.filter((each) => each.kind === kind).map((each) => each.id);
  throw new InputError({
    cause: `There is no ${TERMINAL_NAMES[kind]} "${id}".`,
    mend: suggest(id, known),
  });
}

/**
 * `linecheck serve`: runs an emulated or a model controller in real time, on a virtual MIDI port and
 * two pseudo-terminals, until it is closed. It needs Deno.
 *
 * @throws {InputError} for a rig that cannot be served, or a path that is taken.
 * @throws {RigError} if `midi` is given, and no MIDI port can be made.
 * @example
 * ```ts
 * const pedal = await serve("pedal.jsonc", { midi: "Pedal" });
 * pedal.press("drums");
 * await pedal.close();
 * ```
 */
export async function serve(file: string, options: ServeOptions = {}): Promise<ServedDevice> {
  verifyFiles("serve", file);
  verifyOptions("serve", options, READERS);
  const profile = loadProfile(file);
  const terminals = allTerminals(profile);

  const serving = await startServing(
    profile,
    serverOptions(profile, options),
    (event) => options.onEvent?.(event),
  );
  const { offered, running, close } = serving;
  // Closing ends it with an error too, which nobody need be waiting for.
  running.catch(() => {});

  if (options.midi && !offered.midi) {
    await close();
    throw new RigError(["No MIDI port can be made.", ...offered.problems].join("\n  "));
  }

  return {
    ports: { version: 1, name: profile.name, ...offered },
    running,
    press: (id) => serving.press(pinOf(terminals, "contact", id), true),
    release: (id) => serving.press(pinOf(terminals, "contact", id), false),
    turn(id, percent) {
      if (!(percent >= 0 && percent <= 100)) {
        throw new InputError({
          cause: `a pot cannot be turned to ${percent}`,
          mend: "Give 0 to 100.",
        });
      }
      serving.turn(pinOf(terminals, "wiper", id), Math.round(FULL_COUNTS * percent / 100));
    },
    close,
  };
}
