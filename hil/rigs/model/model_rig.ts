import type { ModelRigConfig, Profile } from "../../../src/profile/profile.ts";
import { unreachedAmong } from "../../../src/trace/rig.ts";
import { type PowerOn, SIMULATED_CAPABILITIES, type SimulatedRig } from "../simulation/device.ts";
import { playerOf } from "../simulation/player.ts";
import { modelOf } from "./kinds/all.ts";
import { ModelDevice } from "./model_device.ts";

/** A rig whose device is a model of the profile. It needs no firmware, and says nothing of any. */
export function openModelRig(profile: Profile, config: ModelRigConfig): SimulatedRig {
  const powerOn: PowerOn = (observe) => new ModelDevice(profile, config, observe);
  return {
    info: {
      kind: "model",
      description: "a virtual controller made from the profile",
      timing: "modelled",
      clockUncertaintyUs: 0,
      capabilities: SIMULATED_CAPABILITIES,
      ...unreachedAmong(profile, (assembly) => modelOf(assembly).obstacle?.(assembly)),
    },
    assumptions: ["No firmware was run: these results describe a model of the profile."],
    powerOn,
    play: playerOf(powerOn),
    close: () => Promise.resolve(),
  };
}
