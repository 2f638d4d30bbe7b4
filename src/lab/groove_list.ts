import type { Groove } from "../groove/groove.ts";
import { GROOVES } from "../groove/library.ts";
import { loadGroove } from "../groove/load.ts";
import type { Listeners } from "./output/listeners.ts";

/**
 * `linecheck groove list`: the named grooves, or those of some names or files.
 *
 * @throws {InputError} for an unknown name or a bad file.
 * @example
 * ```ts
 * console.log(grooveList().grooves.map(({ name }) => name));
 * ```
 */
export function grooveList(
  names: readonly string[] = [],
  { onWarning }: Pick<Listeners, "onWarning"> = {},
): { version: 1; grooves: Groove[] } {
  const grooves = names.length
    ? names.map((name) => loadGroove(name, { warn: onWarning }))
    : structuredClone([...GROOVES]);
  return { version: 1, grooves };
}
