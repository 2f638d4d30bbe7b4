// The playing of a soak, of which only a fixed amount is kept however long it is.

import { Random } from "../../maths/random.ts";
import { summarise } from "../../maths/statistics.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { RigError } from "../../trace/rig.ts";
import type { Trace } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Continuous } from "../base/continuous.ts";
import { crashIn } from "../base/crash.ts";
import { surveyButtons } from "../surveys/button.ts";
import { surveyLights } from "../surveys/light.ts";
import { surveyPot } from "../surveys/pot.ts";
import { compose, PART_MS, type WorkingControls } from "./part.ts";
import { type Review, review } from "./review.ts";

const MOST_POINTS = 400;
const MOST_SAMPLES = 2000;
const SHORTEST_PART_MS = 10_000;

/** Something that happened in a part, counted from 1. */
export interface Moment {
  part: number;
  text: string;
  evidence: Finding["evidence"];
}

export interface Soaked {
  seconds: number;
  tries: number;
  slips: number;
  first?: Moment;
  slowest?: Moment & { ms: number };
  /** An even sample of all the latencies. */
  samplesMs: number[];
  /** Their course over time. */
  course: { minutes: number; medianMs: number; worstMs: number }[];
  uncertaintyMs: number;
  /** Why it ended early. */
  stopped?: string;
}

/** The soak's settings are the budget of soak.worst. */
export function isSoaking({ budgets }: Profile): boolean {
  return budgets["soak.worst"]?.seconds > 0;
}

function momentOf(part: number, text: string, trace: Trace, markUs: number): Moment {
  return { part, text, evidence: { trace, markUs, toUs: markUs + 150_000 } };
}

/** Adds the parts up as they are played. */
class Tally {
  readonly soaked: Soaked = {
    seconds: 0,
    tries: 0,
    slips: 0,
    samplesMs: [],
    course: [],
    uncertaintyMs: 0,
  };

  readonly #random: Random;
  #pressCount = 0;
  /** The latencies since the last point of the course. */
  #pendingMs: number[] = [];

  constructor(random: Random) {
    this.#random = random;
  }

  addCrash(part: number, trace: Trace, { message, evidence }: Finding): void {
    const text = message.replace(/ \S+ ms (after power-on|or more into a plan)/, "");
    this.soaked.slips++;
    this.soaked.first ??= momentOf(part, text, trace, evidence!.markUs);
  }

  addPart(part: number, lengthMs: number, trace: Trace, { tries, slips, presses }: Review): void {
    const { soaked } = this;
    soaked.seconds += lengthMs / 1000;
    soaked.tries += tries;
    soaked.slips += slips.length;
    soaked.uncertaintyMs = Math.max(soaked.uncertaintyMs, (trace.doubt?.overUs ?? 0) / 1000);
    if (slips.length) soaked.first ??= momentOf(part, slips[0].text, trace, slips[0].markUs);

    for (const { atUs, latencyMs } of presses) {
      if (latencyMs > (soaked.slowest?.ms ?? 0)) {
        soaked.slowest = { ...momentOf(part, "", trace, atUs), ms: latencyMs };
      }
      this.#sample(latencyMs);
      this.#pendingMs.push(latencyMs);
    }
  }

  addCoursePoint(minutes: number): void {
    if (!this.#pendingMs.length) return;

    const { p50, max } = summarise(this.#pendingMs);
    this.soaked.course.push({ minutes, medianMs: p50!, worstMs: max! });
    this.#pendingMs = [];
  }

  /** Reservoir sampling: every press has the same chance of being kept. */
  #sample(latencyMs: number): void {
    const index = this.#pressCount++;
    const place = index < MOST_SAMPLES ? index : this.#random.integer(0, index);
    if (place < MOST_SAMPLES) this.soaked.samplesMs[place] = Math.round(1000 * latencyMs) / 1000;
  }
}

function* findWorkingControls(context: CheckContext): Playing<WorkingControls> {
  const { capabilities } = context.rig;
  const pots = [];
  for (const pot of capabilities.includes("wipers") ? controlsOf(context.profile, "pot") : []) {
    pots.push({ ...yield* surveyPot(context, pot), pot });
  }
  const buttons = yield* surveyButtons(context);
  const lights = capabilities.includes("lights") ? yield* surveyLights(context) : [];

  return {
    buttons: buttons.filter(({ works }) => works),
    pots: pots.filter(({ works }) => works),
    lights: lights.filter(({ works }) => works),
    canBounce: capabilities.includes("bounce"),
  };
}

function* playParts(
  { profile, rig }: CheckContext,
  controls: WorkingControls,
  seed: number,
  tally: Tally,
): Playing<void> {
  const { seconds, from = 1, to = Infinity } = profile.budgets["soak.worst"];
  const lastPart = Math.min(to, Math.max(1, Math.round(1000 * seconds / PART_MS)));
  const lengthMs = Math.max(SHORTEST_PART_MS, Math.min(PART_MS, 1000 * seconds));
  const partsPerPoint = Math.ceil((lastPart - from + 1) / MOST_POINTS);
  const firstEndValues = new Map<string, number>();
  const device = yield* Continuous.begin(rig);

  // A simulated device waits out the parts that are left out, so that its clock stands where it did.
  for (let part = rig.staysOn ? from : 1; part <= lastPart; part++) {
    const isLeftOut = part < from;
    const composed = compose(controls, new Random(seed, `part ${part}`), lengthMs);
    const zeroUs = yield* device.play(
      isLeftOut ? { ...composed.plan, stimuli: [] } : composed.plan,
    );
    const trace = device.cut();

    const crash = crashIn(trace, zeroUs);
    if (crash) {
      tally.addCrash(part, trace, crash);
      return;
    }
    if (isLeftOut) continue;

    const reviewed = review(controls.buttons, composed, trace, zeroUs, firstEndValues);
    tally.addPart(part, lengthMs, trace, reviewed);
    if ((part - from + 1) % partsPerPoint === 0) tally.addCoursePoint(part * lengthMs / 60_000);
  }
}

export function* soak(context: CheckContext): Playing<Soaked | Finding> {
  if (!isSoaking(context.profile)) return notMeasured("it runs only with --soak");

  const controls = yield* findWorkingControls(context);
  if (!controls.buttons.length && !controls.pots.length && !controls.lights.length) {
    return notMeasured("no button, pot or light works");
  }

  return yield* context.once("soak", function* (random) {
    const tally = new Tally(random);
    try {
      yield* playParts(context, controls, random.seed(), tally);
    } catch (error) {
      if (!(error instanceof RigError) || !tally.soaked.seconds) throw error;
      tally.soaked.stopped = error.message;
    }
    return tally.soaked;
  });
}
