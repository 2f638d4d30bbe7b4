// Colours as 0xRRGGBB.

/** Two hues that differ by no more than this are the same one, dimmed and rounded. */
export const SAME_HUE = 0.15;

export function partsOf(color: number): number[] {
  return [color >> 16 & 0xff, color >> 8 & 0xff, color & 0xff];
}

/** From six hex digits, with or without "#" or "0x". */
export function colorOf(text: string): number {
  return parseInt(text.slice(-6), 16);
}

export function describeColor(color: number): string {
  return `#${color.toString(16).padStart(6, "0")}`;
}

/** How different two colours look, from 0 to 1: by the part that differs most. */
export function contrast(a: number, b: number): number {
  return Math.max(...partsOf(a).map((part, index) => Math.abs(part - partsOf(b)[index]))) / 255;
}

/** The same whatever their brightness. Black is like nothing but black. */
export function hueError(a: number, b: number): number {
  if (!a || !b) return Number(a !== b);
  const [one, other] = [a, b].map((color) =>
    partsOf(color).map((part) => part / Math.max(...partsOf(color)))
  );
  // A dim colour has few steps, and each part may be one of them off.
  const step = 1 / Math.min(...[a, b].map((color) => Math.max(...partsOf(color))));
  return Math.max(0, ...one.map((part, index) => Math.abs(part - other[index]) - step));
}

/** How bright a colour looks, from 0 to 1. */
export function brightnessOf(color: number): number {
  const [red, green, blue] = partsOf(color);
  return Math.round((0.3 * red + 0.59 * green + 0.11 * blue) / 0.0255) / 1e4;
}

/** A colour at a brightness from 0 to 255. What was lit stays lit. */
export function dimmed(color: number, brightness: number): number {
  return partsOf(color).reduce((all, part) => all << 8 | (part && (part * brightness >> 8) + 1), 0);
}
