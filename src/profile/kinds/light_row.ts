// What a meter and a ring share: a row of lights that shows one Mackie track.

import type { SchemaObject } from "ajv";
import { pinList, pinName, type WrittenPin } from "../syntax/pins.ts";
import { choice, integer, pin } from "../syntax/schema_parts.ts";
import { pinsFrom } from "./group.ts";
import type { Entry } from "./kind.ts";
import { type LightTerminal, terminalId } from "./terminal.ts";

export interface LightRow {
  id: string;
  track: number;
  length: number;
  /** One for each light, and the pin of the one that stands apart: overload, or a ring's centre. */
  pins?: string[];
  extra?: string;
  active: "low" | "high";
}

export interface WrittenLightRow extends Partial<Pick<LightRow, "track" | "active">> {
  pin?: WrittenPin;
  pins?: WrittenPin[];
}

export const LIGHT_ROW_SETTINGS: Record<string, SchemaObject> = {
  track: integer(1, 8, "Its Mackie track, from 1 to 8; the default is 1."),
  pin: { ...pin, description: 'The pin of its first light, as in "leds/0"; the others follow.' },
  pins: pinList("Or the pin of each light, from the lowest.", 1, 64),
  active: choice(["low", "high"], "A pin's level while lit; the default is high."),
};

export function readLightRow(
  written: WrittenLightRow,
  entry: Entry,
  length: number,
  extra?: WrittenPin,
): LightRow {
  return {
    id: entry.id,
    track: written.track ?? 1,
    length,
    pins: pinsFrom(entry, written, length),
    ...(extra !== undefined && { extra: pinName(extra) }),
    active: written.active ?? "high",
  };
}

export function lightRowTerminals(row: LightRow): LightTerminal[] {
  const light = (name: string | number, pin?: string): LightTerminal => ({
    kind: "light",
    id: terminalId(row, name),
    pin,
    group: row.id,
    setting: "pin",
    active: row.active,
  });

  const lights = Array.from(
    { length: row.length },
    (_, index) => light(index + 1, row.pins?.[index]),
  );
  return row.extra ? [...lights, light("extra", row.extra)] : lights;
}
