import type { SchemaObject } from "ajv";
import { integer, list, object, pin } from "./schema_parts.ts";

export function pinName(written: string | number): string {
  return written.toString().trim().toUpperCase().replace(/^\d+$/, "D$&");
}

/** The pin some places on: "A0" to "A2", "MUX/0" to "MUX/2". */
export function pinAfter(pin: string, places: number): string {
  return pin.replace(/\d+$/, (digits) => String(Number(digits) + places));
}

export type WrittenPin = string | number;
export type WrittenPins = Record<string, WrittenPin | WrittenPin[]>;

/** Pins by name; those of a list are numbered from 0. */
export function readPins(written: WrittenPins = {}): Record<string, string> {
  const entries = Object.entries(written).flatMap(([name, pins]) => {
    if (!Array.isArray(pins)) return [[name, pinName(pins)]];
    return pins.map((pin, index) => [name + index, pinName(pin)]);
  });
  return Object.fromEntries(entries);
}

export function pinList(description: string, minItems: number, maxItems: number): SchemaObject {
  return { ...list(description, pin), minItems, maxItems };
}

export function namedPins(
  example: string,
  required: string[],
  optional: string[] = [],
): SchemaObject {
  const properties = Object.fromEntries([...required, ...optional].map((name) => [name, pin]));
  return object(`Its pins, as in { ${example} }.`, properties, required);
}

export const I2C_ADDRESS: SchemaObject = integer(
  8,
  119,
  "An I²C address from 8 to 119: 0x3C is 60, and 0x27 is 39.",
);
