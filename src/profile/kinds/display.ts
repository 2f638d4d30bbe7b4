// What the displays share: how they are connected.

import { readPins, type WrittenPins } from "../syntax/pins.ts";
import type { Entry } from "./kind.ts";

/** A display is on I²C if it has an address. */
export interface Display {
  id: string;
  address?: number;
  pins: Record<string, string>;
}

export interface WrittenDisplay {
  pins?: WrittenPins;
  address?: number;
}

/** A display with no pins is on I²C, by default at its usual address. */
export function readDisplay(
  { pins, address }: WrittenDisplay,
  entry: Entry,
  usualAddress: number,
): Display {
  if (pins && address) {
    const mend = "Keep the one that it is wired by.";
    throw entry.refuse(["address"], 'has both "pins" and an "address"', mend);
  }
  return { id: entry.id, pins: readPins(pins), ...(!pins && { address: address ?? usualAddress }) };
}
