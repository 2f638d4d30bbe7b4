// Judges one part of a soak.

import type { Pot } from "../../profile/kinds/pot.ts";
import { midiMessages } from "../../trace/messages.ts";
import type { Plan } from "../../trace/plan.ts";
import { between, isHarmful, lastBefore, stallsIn, type Trace } from "../../trace/trace.ts";
import { type ButtonSurvey, edgeName, states } from "../surveys/button.ts";
import { isLitAt, onOrOff } from "../surveys/light.ts";
import { potReadings, stepOf } from "../surveys/pot.ts";
import type { Part } from "./part.ts";

/** A pot that is turned to an end comes this near to its last value there, in steps of 128. */
const END_STEPS = 3;

/** Something that the device had to get right. */
interface Try {
  fromUs: number;
  toUs: number;
  /** What it got wrong, if anything. */
  fault?: string;
}

export interface Press {
  atUs: number;
  latencyMs: number;
}

export interface Review {
  tries: number;
  /** The tries that went wrong, in order of time. */
  slips: { text: string; markUs: number }[];
  presses: Press[];
}

/** Puts a part's times on the clock of the trace in which it began at `zeroUs`. */
function shifted({ plan, potEnds, lightStates }: Part, zeroUs: number): Part {
  const shift = <T extends { fromUs: number; atUs: number }>(each: T): T => (
    { ...each, fromUs: zeroUs + each.fromUs, atUs: zeroUs + each.atUs }
  );
  const stimuli = plan.stimuli.map((each) => ({ ...each, atUs: zeroUs + each.atUs }));
  return {
    plan: { ...plan, stimuli },
    potEnds: potEnds.map(shift),
    lightStates: lightStates.map(shift),
  };
}

function reviewButton(
  survey: ButtonSurvey,
  plan: Plan,
  trace: Trace,
  zeroUs: number,
): { tries: Try[]; presses: Press[] } {
  const { id, mode } = survey.button;
  const tries: Try[] = [];
  const presses: Press[] = [];

  // A latched button is in whatever state the last part left it in.
  const firstSignal = survey.signals(trace).find(({ atUs }) => atUs >= zeroUs);
  let wasOn = !(firstSignal?.on ?? true);

  for (const { atUs, untilUs, closed, got, wanted } of survey.outcomes(plan, trace)) {
    const sent = states(got);
    const due = states(mode === "latched" && closed ? [!wasOn] : wanted);
    wasOn = got.at(-1)?.on ?? wasOn;

    const fault = sent === due
      ? undefined
      : `a ${edgeName({ closed })} of ${id} sent ${sent}; expected ${due}`;
    tries.push({ fromUs: atUs, toUs: Math.min(untilUs, atUs + 1e6), fault });

    if (closed && got.length && !stallsIn(trace, atUs, got[0].atUs).length) {
      presses.push({ atUs, latencyMs: (got[0].atUs - atUs) / 1000 });
    }
  }
  return { tries, presses };
}

function potFault(pot: Pot, value: number | undefined, firstValue: number): string | undefined {
  if (value === undefined) return `${pot.id} was turned to its end, and sent nothing`;
  if (Math.abs(value - firstValue) <= END_STEPS * stepOf(pot)) return undefined;
  return `${pot.id} ended at ${value}, where it first ended at ${firstValue}`;
}

function potTries({ potEnds }: Part, trace: Trace, firstEndValues: Map<string, number>): Try[] {
  const pots = [...new Set(potEnds.map(({ pot }) => pot))];
  const readings = new Map(pots.map((pot) => [pot, potReadings(trace, pot)]));

  return potEnds.map(({ pot, isTop, fromUs, atUs }) => {
    const value = lastBefore(between(readings.get(pot)!, fromUs, Infinity), atUs)?.value;
    const key = `${pot.id} ${isTop}`;
    if (value !== undefined && !firstEndValues.has(key)) firstEndValues.set(key, value);

    return { fromUs, toUs: atUs, fault: potFault(pot, value, firstEndValues.get(key)!) };
  });
}

function lightTries({ plan, lightStates }: Part, trace: Trace, buttons: ButtonSurvey[]): Try[] {
  const lights = [...new Set(lightStates.map(({ light }) => light))];
  const switches = new Map(lights.map((light) => [light, light.switches(trace)]));

  return lightStates.flatMap(({ light, isLit, fromUs, atUs }) => {
    // A light that has its own button's message may also answer that button.
    const follows = JSON.stringify(light.led.follows);
    const twin = buttons.find(({ button }) => JSON.stringify(button.sends) === follows);
    const isTouched = twin &&
      between(plan.stimuli, fromUs - 1000 * twin.paceMs, atUs)
        .some((each) => "control" in each && each.control === twin.button.id);
    if (isTouched) return [];

    const isRight = isLitAt(switches.get(light)!, atUs) === isLit;
    const fault = isRight ? undefined : `${light.led.id} did not go ${onOrOff(isLit)}`;
    return [{ fromUs, toUs: atUs, fault }];
  });
}

function firstMalformed(trace: Trace, zeroUs: number): Try[] {
  const stray = between(midiMessages(trace), zeroUs, Infinity)
    .find(({ message }) => message.kind === "malformed");
  if (!stray) return [];
  return [{ fromUs: stray.startUs, toUs: stray.atUs, fault: "it sent bytes that make no message" }];
}

/**
 * What went wrong in a part, and each press's latency. What a stall of the host may have spoilt is left out.
 *
 * @param firstEndValues what each pot first sent at each end. It is added to, from part to part.
 */
export function review(
  buttons: ButtonSurvey[],
  composed: Part,
  trace: Trace,
  zeroUs: number,
  firstEndValues: Map<string, number>,
): Review {
  const part = shifted(composed, zeroUs);
  const byButton = buttons.map((survey) => reviewButton(survey, part.plan, trace, zeroUs));

  const tries = [
    ...byButton.flatMap(({ tries }) => tries),
    ...potTries(part, trace, firstEndValues),
    ...lightTries(part, trace, buttons),
    ...firstMalformed(trace, zeroUs),
  ].filter(({ fromUs, toUs }) => !stallsIn(trace, fromUs - 300_000, toUs).some(isHarmful));

  const slips = tries
    .flatMap(({ fault, fromUs }) => fault ? [{ text: fault, markUs: fromUs }] : [])
    .sort((a, b) => a.markUs - b.markUs);
  return { tries: tries.length, slips, presses: byButton.flatMap(({ presses }) => presses) };
}
