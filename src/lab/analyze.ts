import { analyzeRecording } from "../capture/analysis/analyze.ts";
import { loadProfile } from "../profile/load.ts";
import type { Run } from "../result/result.ts";
import { MILLISECONDS, RANGES, TEMPO, wholeNumberIn } from "./options/values.ts";
import { type Readers, TEXT, verifyFiles, verifyOptions } from "./options/verify_options.ts";
import { deliver, prepareReports, REPORT_READERS, type ReportOptions } from "./output/reports.ts";

/** Options for {@link analyze}. */
export interface AnalyzeOptions extends ReportOptions {
  /** A profile's file. It names the controls, and says which are encoders and which latch. */
  profile?: string;
  /** The tempo that the clock should hold. */
  bpm?: number;
  /** How far a clock may be from its place, in ms; 2 by default. */
  jitter?: number;
  /** Frames a second, for a log of jack_midi_dump; 48000 by default. */
  rate?: number;
}

const READERS: Readers<AnalyzeOptions> = {
  ...REPORT_READERS,
  profile: TEXT,
  bpm: TEMPO,
  jitter: MILLISECONDS,
  rate: wholeNumberIn(RANGES.rate),
};

/**
 * `linecheck analyze`: finds double triggers, stuck notes and more in a capture, a MIDI file or a monitor's log.
 *
 * @throws {InputError} for a file that cannot be read.
 * @example
 * ```ts
 * const run = await analyze("monitor-log.txt", { bpm: 120 });
 * ```
 */
export async function analyze(file: string, options: AnalyzeOptions = {}): Promise<Run> {
  verifyFiles("analyze", file);
  verifyOptions("analyze", options, READERS);
  const { bpm, jitter: jitterMs, rate } = options;

  const profile = options.profile ? loadProfile(options.profile) : undefined;
  const run = analyzeRecording(file, { profile, bpm, jitterMs, rate });

  prepareReports(options, [file]);
  return await deliver(run, options);
}
