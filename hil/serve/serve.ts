import type { Profile } from "../../src/profile/profile.ts";
import { Remote } from "../links/remote.ts";
import { openSimulatedRig } from "../rigs/open_rig.ts";
import type { Offered, ServerOptions } from "./offer.ts";
import type { ServeService } from "./serve_worker.ts";
import type { ServerEvent } from "./server.ts";

const CLOSE_MS = 3000;

/** A device that is being served. Pins are places among the profile's controls. */
export interface Serving {
  offered: Offered;
  /** Fails with a `RigError` if a port is lost or the emulator cannot go on. */
  running: Promise<void>;
  press(pin: number, isDown: boolean): void;
  turn(pin: number, counts: number): void;
  /** Ends the notes that are on, and takes the ports away. */
  close(): Promise<void>;
}

/**
 * Runs an emulated or a model controller in real time, on a MIDI port and two pseudo-terminals.
 *
 * @throws {InputError} for a rig that cannot be served, or a path that is taken.
 */
export async function startServing(
  profile: Profile,
  options: ServerOptions,
  tell: (what: ServerEvent) => void,
): Promise<Serving> {
  // Only here is it known where in its file each setting stands, for the errors.
  await openSimulatedRig(profile, options.rig);
  const worker = new Remote<ServeService, ServerEvent>(
    import.meta.resolve("./serve_worker.ts"),
    tell,
  );
  const close = (): Promise<void> => worker.close(CLOSE_MS);
  const offered = await worker.call("open", { profile, options }).catch(async (error) => {
    await close();
    throw error;
  });
  return {
    offered,
    running: worker.call("run", undefined),
    press: (pin, isDown) => worker.tell("press", { pin, isDown }),
    turn: (pin, counts) => worker.tell("turn", { pin, counts }),
    close,
  };
}
