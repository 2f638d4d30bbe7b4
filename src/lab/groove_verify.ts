import { verifyGroove, type VerifyOptions } from "../compare/verify_groove.ts";
import type { Run } from "../result/result.ts";
import { type GrooveOptions, grooveReaders, settingsAmong } from "./options/groove_options.ts";
import { SWITCH, verifyFiles, verifyOptions } from "./options/verify_options.ts";
import { deliver, prepareReports, REPORT_READERS, type ReportOptions } from "./output/reports.ts";

/** Options for {@link grooveVerify}. */
export interface GrooveVerifyOptions extends GrooveOptions, VerifyOptions, ReportOptions {}

/**
 * `linecheck groove verify`: says which notes a quantizer put elsewhere, and which settings fit best.
 *
 * @throws {InputError} for a damaged file, or bad settings.
 * @example
 * ```ts
 * const run = await grooveVerify("played.mid", "exported.mid", { swing: 58, tolerance: { ms: 3 } });
 * ```
 */
export async function grooveVerify(
  before: string,
  after: string,
  options: GrooveVerifyOptions = {},
): Promise<Run> {
  verifyFiles("grooveVerify", before, after);
  verifyOptions("grooveVerify", options, {
    ...grooveReaders(),
    ...REPORT_READERS,
    tolerance: {
      read: (value) => Object(value).ms >= 0 || Object(value).ticks >= 0 ? value : undefined,
      advice: "Give a time, as in { ms: 3 } or { ticks: 2 }.",
    },
    shift: {
      read: (value) => Number.isFinite(value) ? value : undefined,
      advice: "Give a number of beats.",
    },
    allowMerged: SWITCH,
  });

  const run = verifyGroove(before, after, settingsAmong(options, options.onWarning), options);
  prepareReports(options, [before, after]);
  return await deliver(run, options);
}
