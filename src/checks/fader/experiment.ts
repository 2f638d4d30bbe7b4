// The tuning protocol's experiment, in which the controller itself reports every sample.

import type { MotorFader } from "../../profile/kinds/motor_fader.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, observed, type Trace } from "../../trace/trace.ts";
import {
  EXPERIMENT_SAMPLES,
  type Gains,
  tuningCommand,
  type TuningSample,
  tuningSamples,
} from "../../wire/motor_fader.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import type { Aim, Sample } from "./motion.ts";

/** Its shortest part, at a stretch of 1. */
const SHORTEST_SAMPLES = 32;
/** The slowest sampling that is waited for. */
const SLOWEST_MS = 4.5;
const FULL_DRIVE = 255;

function* run(
  { index }: MotorFader,
  gains: Gains,
  stretch: number,
  periodMs: number,
): Playing<{ trace: Trace; samples: TuningSample[] }> {
  const plan = new PlanBuilder();
  for (const [name, value] of Object.entries(gains)) {
    plan.send(tuningCommand(name as keyof Gains, index, value)).wait(10);
  }

  const waitMs = 1.1 * EXPERIMENT_SAMPLES * stretch * periodMs + 100;
  const trace = yield plan.send(tuningCommand("start", index, stretch)).wait(waitMs).build();
  return { trace, samples: tuningSamples(between(observed(trace, "midi-out"), 0, Infinity)) };
}

function meanPeriodUs(samples: TuningSample[]): number {
  return (samples.at(-1)!.atUs - samples[0].atUs) / (samples.length - 1);
}

/** A port may hand over several at once, but they were taken at even times. */
function evenlyTimed(samples: TuningSample[]): TuningSample[] {
  return samples.map((sample, index) => ({
    ...sample,
    atUs: samples[0].atUs + index * meanPeriodUs(samples),
  }));
}

/** Runs it so slowly that each step is held for a time. It gives no samples if the controller does not answer. */
export function* experiment(
  context: CheckContext,
  fader: MotorFader,
  gains: Gains,
  holdMs: number,
): Playing<{ trace: Trace; aims: Aim[]; samples: Sample[] }> {
  const first = yield* context.once(
    `experiment ${fader.id}`,
    () => run(fader, {}, 0.25, SLOWEST_MS),
  );
  if (first.samples.length < SHORTEST_SAMPLES) return { trace: first.trace, aims: [], samples: [] };

  const periodMs = meanPeriodUs(first.samples) / 1000;
  const stretch = Math.ceil(holdMs / SHORTEST_SAMPLES / periodMs);
  const { trace, samples } = yield* run(fader, gains, stretch, periodMs);

  const timed = evenlyTimed(samples);
  const changes = timed.filter(({ setpoint }, index) => setpoint !== timed[index - 1]?.setpoint);
  return {
    trace,
    aims: changes.map(({ atUs, setpoint }) => ({ atUs, counts: setpoint })),
    samples: timed.map(({ atUs, position, control }) => ({
      atUs,
      counts: position,
      drive: control / FULL_DRIVE,
    })),
  };
}
