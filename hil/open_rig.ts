import { suggest } from "../src/input/suggest.ts";
import { profileError } from "../src/profile/load.ts";
import type { Profile, RigConfig } from "../src/profile/profile.ts";
import { type Rig, RigError } from "../src/trace/rig.ts";

/**
 * Opens one of a profile's rigs: the first, or the one named. Every profile has a rig "model"
 * without declaring it. A rig's code is loaded only when it is asked for.
 *
 * @throws {InputError} for an unknown name, or firmware or pins that the rig cannot use.
 * @throws {RigError} for a kind of rig that cannot be run.
 */
export async function openRig(profile: Profile, name?: string): Promise<Rig> {
  const rigs = new Map<string, RigConfig>(Object.entries(profile.rigs));
  name ??= [...rigs.keys()].at(0);
  if (name === undefined) {
    const mend = 'Add "rigs": { "ci": { "kind": "avr", "firmware": "pedal.hex" } }, ' +
      "or try the profile by itself with --rig model.";
    throw profileError(profile, ["rigs"], "the profile names no rig", mend);
  }
  if (!rigs.has("model")) rigs.set("model", { kind: "model" });
  const config = rigs.get(name);
  switch (config?.kind) {
    case undefined:
      throw profileError(
        profile,
        ["rigs"],
        `there is no rig "${name}"`,
        suggest(name, [...rigs.keys()]),
      );
    case "avr":
      return (await import("./avr/avr_rig.ts")).openAvrRig(profile, name, config);
    case "model":
      return (await import("./model/model_rig.ts")).openModelRig(profile, config);
    default:
      throw new RigError(
        `The rig "${name}" is of kind ${config!.kind}; this linecheck runs avr and model rigs. ` +
          "Pick another with --rig.",
      );
  }
}
