import type { DeviceRecord } from "../result/result.ts";

/** Why their figures cannot be held against each other, if they cannot. */
export function unlike(before?: DeviceRecord, after?: DeviceRecord): string | undefined {
  if (!before || !after) return undefined;
  const traits = ({ rig, baud }: DeviceRecord): Record<string, unknown> => ({
    rig: rig.kind === "avr" ? rig.description : rig.kind,
    "way of working it": rig.capabilities.includes("person")
      ? "a person"
      : rig.isIntrusive
      ? "a probe"
      : rig.isAnalog
      ? "a jig"
      : "a simulation",
    "serial line": rig.details?.["Serial line"] ?? "MIDI",
    // On an emulator the firmware sets the speed, and a change of it is the firmware's.
    "line's speed": rig.staysOn && baud,
    "sample rate": rig.sampleRate ?? "none",
  });
  const [was, is] = [before, after].map(traits);
  const key = Object.keys(was).find((key) => was[key] !== is[key]);
  return key && `the runs are not comparable: the ${key} was ${was[key]}, and is ${is[key]}`;
}
