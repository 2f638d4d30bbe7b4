// Profiles that are learned, on the rigs that learning needs.

import { basename } from "node:path";
import { openRig } from "../../../hil/rigs/open_rig.ts";
import { documentOf } from "../../files/document.ts";
import { pathSeenFrom } from "../../files/paths.ts";
import { type Draft, draftText } from "../../learn/base/draft.ts";
import { learnByHand } from "../../learn/by_hand.ts";
import { draftFromFirmware } from "../../learn/from_firmware.ts";
import { Random } from "../../maths/random.ts";
import { resolveProfile } from "../../profile/load.ts";
import type { BenchRigConfig, Profile } from "../../profile/profile.ts";
import { RigError } from "../../trace/rig.ts";
import { definedOf } from "../options/values.ts";

export function isFirmware(file: string): boolean {
  return /\.(hex|elf)$/i.test(file);
}

/** The profile of a draft, as if it had been read from a file. */
export function profileOfDraft(draft: Draft, file: string): Profile {
  const document = documentOf(
    new TextEncoder().encode(draftText(draft)),
    `${file}.yaml`,
    "profile",
  );
  return resolveProfile({ ...document, masters: [] }, file);
}

/** The options of a function that may learn firmware. */
export interface LearningOptions {
  /** Stops the work. */
  signal?: AbortSignal;
  /** Called as it starts to learn a file, which takes some seconds. */
  onLearning?(firmware: string): void;
}

/** @param folder where its profile is going to be. */
export async function learnFirmware(
  file: string,
  folder: string,
  options: LearningOptions,
): Promise<Draft> {
  const { trialsOf } = await import("../../../hil/rigs/emulated/pin_trial.ts");
  const trials = trialsOf(file, options.signal);

  options.onLearning?.(file);
  return await draftFromFirmware(file, pathSeenFrom(folder, file), trials);
}

export type LivePort = Pick<BenchRigConfig, "midi" | "serial" | "network" | "baud">;

/** Asks a person to work each control of a device on a port. @throws {RigError} */
export async function learnLive(port: LivePort, signal?: AbortSignal): Promise<Draft> {
  const { midi, serial, network, baud } = port;
  const draft: Draft = {
    name: basename((midi ?? serial ?? network)!),
    notes: [
      "Learned by hand: this is what the controller sent, and not what it should send. Give each control a name.",
    ],
    rigs: { bench: definedOf({ kind: "bench", midi, serial, network, baud }) },
    // With no control at all, a bench would not expect a person.
    controls: [{ id: "any", entry: { kind: "button", sends: { cc: 0 } } }],
  };
  const profile = profileOfDraft(draft, "learned");

  const rig = await openRig(profile, "bench", { signal });
  try {
    const work = learnByHand({
      profile,
      rig: rig.info,
      budget: {},
      random: new Random(1),
      once: (_key, survey) => survey(new Random(1)),
    });
    let step = work.next();
    while (!step.done) step = work.next(await rig.play(step.value, signal));

    if (step.value.length) return { ...draft, controls: step.value };
    throw new RigError("Nothing came from the controller. Check the port with linecheck ports.");
  } finally {
    await rig.close();
  }
}
