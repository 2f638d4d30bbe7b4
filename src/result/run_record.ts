import process from "node:process";
import manifest from "../../package.json" with { type: "json" };
import { type CheckResult, type Run, verdictOf } from "./result.ts";

export const VERSION: string = manifest.version;

/** Completes a run with its verdict, its times and the host. */
export function recordRun(
  started: Date,
  run: Pick<Run, "seed" | "simulatedMs" | "results" | "devices">,
): Run {
  const { deno, node } = process.versions;
  return {
    version: 1,
    verdict: verdictOf(run.results),
    ...run,
    startedAt: started.toISOString(),
    elapsedMs: Date.now() - started.getTime(),
    host: {
      linecheck: VERSION,
      runtime: deno ? `Deno ${deno}` : `Node.js ${node}`,
      os: process.platform,
      arch: process.arch,
    },
  };
}

/** A run with more results. A shard need not measure every device. */
export function revised(run: Run, more: CheckResult[], changes: Partial<Run> = {}): Run {
  const results = [...run.results, ...more];
  const { shard } = { ...run, ...changes };
  const verdict = verdictOf(shard ? results.map((result) => ({ ...result, device: "" })) : results);
  return { ...run, ...changes, results, verdict };
}
