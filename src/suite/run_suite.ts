import type { CheckResult, DeviceRecord, Run } from "../result/result.ts";
import { recordRun, revised } from "../result/run_record.ts";
import { simulatedUsOf, type StartWorkers, takeJobs, type ThreadSummary } from "./job_queue.ts";
import {
  dealJobs,
  type Device,
  type JobList,
  listJobs,
  type Shard,
  type SuiteOptions,
} from "./jobs.ts";
import { samplingNotes } from "./selection.ts";

const LEARNED =
  "Its mapping was learned from the firmware, and so is unchecked: a wrong number or a dead control does not show.";

/** How a run is spread over machines and threads. */
export interface Spread {
  shard?: Shard;
  startWorkers?: StartWorkers;
}

/** Devices that share a name are told apart by a number. */
function withDistinctNames(devices: readonly Device[]): Device[] {
  const taken = new Set<string>();
  return devices.map(({ profile, rig }) => {
    let name = profile.name;
    for (let copy = 2; taken.has(name); copy++) name = `${profile.name} (${copy})`;
    taken.add(name);
    return { profile: { ...profile, name }, rig };
  });
}

function recordOf({ profile, rig }: Device, list: JobList, threads: ThreadSummary[]): DeviceRecord {
  const { leftOut, unusedBudgets } = list;
  const assumptions = [
    ...profile.isLearned ? [LEARNED] : [],
    ...new Set(threads.flatMap((thread) => thread.assumptions).sort()),
    ...profile.looper?.assumptions ?? [],
    ...samplingNotes(profile),
    ...unusedBudgets.map((id) =>
      `The budget for "${id}" was not applied: this run has no such check.`
    ),
  ];

  return {
    name: profile.name,
    profile,
    rig: rig.info,
    baud: threads.findLast(({ baud }) => baud)?.baud,
    assumptions,
    ...(leftOut.length && { leftOut }),
  };
}

/** A run as one share of a whole that has `total` jobs. `byJob` has its results, by the number of their job. */
function asShard(run: Run, shard: Shard, total: number, byJob: CheckResult[][]): Run {
  const jobs = byJob.flatMap((results, number) => results.map(() => number));
  const notes = jobs.length
    ? undefined
    : [`No job is left for shard ${shard.index}: use fewer shards.`];
  return revised(run, [], { ...(notes && { notes }), shard: { ...shard, total, jobs } });
}

/** {@link runSuite}, on several threads or for one shard. */
export async function runJobs(
  given: readonly Device[],
  options: SuiteOptions,
  { shard, startWorkers }: Spread = {},
): Promise<Run> {
  const { seed = 1, signal, onResult } = options;
  const started = new Date();

  const lists = given.map((device) => listJobs(device, options));
  const dealt = dealJobs(given, lists, shard);
  const progress = { done: 0, total: dealt.flat().length };

  const byJob: CheckResult[][] = [];
  const devices: DeviceRecord[] = [];
  let simulatedUs = 0;
  let isCutShort = false;

  for (const [at, device] of withDistinctNames(given).entries()) {
    const jobs = dealt[at];
    const onDone = (index: number, results: CheckResult[]): void => {
      progress.done++;
      byJob[jobs[index].number] = results;
      for (const result of results) onResult?.(result, { ...progress });
    };

    const queue = { jobs, seed, onDone, taken: new Int32Array(new SharedArrayBuffer(4)) };
    const workers = startWorkers?.(device, queue) ?? [];
    const threads = await Promise.all([...workers, takeJobs(device, queue, signal)]);

    devices.push(recordOf(device, lists[at], threads));
    simulatedUs += simulatedUsOf(threads);
    isCutShort ||= threads.some(({ hasStopped }) => hasStopped);
  }

  const simulatedMs = Math.round(simulatedUs / 1000);
  const run = recordRun(started, { seed, simulatedMs, results: byJob.flat(), devices });
  if (isCutShort) run.isCutShort = true;
  return shard ? asShard(run, shard, lists.flatMap(({ jobs }) => jobs).length, byJob) : run;
}

/**
 * Runs the checks on one device or several. The rigs are left open.
 *
 * @throws {InputError} for a bad option or budget, before anything is run.
 * @example
 * ```ts
 * const profile = loadProfile("pedal.jsonc");
 * const run = await runSuite({ profile, rig: await openRig(profile) }, { only: ["button"] });
 * ```
 */
export function runSuite(
  devices: Device | readonly Device[],
  options: SuiteOptions = {},
): Promise<Run> {
  return runJobs([devices].flat(), options);
}
