import { isInput, sentBy } from "../profile/controls.ts";
import type { Profile } from "../profile/profile.ts";
import type { RigInfo } from "../trace/rig.ts";
import type { Job } from "./selection.ts";

/** Why a rig cannot do a job, if it cannot. */
export function obstacleTo({ check, control }: Job, rig: RigInfo): string | undefined {
  const { kind, capabilities, unreached = {}, toGain = {} } = rig;
  if (check.each && !control) return `the profile has no ${[check.each].flat().join(" or ")}`;
  if (control && Object.hasOwn(unreached, control.id)) return unreached[control.id];
  if (check.byHand && capabilities.includes("person")) return undefined;
  const lacking = check.needs.filter((need) => !capabilities.includes(need));
  if (lacking.length === 0) return undefined;
  return toGain[lacking[0]] ?? `the ${kind} rig has no ${lacking.join(" or ")}`;
}

/** A profile with only the controls that a rig reaches. The others may still report at start-up. */
export function withinReach(profile: Profile, { unreached = {} }: RigInfo): Profile {
  const beyond = profile.controls.filter(({ id }) => Object.hasOwn(unreached, id));
  const apart = (profile.assemblies ?? []).filter(({ id }) => Object.hasOwn(unreached, id));
  if (beyond.length + apart.length === 0) return profile;
  const theirs = beyond.flatMap((control) =>
    isInput(control) ? [control.sends, ...control.also] : []
  );
  return {
    ...profile,
    controls: profile.controls.filter((control) => !beyond.includes(control)),
    assemblies: profile.assemblies?.filter((each) => !apart.includes(each)),
    midi: {
      ...profile.midi,
      startup: [...profile.midi.startup, ...theirs, ...apart.flatMap(sentBy)],
    },
  };
}
