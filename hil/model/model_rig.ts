import type { ModelRigConfig, Profile } from "../../src/profile/profile.ts";
import type { Rig } from "../../src/trace/rig.ts";
import { playSimulated, SIMULATED_CAPABILITIES } from "../parts/player.ts";
import { ModelDevice } from "./model_device.ts";

/** A rig whose device is a model of the profile. It needs no firmware, and says nothing of any. */
export function openModelRig(profile: Profile, config: ModelRigConfig): Rig {
  return {
    info: {
      kind: "model",
      description: "a virtual controller made from the profile",
      timing: "modelled",
      clockUncertaintyUs: 0,
      capabilities: SIMULATED_CAPABILITIES,
    },
    assumptions: ["No firmware was run: these results describe a model of the profile."],
    play: (plan) => playSimulated(plan, (observe) => new ModelDevice(profile, config, observe)),
    close: () => Promise.resolve(),
  };
}
