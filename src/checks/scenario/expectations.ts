// Says how each of a scenario's expectations fared in a trace.

import { ms } from "../../maths/wording.ts";
import { describeExpectation, type Expectation, type Step } from "../../profile/scenario.ts";
import { described } from "../../result/wording.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { between, isHarmful, stallsIn, stallUs, type Trace } from "../../trace/trace.ts";
import { type Address, isFor, valueOf } from "../../wire/address.ts";
import { withoutChatter } from "../surveys/chatter.ts";
import { isLitAt, type LightSurvey, type Switch } from "../surveys/light.ts";
import { potReadings } from "../surveys/pot.ts";

/** How long the end of a scenario is watched. */
export const TAIL_MS = 300;

/** For an "expect" or an "until": how long it took, or what went wrong. */
export interface Outcome {
  index: number;
  fromUs: number;
  limitMs: number;
  tookMs?: number;
  fault?: string;
}

interface Reading {
  atUs: number;
  value: number;
}

/** The values that were sent to an address. Those that take several messages are read from the trace. */
export function readingsOf(address: Address, trace: Trace, messages: TimedMessage[]): Reading[] {
  if (address.kind === "cc14" || address.kind === "nrpn") {
    return potReadings(trace, { sends: address });
  }
  return messages
    .filter(({ message }) => isFor(address, message))
    .map(({ atUs, message }) => ({ atUs, value: valueOf(message) }));
}

/** Finds what was expected in a trace. A message meets one expectation only, and those for one address come in order. */
export class Matcher {
  readonly sent: TimedMessage[];
  readonly switches: Map<string, Switch[]>;
  readonly #messages: TimedMessage[];
  readonly #readings = new Map<string, Reading[]>();
  readonly #usedUs = new Map<string, number>();
  #lastUsedUs = -Infinity;

  constructor(readonly trace: Trace, lights: LightSurvey[], chatter: TimedMessage[]) {
    this.#messages = midiMessages(trace);
    this.sent = withoutChatter(this.#messages, chatter)
      .filter(({ atUs, message }) => atUs >= 0 && message.kind !== "realtime");
    this.switches = new Map(lights.map((light) => [light.led.id, light.switches(trace)]));
  }

  /** When it was met, from a time on. For "nothing", when that was broken. */
  find(what: Expectation, fromUs: number): number | undefined {
    if (what.of === "nothing") {
      return between(this.sent, Math.max(fromUs, this.#lastUsedUs + 1), Infinity).at(0)?.atUs;
    }

    if (what.of === "light") {
      const switches = this.switches.get(what.control)!;
      if (isLitAt(switches, fromUs) === what.isLit) return fromUs;
      return between(switches, fromUs, Infinity).at(0)?.atUs;
    }

    const { address, values: [low, high] } = what;
    const key = JSON.stringify(address);
    if (!this.#readings.has(key)) {
      this.#readings.set(key, readingsOf(address, this.trace, this.#messages));
    }

    const unusedFromUs = (this.#usedUs.get(key) ?? -1) + 0.01;
    return between(this.#readings.get(key)!, Math.max(fromUs, unusedFromUs), Infinity)
      .find(({ value }) => value >= low && value <= high)?.atUs;
  }

  use(what: Expectation, atUs: number): void {
    if (what.of !== "message") return;
    this.#usedUs.set(JSON.stringify(what.address), atUs);
    this.#lastUsedUs = Math.max(this.#lastUsedUs, atUs);
  }
}

/** An expectation may be met from `fromUs` on, and its limit counts from `sinceUs`. */
interface Window {
  fromUs: number;
  sinceUs: number;
  limitMs: number;
}

/** How late the rig may have made a message look, stalls that do more harm aside. */
function rigDelayUs(trace: Trace, fromUs: number, toUs: number): number {
  return stallsIn(trace, fromUs, toUs)
    .filter((stall) => !isHarmful(stall))
    .reduce((sum, stall) => sum + stallUs(stall), trace.doubt?.overUs ?? 0);
}

function judgeSilence(matcher: Matcher, { fromUs, sinceUs, limitMs }: Window): { fault?: string } {
  const byUs = sinceUs + 1000 * limitMs;
  const brokenUs = matcher.find({ of: "nothing" }, fromUs);
  if (brokenUs === undefined || brokenUs > byUs) return {};

  const sent = described(between(matcher.sent, brokenUs, byUs + 1));
  return { fault: `it sent ${sent}; expected nothing for ${ms(limitMs)}` };
}

function judgeArrival(
  matcher: Matcher,
  what: Expectation,
  { fromUs, sinceUs, limitMs }: Window,
): { metUs?: number; tookMs?: number; fault?: string } {
  const byUs = sinceUs + 1000 * limitMs;
  const atUs = matcher.find(what, fromUs);
  const missed = `${describeExpectation(what)} did not come within ${ms(limitMs)}`;

  if (atUs !== undefined) {
    const tookMs = Math.max(0, atUs - sinceUs) / 1000;
    if (atUs - rigDelayUs(matcher.trace, fromUs, atUs) <= byUs) return { metUs: atUs, tookMs };
    if (tookMs < limitMs + TAIL_MS) return { fault: `${missed}, but after ${ms(tookMs)}` };
  }

  if (what.of !== "message") return { fault: missed };
  return { fault: `${missed}; it sent ${described(between(matcher.sent, fromUs, byUs))}` };
}

/** @param startsUs when each step that was reached began, and then when the last of them ended. */
export function outcomesOf(matcher: Matcher, steps: Step[], startsUs: number[]): Outcome[] {
  const outcomes: Outcome[] = [];
  // An expectation is about the last thing that was done: from its start, and within a time of its end.
  let fromUs = 0;
  let doneUs = 0;

  for (const [index, step] of steps.slice(0, startsUs.length - 1).entries()) {
    if (!("what" in step)) {
      fromUs = startsUs[index];
      doneUs = startsUs[index + 1];
      continue;
    }

    const { what, ms: limitMs } = step;
    const sinceUs = step.does === "until" ? startsUs[index] : doneUs;
    const window = { fromUs, sinceUs, limitMs };
    if (what.of === "nothing") {
      outcomes.push({ index, fromUs, limitMs, ...judgeSilence(matcher, window) });
      continue;
    }

    const { metUs, ...result } = judgeArrival(matcher, what, window);
    outcomes.push({ index, fromUs, limitMs, ...result });
    if (metUs === undefined) continue;

    matcher.use(what, metUs);
    if (step.does === "until") {
      fromUs = Math.max(metUs, sinceUs);
      doneUs = fromUs;
    }
  }
  return outcomes;
}
