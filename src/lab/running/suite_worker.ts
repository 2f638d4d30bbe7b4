import { announce, offer } from "../../../hil/links/remote.ts";
import { openSimulatedRig } from "../../../hil/rigs/open_rig.ts";
import { CHECKS } from "../../checks/all.ts";
import type { Subject } from "../../checks/base/check.ts";
import type { Profile } from "../../profile/profile.ts";
import type { CheckResult } from "../../result/result.ts";
import { type JobQueue, takeJobs, type ThreadSummary } from "../../suite/job_queue.ts";

/** A queue of jobs, as it can be sent to another thread. */
export interface WorkOrder extends Pick<JobQueue, "taken" | "seed"> {
  profile: Profile;
  rigName?: string;
  jobs: { check: string; control?: Subject }[];
}

export interface JobDone {
  index: number;
  results: CheckResult[];
}

const stopping = new AbortController();

const service = {
  async work({ profile, rigName, taken, seed, ...order }: WorkOrder): Promise<ThreadSummary> {
    const rig = await openSimulatedRig(profile, rigName);
    const jobs = order.jobs.map(({ check, control }) => ({
      check: CHECKS.find(({ id }) => id === check)!,
      control,
    }));

    const onDone = (index: number, results: CheckResult[]): void =>
      announce({ index, results } satisfies JobDone);
    return await takeJobs({ profile, rig }, { jobs, taken, seed, onDone }, stopping.signal);
  },

  interrupt: (): void => stopping.abort(),
};

export type SuiteService = typeof service;

offer(service);
