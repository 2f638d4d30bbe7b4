// Plays a scenario's steps, and says how each expectation fared.

import { REST_COUNTS } from "../../maths/counts.ts";
import { ms } from "../../maths/wording.ts";
import { assembliesOf, controlsOf } from "../../profile/controls.ts";
import {
  describeExpectation,
  type Expectation,
  type Scenario,
  type Step,
} from "../../profile/scenario.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { described } from "../../result/wording.ts";
import { Shaft } from "../../trace/kinds/encoder.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, isHarmful, stallsIn, stallUs, type Trace } from "../../trace/trace.ts";
import { isFor, valueOf } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Continuous } from "../base/continuous.ts";
import { crashIn } from "../base/crash.ts";
import { withoutChatter } from "../surveys/chatter.ts";
import {
  brokenLight,
  isLitAt,
  type LightSurvey,
  surveyLight,
  type Switch,
} from "../surveys/light.ts";
import { potReadings } from "../surveys/pot.ts";
import { surveyStartup } from "../surveys/startup.ts";

/** How often "until" looks; the time between two places of a moving pot; and how long the end is watched. */
const [GLANCE_MS, MOVE_MS, TAIL_MS] = [10, 5, 300];

export interface Performance {
  trace: Trace;
  /** When each step began. */
  startsUs: number[];
  /** What it sent, chatter and real-time messages aside, and what each light that works did. */
  sent: TimedMessage[];
  switches: Map<string, Switch[]>;
  /** For each "expect" and "until": how long it took, or what went wrong. */
  outcomes: { index: number; fromUs: number; limitMs: number; tookMs?: number; fault?: string }[];
  crash?: Finding;
}

function obstacleIn({ profile, rig }: CheckContext, steps: Step[]): string | undefined {
  const reached = new Set([...profile.controls, ...profile.assemblies ?? []].map(({ id }) => id));
  for (const step of steps) {
    const about = "what" in step ? step.what : step;
    if (!("control" in about)) continue;
    const need = "what" in step ? "lights" : step.does === "move" ? "wipers" : "contacts";
    if (!reached.has(about.control) || !rig.capabilities.includes(need)) {
      return `the rig does not reach ${about.control}`;
    }
  }
  return undefined;
}

/** Writes the steps that do something into a plan. */
function actor({ profile }: CheckContext): (step: Step, plan: PlanBuilder) => void {
  const places = new Map<string, number>();
  const phases = new Map<string, number>();
  return (step, plan) => {
    if (step.does === "press" || step.does === "release") plan[step.does](step.control);
    else if (step.does === "tap") plan.press(step.control).wait(step.ms).release(step.control);
    else if (step.does === "send") plan.send(step.bytes);
    else if (step.does === "wait") plan.wait(step.ms);
    else if (step.does === "turn") {
      const shaft = new Shaft(
        assembliesOf(profile, "encoder").find(({ id }) => id === step.control)!,
        plan,
        phases.get(step.control),
      );
      shaft.turn(step.to, step.ms);
      phases.set(step.control, shaft.phase);
    } else if (step.does === "move") {
      const from = places.get(step.control) ?? REST_COUNTS;
      const stops = Math.max(1, Math.round(step.ms / MOVE_MS));
      for (let stop = 1; stop <= stops; stop++) {
        plan.wait(step.ms / stops).move(
          step.control,
          Math.round(from + (step.to - from) * stop / stops),
        );
      }
      places.set(step.control, step.to);
    }
  };
}

/** Finds what was expected in a trace. A message meets one expectation only, and those for one address come in order. */
class Witness {
  readonly sent: TimedMessage[];
  readonly switches: Map<string, Switch[]>;
  readonly #values = new Map<string, { atUs: number; value: number }[]>();
  readonly #usedUs = new Map<string, number>();
  #lastUsedUs = -Infinity;

  constructor(readonly trace: Trace, lights: LightSurvey[], chatter: TimedMessage[]) {
    this.sent = withoutChatter(midiMessages(trace), chatter).filter(({ atUs, message }) =>
      atUs >= 0 && message.kind !== "realtime"
    );
    this.switches = new Map(lights.map((light) => [light.led.id, light.switches(trace)]));
  }

  /** When it was met, from a time on. For "nothing", when that was broken. */
  find(what: Expectation, fromUs: number): number | undefined {
    if (what.of === "nothing") {
      return between(this.sent, Math.max(fromUs, this.#lastUsedUs + 1), Infinity).at(0)?.atUs;
    }
    if (what.of === "light") {
      const switches = this.switches.get(what.control)!;
      return isLitAt(switches, fromUs) === what.isLit
        ? fromUs
        : between(switches, fromUs, Infinity).at(0)?.atUs;
    }
    const { address, values: [low, high] } = what;
    const key = JSON.stringify(address);
    if (!this.#values.has(key)) {
      this.#values.set(
        key,
        address.kind === "cc14" || address.kind === "nrpn"
          ? potReadings(this.trace, { sends: address })
          : midiMessages(this.trace).filter(({ message }) => isFor(address, message)).map((
            { atUs, message },
          ) => ({ atUs, value: valueOf(message) })),
      );
    }
    return between(
      this.#values.get(key)!,
      Math.max(fromUs, (this.#usedUs.get(key) ?? -1) + 0.01),
      Infinity,
    ).find(({ value }) => value >= low && value <= high)?.atUs;
  }

  use(what: Expectation, atUs: number): void {
    if (what.of !== "message") return;
    this.#usedUs.set(JSON.stringify(what.address), atUs);
    this.#lastUsedUs = Math.max(this.#lastUsedUs, atUs);
  }
}

function judge(witness: Witness, steps: Step[], startsUs: number[]): Performance["outcomes"] {
  const { trace } = witness;
  // An expectation is about the last thing that was done: from its start, and within a time of its end.
  let [fromUs, doneUs] = [0, 0];
  return steps.slice(0, startsUs.length - 1).flatMap((step, index) => {
    if (!("what" in step)) {
      [fromUs, doneUs] = [startsUs[index], startsUs[index + 1]];
      return [];
    }
    const { what, ms: limitMs } = step;
    const sinceUs = step.does === "until" ? startsUs[index] : doneUs;
    const atUs = witness.find(what, fromUs);
    const base = { index, fromUs, limitMs };
    const byUs = sinceUs + 1000 * limitMs;
    if (what.of === "nothing") {
      return atUs === undefined || atUs > byUs ? base : {
        ...base,
        fault: `it sent ${described(between(witness.sent, atUs, byUs + 1))}; expected nothing for ${
          ms(limitMs)
        }`,
      };
    }
    const tookMs = atUs === undefined ? undefined : Math.max(0, atUs - sinceUs) / 1000;
    const heldUs = stallsIn(trace, fromUs, atUs ?? byUs).filter((stall) => !isHarmful(stall))
      .reduce(
        (sum, stall) => sum + stallUs(stall),
        trace.doubt?.overUs ?? 0,
      );
    const isMet = atUs !== undefined && atUs - heldUs <= byUs;
    if (isMet) witness.use(what, atUs);
    const others = what.of === "message"
      ? `; it sent ${described(between(witness.sent, fromUs, byUs))}`
      : "";
    const fault = `${describeExpectation(what)} did not come within ${ms(limitMs)}${
      tookMs !== undefined && tookMs < limitMs + TAIL_MS ? `, but after ${ms(tookMs)}` : others
    }`;
    if (isMet && step.does === "until") fromUs = doneUs = Math.max(atUs, sinceUs);
    return isMet ? { ...base, tookMs } : { ...base, fault };
  });
}

export function* perform(
  context: CheckContext,
  { file, steps }: Scenario,
): Playing<Performance | Finding> {
  const obstacle = obstacleIn(context, steps);
  if (obstacle) return notMeasured(obstacle);
  const { chatter } = yield* surveyStartup(context);
  const lights: LightSurvey[] = [];
  for (
    const led of context.rig.capabilities.includes("lights")
      ? controlsOf(context.profile, "led", true)
      : []
  ) {
    const isNamed = steps.some((step) =>
      "what" in step && step.what.of === "light" && step.what.control === led.id
    );
    if (led.isSpare && !isNamed) continue;
    const light = yield* surveyLight(context, led);
    if (light.works) lights.push(light);
    else if (isNamed) return brokenLight(light);
  }

  return yield* context.once(`scenario ${file}`, function* () {
    const life = yield* Continuous.begin(context.rig);
    const act = actor(context);
    const startsUs: number[] = [];
    // Steps go into one plan until one has to wait for the device.
    let [plan, marksUs, doneUs, actedAt] = [new PlanBuilder(), [] as number[], 0, 0];
    function* flush(): Playing<void> {
      const zeroUs = yield* life.play(plan.build());
      for (const markUs of marksUs) startsUs.push(zeroUs + markUs);
      [plan, marksUs, doneUs] = [new PlanBuilder(), [], 0];
    }
    let metUs = 0;
    for (const [index, step] of steps.entries()) {
      marksUs.push(plan.nowUs);
      if (step.does === "expect") plan.wait(Math.max(0, step.ms - (plan.nowUs - doneUs) / 1000));
      else if (step.does === "until") {
        yield* flush();
        const find = (): number | undefined =>
          new Witness(life.trace, lights, chatter).find(
            step.what,
            Math.max(metUs, startsUs[actedAt]),
          );
        let atUs;
        while (
          (atUs = find()) === undefined && life.trace.endUs < startsUs[index] + 1000 * step.ms
        ) {
          yield* life.play(
            new PlanBuilder().wait(
              Math.max(GLANCE_MS, (life.trace.endUs - startsUs[index]) / 100_000),
            ).build(),
          );
        }
        if (atUs === undefined) break;
        metUs = atUs + 0.01;
      } else {
        act(step, plan);
        [doneUs, actedAt] = [plan.nowUs, index];
      }
    }
    marksUs.push(plan.nowUs);
    plan.wait(TAIL_MS);
    yield* flush();
    const witness = new Witness(life.trace, lights, chatter);
    const { trace, sent, switches } = witness;
    return {
      trace,
      startsUs,
      sent,
      switches,
      outcomes: judge(witness, steps, startsUs),
      crash: crashIn(trace),
    };
  });
}
