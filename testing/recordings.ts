import { type AnalysisOptions, analyzeRecording } from "../src/capture/analysis/analyze.ts";
import type { Run } from "../src/mod.ts";
import { tempFile } from "./files.ts";

/** Analyses some messages, each a time in ms and its hex, as amidi would have logged them. */
export function analyzed(events: [number, string][], options?: AnalysisOptions): Run {
  const lines = events.toSorted(([a], [b]) => a - b).map(([atMs, bytes]) =>
    `${(100 + atMs / 1000).toFixed(9)}) ${bytes}`
  );
  return analyzeRecording(tempFile("log.txt", lines.join("\n")), options);
}
