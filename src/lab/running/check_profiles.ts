import { availableParallelism } from "node:os";
import { openRig } from "../../../hil/rigs/open_rig.ts";
import type { Profile } from "../../profile/profile.ts";
import type { Run } from "../../result/result.ts";
import { type Device, type Shard, type SuiteOptions, verifySelection } from "../../suite/jobs.ts";
import { runJobs } from "../../suite/run_suite.ts";
import type { RigInfo } from "../../trace/rig.ts";
import { ANY_VALUE, LISTENER, type Readers, SIGNAL, TEXTS } from "../options/verify_options.ts";
import { REPORT_READERS, type ReportOptions } from "../output/reports.ts";
import { workerPool } from "./worker_pool.ts";

/** Each thread repeats the surveys, so more than this gain little. */
const MOST_THREADS = 8;

/** The options of every function that runs checks on a rig. */
export interface RigRunOptions extends ReportOptions, Omit<SuiteOptions, "checks"> {
  /** Called when the rigs are open, just before the first check. */
  onStart?(rigs: RigInfo[]): void;
}

export const RIG_RUN_READERS: Readers<RigRunOptions> = {
  ...REPORT_READERS,
  only: TEXTS,
  seed: ANY_VALUE,
  signal: SIGNAL,
  onResult: LISTENER,
  onStart: LISTENER,
};

/** Which rig of each profile to use, and how to spread the work. */
export interface RigChoice {
  rig?: string;
  threads?: number;
  shard?: Shard;
  /** Called when the rigs have opened, and may still call the run off by throwing. */
  beforeStart(): void;
}

/**
 * Opens a rig for each profile, runs the checks, and closes the rigs however that ends.
 *
 * @throws {InputError} for a bad option, budget or firmware.
 * @throws {RigError} for a rig that cannot be opened.
 */
export async function checkProfiles(
  profiles: Profile[],
  options: RigRunOptions,
  choice: RigChoice,
): Promise<Run> {
  const { only, seed, signal, onResult } = options;
  const { rig: rigName, shard, threads = Math.min(MOST_THREADS, availableParallelism()) } = choice;
  for (const profile of profiles) verifySelection(profile, { only, seed });

  const devices: Device[] = [];
  try {
    for (const profile of profiles) {
      devices.push({ profile, rig: await openRig(profile, rigName, { signal }) });
    }
    choice.beforeStart();
    options.onStart?.(devices.map(({ rig }) => rig.info));

    const startWorkers = workerPool(threads, rigName, signal);
    return await runJobs(devices, { only, seed, signal, onResult }, { shard, startWorkers });
  } finally {
    for (const { rig } of devices) await rig.close();
  }
}
