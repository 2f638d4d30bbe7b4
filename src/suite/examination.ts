import { surveyStartup } from "../checks/boot/startup.ts";
import { type CheckContext, type Finding, notMeasured, type Playing } from "../checks/check.ts";
import { upsetIn } from "../checks/upset.ts";
import type { Profile } from "../profile/profile.ts";
import { Random } from "../trace/random.ts";
import { type Rig, RigError } from "../trace/rig.ts";
import { round3 } from "../trace/statistics.ts";
import { type Clue, excerpt } from "../trace/trace.ts";
import type { CheckResult } from "./result.ts";
import type { Job } from "./selection.ts";

const EVIDENCE_US = 20_000;

/** One device on one rig: plays the plans of its checks, and keeps what they share. */
export class Examination {
  simulatedMs = 0;
  /** The speed of the MIDI link in the last trace. */
  baud: number | undefined;

  readonly #profile: Profile;
  readonly #rig: Rig;
  readonly #seed: number;
  readonly #shared = new Map<string, unknown>();
  /** The first reset or hang in the plans of the job under way. */
  #upset: Finding | undefined;

  constructor(profile: Profile, rig: Rig, seed: number) {
    this.#profile = profile;
    this.#rig = rig;
    this.#seed = seed;
  }

  /** Runs one job. A rig or a check that breaks gives an `error` result, not an exception. */
  async run(job: Job): Promise<CheckResult[]> {
    const { check, control } = job;
    const base = {
      check: check.id,
      ...(control && { control: control.id }),
      device: this.#profile.name,
    };
    try {
      return (await this.#findings(job)).map((finding) => this.#result(base, finding));
    } catch (error) {
      const who = error instanceof RigError ? "the rig failed" : "the check broke";
      const message = `${who}: ${error instanceof Error ? error.message : error}`;
      return [{ ...base, status: "error", message, measurements: {} }];
    }
  }

  async #findings({ check, control }: Job): Promise<Finding[]> {
    const { kind, capabilities } = this.#rig.info;
    const lacking = check.needs.filter((need) => !capabilities.includes(need));
    if (check.each && !control) return [notMeasured(`the profile has no ${check.each}`)];
    if (lacking.length) return [notMeasured(`the ${kind} rig has no ${lacking.join(" or ")}`)];

    const defaults = Object.entries(check.budget ?? {}).map((
      [name, limit],
    ) => [name, limit.default]);
    const context: CheckContext = {
      profile: this.#profile,
      budget: { ...Object.fromEntries(defaults), ...this.#profile.budgets[check.id] },
      random: new Random(this.#seed, `${check.id} ${control?.id ?? ""}`),
      once: this.#once.bind(this),
    };
    this.#upset = undefined;
    const findings = [await this.#drive(check.run(context, control))].flat();
    if (findings.length === 0 || findings.some((finding) => !finding?.status)) {
      throw new Error("it returned no finding");
    }
    // Nothing that was measured across a crash can pass.
    return this.#upset ? [this.#upset] : findings;
  }

  *#once<T>(key: string, work: (random: Random) => Playing<T>): Playing<T> {
    if (!this.#shared.has(key)) {
      // A crash in shared work is not the fault of whichever job happened to ask first.
      const upset = this.#upset;
      this.#shared.set(key, yield* work(new Random(this.#seed, key)));
      this.#upset = upset;
    }
    return this.#shared.get(key) as T;
  }

  async #drive<T>(work: Playing<T>): Promise<T> {
    let step = work.next();
    while (!step.done) {
      const plan = step.value;
      const startupUs = plan.startupUs ??
        (await this.#drive(surveyStartup({ profile: this.#profile, once: this.#once.bind(this) })))
          .leadUs;
      const trace = await this.#rig.play({ ...plan, startupUs });
      if (this.#rig.info.timing !== "measured") {
        this.simulatedMs += (trace.endUs - trace.startUs) / 1000;
      }
      this.baud = Math.round(1e7 / trace.byteUs);
      // A plan that times start-up itself also judges what goes wrong in it.
      if (plan.startupUs === undefined) this.#upset ??= upsetIn(trace);
      step = work.next(trace);
    }
    return step.value;
  }

  #result(base: Pick<CheckResult, "check" | "control" | "device">, finding: Finding): CheckResult {
    const { status, message, mend, margin, chart, evidence } = finding;
    const control = finding.control ?? base.control;
    const measurements = Object.entries(finding.measurements ?? {})
      .flatMap(([name, value]) => Number.isFinite(value) ? [[name, round3(value!)]] : []);
    const result: CheckResult = {
      check: base.check,
      ...(control !== undefined && { control }),
      device: base.device,
      status,
      message,
      ...(mend && { mend }),
      measurements: Object.fromEntries(measurements),
      ...(margin && { margin }),
      ...(chart && { chart }),
    };
    if (!evidence || (status !== "fail" && status !== "marginal")) return result;

    const { trace, markUs, fromUs = markUs - EVIDENCE_US, toUs = markUs + EVIDENCE_US } = evidence;
    const isLight = this.#profile.controls.some(({ id, kind }) => id === control && kind === "led");
    const concerns = (clue: Clue): boolean =>
      (clue.control ?? control) === control && clue.link !== (isLight ? "out" : "in");
    const clues = trace.clues.filter(concerns).map(({ text }) => text);
    return {
      ...result,
      ...(clues.length && { clues }),
      evidence: { ...excerpt(trace, fromUs, toUs), markUs },
    };
  }
}
