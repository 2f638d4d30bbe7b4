import type { Plan } from "../../../src/trace/plan.ts";
import type { Rig } from "../../../src/trace/rig.ts";
import type { PowerOn } from "./device.ts";
import { Playback, type SavedPlayback } from "./playback.ts";

/** States are kept for so many lengths of start-up. Finding out how a device starts tries about ten. */
const MOST_SAVED = 16;

interface Started {
  playback: Playback;
  saved: SavedPlayback;
}

/**
 * Plays plans against a simulated device: the part of a rig that all simulations share. A device
 * that can be saved goes through each length of start-up once, and is restored for later plans.
 */
export function playerOf(powerOn: PowerOn): Rig["play"] {
  /** By the length of start-up, the least recently used first. */
  const started = new Map<number, Started>();
  let keptOn: Playback | undefined;

  async function start({ startupUs = 0, stimuli }: Plan, signal?: AbortSignal): Promise<Playback> {
    const isLeftAlone = startupUs > 0 && stimuli.every(({ atUs }) => atUs >= 0);
    if (!isLeftAlone) return new Playback(powerOn);

    let found = started.get(startupUs);
    if (found) {
      found.playback.restore(found.saved);
    } else {
      const playback = new Playback(powerOn);
      if (!playback.canBeSaved) return playback;

      await playback.idleUntil(startupUs, signal);
      found = { playback, saved: playback.save() };
    }

    started.delete(startupUs);
    started.set(startupUs, found);
    if (started.size > MOST_SAVED) started.delete(started.keys().next().value!);
    return found.playback;
  }

  return async (plan, signal) => {
    const followed = plan.follows ? keptOn : undefined;
    keptOn = undefined;

    const playback = followed ?? await start(plan, signal);
    const trace = await playback.play(plan, followed ? 0 : plan.startupUs ?? 0, signal);
    if (plan.keepsOn) keptOn = playback;
    return trace;
  };
}
