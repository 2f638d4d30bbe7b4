// How an encoder's steps travel in a control change.

export const RELATIVE_MODES = [
  "twos-complement",
  "binary-offset",
  "sign-magnitude",
  "next-address",
] as const;
export type RelativeMode = (typeof RELATIVE_MODES)[number];

/** The value for some steps, and how far above the encoder's own its controller is. */
export function encodeSteps(mode: RelativeMode, steps: number): [above: number, value: number] {
  if (mode === "next-address") return [Number(steps < 0), Math.abs(steps)];
  if (mode === "twos-complement") return [0, steps & 0x7f];
  if (mode === "binary-offset") return [0, steps + 64];
  return [0, Math.abs(steps) | (steps < 0 ? 0x40 : 0)];
}

export function decodeSteps(mode: RelativeMode, above: number, value: number): number {
  if (mode === "next-address") return above ? -value : value;
  if (mode === "binary-offset") return value - 64;
  if (value < 64) return value;
  return mode === "twos-complement" ? value - 128 : 64 - value;
}
