// Spreads an emulated device's jobs over threads. Each has a rig of its own, and takes the next job that is free.

import { Remote } from "../../../hil/links/remote.ts";
import type { JobQueue, StartWorkers, ThreadSummary } from "../../suite/job_queue.ts";
import type { Device } from "../../suite/jobs.ts";
import type { Job } from "../../suite/selection.ts";
import type { JobDone, SuiteService, WorkOrder } from "./suite_worker.ts";

/** A thread takes about as long to start as a few jobs do. */
const JOBS_FOR_EACH = 4;

/** How many threads are worth starting beside this one. */
function workersFor({ rig }: Device, jobs: Job[], threads: number): number {
  // A soak's two checks share one long piece of work.
  const isSoak = jobs.some(({ check }) => check.id.startsWith("soak."));
  // Under Node the work stays on one thread, and gives the same results.
  if (rig.info.timing !== "emulated" || isSoak || !("Deno" in globalThis)) return 0;

  return Math.max(0, Math.min(threads, Math.floor(jobs.length / JOBS_FOR_EACH)) - 1);
}

async function runWorker(
  order: WorkOrder,
  queue: JobQueue,
  signal?: AbortSignal,
): Promise<ThreadSummary> {
  const worker = new Remote<SuiteService, JobDone>(
    import.meta.resolve("./suite_worker.ts"),
    ({ index, results }) => queue.onDone(index, results),
  );

  const interrupt = (): void => worker.tell("interrupt", undefined as never);
  signal?.addEventListener("abort", interrupt);
  try {
    return await worker.call("work", order);
  } finally {
    signal?.removeEventListener("abort", interrupt);
    worker.end();
  }
}

export function workerPool(threads: number, rigName?: string, signal?: AbortSignal): StartWorkers {
  return (device, queue) => {
    const { jobs, taken, seed } = queue;
    const named = jobs.map(({ check, control }) => ({ check: check.id, control }));
    const order = { profile: device.profile, rigName, jobs: named, taken, seed };

    const length = signal?.aborted ? 0 : workersFor(device, jobs, threads);
    return Array.from({ length }, () => runWorker(order, queue, signal));
  };
}
