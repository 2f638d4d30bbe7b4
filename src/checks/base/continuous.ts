import { midiMessages } from "../../trace/messages.ts";
import type { Plan } from "../../trace/plan.ts";
import { extend, type Observation, observed, type Trace } from "../../trace/trace.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";
import type { Playing, RigTraits } from "./check.ts";

function extendSimulated(trace: Trace, next: Trace): void {
  for (const seen of next.observations) {
    trace.observations.push({ ...seen, atUs: seen.atUs + trace.endUs });
  }
  // A simulation tells of a light only once it has held, which may be a plan late.
  if (next.observations[0]?.atUs < 0) trace.observations.sort((a, b) => a.atUs - b.atUs);
  trace.endUs += next.endUs;
}

/** The last state of each light, dated `atUs`. */
function lastLights(trace: Trace, atUs: number): Observation[] {
  const byLight = new Map(observed(trace, "light").map((seen) => [seen.control, seen]));
  return [...byLight.values()].map((seen) => ({ ...seen, atUs }));
}

/** The bytes of the message that set the running status, dated `atUs`. */
function runningStatusBytes(trace: Trace, atUs: number): Observation[] {
  const last = midiMessages(trace).findLast(({ message }) => message.kind !== "realtime")?.message;
  const bytes = last && "channel" in last ? encodeMessage(last) : [];
  return bytes.map((byte) => ({ kind: "midi-out", atUs, byte }));
}

/** One unbroken stretch of a device's life, played a plan at a time, on any rig. No other plan may come between. */
export class Continuous {
  private constructor(readonly trace: Trace, readonly staysOn: boolean) {}

  static *begin({ staysOn = false }: RigTraits): Playing<Continuous> {
    return new Continuous(yield { durationUs: 20_000, stimuli: [], keepsOn: true }, staysOn);
  }

  /** @returns where the plan's time zero is in the trace. */
  *play(plan: Plan): Playing<number> {
    const { trace } = this;
    const next = yield { ...plan, follows: true, keepsOn: true };
    if (this.staysOn) extend(trace, next);
    else extendSimulated(trace, next);
    return trace.endUs - plan.durationUs;
  }

  /** Gives the trace so far, and keeps only how it leaves the lights and the running status. */
  cut(): Trace {
    const { trace } = this;
    const whole = { ...trace };

    const atUs = trace.endUs - 1;
    trace.observations = [...lastLights(trace, atUs), ...runningStatusBytes(trace, atUs)];
    trace.startUs = trace.endUs;
    if (trace.doubt) trace.doubt = { ...trace.doubt, stalls: [], noiseUs: [] };
    return whole;
  }
}
