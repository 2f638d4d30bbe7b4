import type { DeviceRecord } from "../result/result.ts";

/** Who or what worked the controls. */
function operatorOf({ rig }: DeviceRecord): string {
  if (rig.capabilities.includes("person")) return "a person";
  if (rig.isIntrusive) return "a probe";
  return rig.isAnalog ? "a jig" : "a simulation";
}

/** What must be the same in both runs, by its name in the message. */
function traitsOf(device: DeviceRecord): Record<string, unknown> {
  const { rig, baud } = device;
  return {
    rig: rig.kind === "avr" ? rig.description : rig.kind,
    "way of working it": operatorOf(device),
    "serial line": rig.details?.["Serial line"] ?? "MIDI",
    // On an emulator the firmware sets the speed, and a change of it is the firmware's.
    "line's speed": rig.staysOn && baud,
    "sample rate": rig.sampleRate ?? "none",
  };
}

/** Why their figures cannot be held against each other, if they cannot. */
export function whyNotComparable(before?: DeviceRecord, after?: DeviceRecord): string | undefined {
  if (!before || !after) return undefined;

  const was = traitsOf(before);
  const is = traitsOf(after);
  const key = Object.keys(was).find((key) => was[key] !== is[key]);
  return key && `the runs are not comparable: the ${key} was ${was[key]}, and is ${is[key]}`;
}
