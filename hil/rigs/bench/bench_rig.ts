import type { BenchRigConfig, Profile } from "../../../src/profile/profile.ts";
import type { Plan } from "../../../src/trace/plan.ts";
import { interrupted, type Rig, type RigInfo } from "../../../src/trace/rig.ts";
import type { Trace } from "../../../src/trace/trace.ts";
import { Remote } from "../../links/remote.ts";
import type { BenchService } from "./bench_worker.ts";
import { Person } from "./person.ts";
import { verifySettings } from "./settings.ts";

/** Time to end every note and close the ports. A port that hangs cannot hold the command longer. */
const CLOSE_MS = 4000;

/** Makes a call to the worker, which a signal interrupts. */
async function interruptible<T>(
  worker: Remote<BenchService>,
  call: () => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  if (signal?.aborted) throw interrupted();

  const interrupt = (): void => worker.tell("interrupt", true);
  signal?.addEventListener("abort", interrupt);
  try {
    return await call();
  } finally {
    signal?.removeEventListener("abort", interrupt);
    if (signal?.aborted) worker.tell("interrupt", false);
  }
}

function assumptionsOf(config: BenchRigConfig, info: RigInfo): string[] {
  const assumptions: string[] = [];
  const wires = config.wires ? undefined : info.details?.Wires;
  if (wires) assumptions.push(`With no "wires", the jig is taken to have ${wires}.`);
  if (info.capabilities.includes("person")) {
    assumptions.push(
      "It was worked by hand: a pass says only that no fault showed in those few tries.",
    );
  }
  return assumptions;
}

/**
 * A rig that works a device on real ports, in real time. It must be closed.
 *
 * @param name the rig's name in the profile, for errors.
 * @param signal ends the wait for the device.
 * @throws {InputError} for bad settings, or a name that fits several ports.
 * @throws {RigError} for a port that is missing or busy, or a probe that does not answer.
 */
export async function openBenchRig(
  profile: Profile,
  name: string,
  config: BenchRigConfig,
  signal?: AbortSignal,
): Promise<Rig> {
  verifySettings(profile, name, config);

  const worker = new Remote<BenchService>(import.meta.resolve("./bench_worker.ts"));
  const opening = interruptible(worker, () => worker.call("open", { profile, config }), signal);
  let info = await opening.catch(async (error) => {
    await worker.close(CLOSE_MS);
    throw error;
  });
  let person: Person | undefined;
  let closing: Promise<void> | undefined;

  return {
    get info() {
      return info;
    },
    get assumptions() {
      return assumptionsOf(config, info);
    },
    async play(plan: Plan, signal?: AbortSignal): Promise<Trace> {
      const { prompt } = plan;
      if (prompt) person ??= new Person();
      person?.show(prompt);

      const played = await interruptible(worker, () => worker.call("play", plan), signal);
      info = played.info;

      const answer = prompt && person!.answer();
      return answer ? { ...played.trace, answer } : played.trace;
    },
    close() {
      person?.close();
      closing ??= worker.close(CLOSE_MS);
      return closing;
    },
  };
}
