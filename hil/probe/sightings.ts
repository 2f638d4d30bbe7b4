import { RigLost } from "../../src/trace/rig.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { type Item, OP, unwrapped } from "./protocol.ts";

/** Something that the device saw, on its own clock. */
export type Sighting =
  | { kind: "byte"; atUs: number; byte: number }
  | { kind: "light"; atUs: number; slot: number; level: number }
  /** It held the firmware or a stimulus up by `busyUs`, at some time from `atUs` to `untilUs`. */
  | { kind: "busy"; atUs: number; untilUs: number; busyUs: number };

/**
 * Adds the bytes and lights in the items of a reply that was made at `clockUs`.
 *
 * @throws {RigLost} for an item of another kind.
 */
export function addSightings(
  sightings: Sighting[],
  items: readonly Item[],
  clockUs: number,
  portName: string,
): void {
  for (let index = 0; index < items.length;) {
    const [op, time, first, second] = items.slice(index, index + 4);
    const atUs = unwrapped(Number(time), clockUs);
    if (op === OP.midi && first instanceof Uint8Array) {
      first.forEach((byte, i) =>
        sightings.push({ kind: "byte", atUs: atUs + i * DIN_BYTE_US, byte })
      );
    } else if (op === OP.light) {
      sightings.push({ kind: "light", atUs, slot: Number(first), level: Number(second) });
    } else {
      throw new RigLost(`${portName} sent an observation that this linecheck does not know`);
    }
    index += op === OP.midi ? 3 : 4;
  }
}
