import { midiMessages } from "../../trace/messages.ts";
import type { Plan } from "../../trace/plan.ts";
import { extend, observed, type Trace } from "../../trace/trace.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";
import type { Playing, RigTraits } from "./check.ts";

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
    else {
      // A simulation tells of a light only once it has held, which may be a plan late.
      for (const seen of next.observations) {
        trace.observations.push({ ...seen, atUs: seen.atUs + trace.endUs });
      }
      if (next.observations[0]?.atUs < 0) trace.observations.sort((a, b) => a.atUs - b.atUs);
      trace.endUs += next.endUs;
    }
    return trace.endUs - plan.durationUs;
  }

  /** Gives the trace so far, and keeps only how it leaves the lights and the running status. */
  cut(): Trace {
    const { trace } = this;
    const whole = { ...trace };
    const atUs = trace.endUs - 1;
    const last = midiMessages(trace).findLast(({ message }) => message.kind !== "realtime")
      ?.message;
    trace.observations = [
      ...new Map(observed(trace, "light").map((seen) => [seen.control, { ...seen, atUs }]))
        .values(),
      ...(last && "channel" in last ? encodeMessage(last) : []).map((byte) => ({
        kind: "midi-out" as const,
        atUs,
        byte,
      })),
    ];
    trace.startUs = trace.endUs;
    if (trace.doubt) trace.doubt = { ...trace.doubt, stalls: [], noiseUs: [] };
    return whole;
  }
}
