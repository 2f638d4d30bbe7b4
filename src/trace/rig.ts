import type { Plan } from "./plan.ts";
import type { Trace } from "./trace.ts";

/** Something that a rig can drive or see. */
export type Capability =
  /** Switches the device on, and sees it start. */
  | "power"
  /** Opens and closes contacts. */
  | "contacts"
  /** Makes a contact bounce, with gaps down to microseconds. */
  | "bounce"
  /** Sets wipers to the count, with noise. */
  | "wipers"
  /** Sees lights. */
  | "lights"
  /** Sends and receives MIDI messages. */
  | "midi"
  /** Carries MIDI byte for byte: nothing expands running status or moves real-time bytes. */
  | "raw-midi";

/** What a run records about its rig. */
export interface RigInfo {
  kind: string;
  /** For people: "Arduino Uno (ATmega328P, 16 MHz), emulated". */
  description: string;
  /** Where times come from: the firmware's own instructions, a model, or a real device. */
  timing: "emulated" | "modelled" | "measured";
  /** How far an observation's time may be from the truth. */
  clockUncertaintyUs: number;
  capabilities: readonly Capability[];
  firmware?: { path: string; sha256: string; bytes: number };
}

/** Plays plans against a device. */
export interface Rig {
  readonly info: RigInfo;
  /** What the rig had to assume about the device in the plans so far. */
  readonly assumptions?: readonly string[];
  /** @throws {RigError} if the rig, not the device, could not go on. */
  play(plan: Plan): Promise<Trace>;
  close(): Promise<void>;
}

/** The rig failed. It is never held against the device, and the command exits with 3. */
export class RigError extends Error {
  override name = "RigError";
}
