import { globalNames, setGlobalNames, USUAL_NAME } from "../history/naming.ts";
import type { Names } from "../profile/names.ts";
import { definedOf, NAME_TEMPLATE } from "./options/values.ts";
import { verifyOptions } from "./options/verify_options.ts";
import { LISTENER_READERS, type Listeners } from "./output/listeners.ts";

/** Options for {@link historyNames}: the templates to set. */
export interface HistoryNamesOptions extends Names, Listeners {}

/**
 * `linecheck history names`: gives the templates by which reports and captures are named, and sets those that are given.
 *
 * @throws {InputError} for a bad template, or damaged settings.
 * @example
 * ```ts
 * historyNames({ report: "{device}-{take}" });
 * ```
 */
export function historyNames(
  options: HistoryNamesOptions = {},
): { version: 1; names: Required<Names> } {
  const { report, capture, onWritten } = options;
  verifyOptions("historyNames", options, {
    ...LISTENER_READERS,
    report: NAME_TEMPLATE,
    capture: NAME_TEMPLATE,
  });

  const chosen = { ...globalNames(), ...definedOf({ report, capture }) };
  if (report || capture) {
    const written = setGlobalNames(chosen);
    onWritten?.(written);
  }
  return { version: 1, names: { ...{ report: USUAL_NAME, capture: USUAL_NAME }, ...chosen } };
}
