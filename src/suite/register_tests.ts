import type { CheckResult } from "../result/result.ts";
import { JobRunner } from "./job_runner.ts";
import { type Device, listJobs, type SuiteOptions } from "./jobs.ts";

/** A runner's way to add a test: `Deno.test`, or the `it` of a describe/it runner. */
export type AddTest = (name: string, body: (context?: unknown) => Promise<void>) => unknown;

/** Options for {@link registerTests}. */
export interface RegisterOptions extends Omit<SuiteOptions, "onResult"> {
  /** Groups the tests under the profile's name. Without it, each test's name starts with that. */
  describe?: (name: string, body: () => void) => unknown;
}

function explain({ control, status, message, clues = [], mend }: CheckResult): string {
  return [`${status}: ${control ? `${control}: ` : ""}${message}`, ...clues, mend ?? ""].join("\n")
    .trim();
}

/** Marks a running test as skipped, in whichever way its runner has. */
async function skip(context: unknown, reason: string): Promise<void> {
  const test = Object(context);
  if (typeof test.step === "function") {
    await test.step({ name: reason, ignore: true, fn() {} });
    return;
  }
  // Some runners cannot skip a test once it runs, and Deno's node:test does not show it.
  console.warn(`skipped, ${reason}`);
  if (typeof test.skip === "function") test.skip(reason);
}

/**
 * Adds one ordinary test for each check and control. A failure or a rig error fails its test; a
 * marginal result passes; what could not be measured is skipped with the reason.
 *
 * @throws {InputError} for a bad option or budget.
 * @example
 * ```ts
 * const profile = loadProfile("pedal.jsonc");
 * registerTests(Deno.test, { profile, rig: await openRig(profile) });
 * ```
 */
export function registerTests(
  it: AddTest,
  { profile, rig }: Device,
  options: RegisterOptions = {},
): void {
  const { jobs } = listJobs({ profile, rig }, options);
  const runner = new JobRunner(profile, rig, options.seed ?? 1, options.signal);
  // A rig plays one plan at a time, however the runner overlaps its tests.
  let queue: Promise<unknown> = Promise.resolve();
  const register = (prefix: string): void => {
    for (const job of jobs) {
      const name = `${prefix}${job.check.id} ${job.control?.id ?? ""}`.trimEnd();
      // No named parameter: some runners take one for a callback that they must wait for.
      it(name, async function (this: unknown, ...[context]) {
        const results = await (queue = queue.then(() => runner.run(job))) as CheckResult[];
        const bad = results.filter(({ status }) => status === "fail" || status === "error");
        if (bad.length) throw new Error(bad.map(explain).join("\n"));
        if (results.every(({ status }) => status === "skip")) {
          await skip(context ?? this, results[0].message);
        }
      });
    }
  };
  if (options.describe) options.describe(profile.name, () => register(""));
  else register(`${profile.name}: `);
}
