import { loadGroove } from "../../groove/load.ts";
import type { Selection } from "../../groove/score.ts";
import { type GrooveSettings, SETTINGS } from "../../groove/settings.ts";
import { definedOf } from "./values.ts";
import { ANY_VALUE, type Readers, TEXT } from "./verify_options.ts";

/** How to quantize, and which notes. */
export interface GrooveOptions extends Omit<GrooveSettings, "groove">, Selection {
  /** A named groove, or a .json, .rgt or .agr file. */
  groove?: string;
}

export const SELECTION_READERS: Readers<Selection> = {
  tracks: ANY_VALUE,
  channels: ANY_VALUE,
  notes: ANY_VALUE,
};

/** The settings have a schema of their own. */
export function grooveReaders(): Readers<GrooveOptions> {
  const settings = Object.fromEntries(Object.keys(SETTINGS).map((name) => [name, ANY_VALUE]));
  return { ...settings, ...SELECTION_READERS, groove: TEXT } as Readers<GrooveOptions>;
}

/** The settings among some options, with their groove loaded. @throws {InputError} */
export function settingsAmong(
  options: GrooveOptions,
  warn?: (text: string) => void,
): GrooveSettings {
  const groove = options.groove ? loadGroove(options.groove, { warn }) : undefined;
  const given = Object.entries(definedOf({ ...options, groove }));
  return Object.fromEntries(given.filter(([name]) => name in SETTINGS));
}
