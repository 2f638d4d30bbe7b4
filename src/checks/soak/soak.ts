// The playing of a soak, of which only a fixed amount is kept however long it is.

import { Random } from "../../maths/random.ts";
import { summarise } from "../../maths/statistics.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { RigError } from "../../trace/rig.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Continuous } from "../base/continuous.ts";
import { crashIn } from "../base/crash.ts";
import { surveyButtons } from "../surveys/button.ts";
import { surveyLights } from "../surveys/light.ts";
import { surveyPot } from "../surveys/pot.ts";
import { type Band, compose, PART_MS, review } from "./part.ts";

const MOST_POINTS = 400;
const MOST_SAMPLES = 2000;
const SHORTEST_PART_MS = 10_000;

/** Something that happened in a part, counted from 1. */
interface Moment {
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
  /** An even sample of all the latencies, and their course over time. */
  samplesMs: number[];
  course: { minutes: number; medianMs: number; worstMs: number }[];
  uncertaintyMs: number;
  /** Why it ended early. */
  stopped?: string;
}

/** The soak's settings are the budget of soak.worst. */
export function isSoaking({ budgets }: Profile): boolean {
  return budgets["soak.worst"]?.seconds > 0;
}

function* bandOf(context: CheckContext): Playing<Band> {
  const { capabilities } = context.rig;
  const pots = [];
  for (const pot of capabilities.includes("wipers") ? controlsOf(context.profile, "pot") : []) {
    pots.push({ ...yield* surveyPot(context, pot), pot });
  }
  return {
    buttons: (yield* surveyButtons(context)).filter(({ works }) => works),
    pots: pots.filter(({ works }) => works),
    lights: capabilities.includes("lights")
      ? (yield* surveyLights(context)).filter(({ works }) => works)
      : [],
    canBounce: capabilities.includes("bounce"),
  };
}

export function* soak(context: CheckContext): Playing<Soaked | Finding> {
  if (!isSoaking(context.profile)) return notMeasured("it runs only with --soak");
  const band = yield* bandOf(context);
  if (!band.buttons.length && !band.pots.length && !band.lights.length) {
    return notMeasured("no button, pot or light works");
  }
  const { seconds, from = 1, to = Infinity } = context.profile.budgets["soak.worst"];
  return yield* context.once("soak", function* (random) {
    const seed = random.seed();
    const life = yield* Continuous.begin(context.rig);
    const endValues = new Map<string, number>();
    const soaked: Soaked = {
      seconds: 0,
      tries: 0,
      slips: 0,
      samplesMs: [],
      course: [],
      uncertaintyMs: 0,
    };
    const parts = Math.min(to, Math.max(1, Math.round(1000 * seconds / PART_MS)));
    const lengthMs = Math.max(SHORTEST_PART_MS, Math.min(PART_MS, 1000 * seconds));
    const stride = Math.ceil((parts - from + 1) / MOST_POINTS);
    let pending = [] as number[];
    let counted = 0;
    try {
      // A simulated device waits out the parts that are left out, so that its clock stands where it did.
      for (let part = context.rig.staysOn ? from : 1; part <= parts; part++) {
        const composed = compose(band, new Random(seed, `part ${part}`), lengthMs);
        const zeroUs = yield* life.play(
          part < from ? { ...composed.plan, stimuli: [] } : composed.plan,
        );
        const trace = life.cut();
        const crash = crashIn(trace, zeroUs);
        const momentOf = (text: string, markUs: number): Moment => ({
          part,
          text,
          evidence: { trace, markUs, toUs: markUs + 150_000 },
        });
        if (crash) {
          soaked.slips++;
          soaked.first ??= momentOf(
            crash.message.replace(/ \S+ ms (after power-on|or more into a plan)/, ""),
            crash.evidence!.markUs,
          );
          break;
        }
        if (part < from) continue;
        const { slips, presses, tries } = review(band, composed, trace, zeroUs, endValues);
        soaked.seconds += lengthMs / 1000;
        soaked.tries += tries;
        soaked.slips += slips.length;
        soaked.uncertaintyMs = Math.max(soaked.uncertaintyMs, (trace.doubt?.overUs ?? 0) / 1000);
        if (slips.length) soaked.first ??= momentOf(slips[0].text, slips[0].markUs);
        for (const { atUs, ms } of presses) {
          if (ms > (soaked.slowest?.ms ?? 0)) soaked.slowest = { ...momentOf("", atUs), ms };
          const place = counted++ < MOST_SAMPLES ? counted - 1 : random.integer(0, counted - 1);
          if (place < MOST_SAMPLES) soaked.samplesMs[place] = Math.round(1000 * ms) / 1000;
          pending.push(ms);
        }
        if (!pending.length || (part - from + 1) % stride) continue;
        const { p50, max } = summarise(pending);
        soaked.course.push({ minutes: part * lengthMs / 60_000, medianMs: p50!, worstMs: max! });
        pending = [];
      }
    } catch (error) {
      if (!(error instanceof RigError) || !soaked.seconds) throw error;
      soaked.stopped = error.message;
    }
    return soaked;
  });
}
