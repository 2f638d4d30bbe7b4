import type { Part } from "../../../src/profile/parts.ts";

/** Where a terminal is: on a pin of the board or of a part. */
export interface PinPlace {
  pin: string;
  /** What follows the pin: the other line of a key, or the place of a pixel. */
  more?: string;
}

/** Takes "D2", "MUX/3", "D5/D8" or "D6/12" apart. */
export function pinPlaceOf(parts: readonly Part[], written: string): PinPlace {
  const steps = written.split("/");
  const isOnPart = steps.length > 1 && parts.some(({ id }) => id === steps[0]);
  const pin = steps.splice(0, isOnPart ? 2 : 1).join("/");
  return steps.length ? { pin, more: steps.join("/") } : { pin };
}
