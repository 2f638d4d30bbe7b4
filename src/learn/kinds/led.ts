// Sends every note and controller on every channel, and sees which output pins answer.

import { FIRST_MODE_CC, LEAST_CONTRAST, meanLevel } from "../../checks/surveys/light.ts";
import { ledFrom } from "../../profile/kinds/led.ts";
import { writtenMessage } from "../../profile/syntax/message.ts";
import type { PinTrial, Tried } from "../../trace/pin_trial.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, observed, type Trace } from "../../trace/trace.ts";
import { type Address, bytesFor } from "../../wire/address.ts";
import type { Found, Learner, PinSearch } from "./learner.ts";

/** From one message to the next: quickly, and then for firmware that reads one in each slow pass. */
const PACES_MS = [4, 45];
/** A light answers within this time, and is looked at for the last part of it. */
const HOLD_MS = 160;
const LOOK_MS = 40;
/** So many of a pin's changes are followed up. */
const LEADS = 3;

const EVERY: Address[] = Array.from({ length: 16 }, (_, index) => index + 1).flatMap((channel) =>
  (["note", "cc"] as const).flatMap((kind) =>
    Array.from(
      { length: kind === "cc" ? FIRST_MODE_CC : 128 },
      (_, number) => ({ kind, channel, number }),
    )
  )
);

/** A message, and when it was sent. */
interface Sent {
  address: Address;
  atUs: number;
}

function standInLeds(pins: string[]): Tried {
  return { controls: pins.map((pin) => ledFrom(pin, { pin, follows: { cc: 0 } })) };
}

/** 1 if some levels go high for on and low for off, -1 if the other way round, and else 0. */
function wayOf(levels: number[]): number {
  const steps = levels.slice(1).map((level, index) =>
    (level - levels[index]) * (index % 2 ? -1 : 1)
  );
  if (steps.every((step) => step > LEAST_CONTRAST)) return 1;
  return steps.every((step) => step < -LEAST_CONTRAST) ? -1 : 0;
}

/** Switches each of some addresses off and on twice, and gives the way in which a pin follows each. */
async function waysOf(trial: PinTrial, pin: string, addresses: Address[]): Promise<number[]> {
  const plan = new PlanBuilder();
  const set = (address: Address, value: number): number => {
    // Firmware may know only one of the two forms of a note-off.
    const otherForm = address.kind === "note" && !value ? bytesFor(address, 1).with(2, 0) : [];
    return plan.send(bytesFor(address, value)).send(otherForm).wait(HOLD_MS).nowUs;
  };
  const looksUs = addresses.map((address) =>
    [0, 127, 0, 127, 0].map((value) => set(address, value))
  );

  const levels = observed(await trial.play(standInLeds([pin]), plan.build()), "light", pin);
  const levelAt = (atUs: number): number => meanLevel(levels, atUs - 1000 * LOOK_MS, atUs);
  return looksUs.map((timesUs) => wayOf(timesUs.map(levelAt)));
}

async function describeLight(
  trial: PinTrial,
  pin: string,
  address: Address,
  way: number,
): Promise<Found> {
  const elsewhere = [1, 8, 15].map((more) => ({
    ...address,
    channel: (address.channel - 1 + more) % 16 + 1,
  }));
  const omni = (await waysOf(trial, pin, elsewhere)).every(Boolean);

  return {
    id: `led-${pin.toLowerCase()}`,
    pins: [pin],
    entry: {
      kind: "led",
      pin,
      ...(way < 0 && { active: "low" }),
      follows: { ...writtenMessage(address), ...(omni && { omni }) },
    },
  };
}

/** Finds which of the messages before a pin's changes it follows. */
async function followUp(
  trial: PinTrial,
  pin: string,
  trace: Trace,
  sent: Sent[],
  paceMs: number,
): Promise<Found | undefined> {
  const leads = between(observed(trace, "light", pin), 0, Infinity).slice(0, LEADS);
  const tried = new Set<Address>();

  // The message just before a change is the likeliest, so those further back are tried only if it is not the one.
  for (const backMs of [2 * paceMs, HOLD_MS]) {
    for (const { atUs } of leads) {
      const before = between(sent, atUs - 1000 * backMs, atUs).map(({ address }) => address);
      const suspects = before.filter((address) => !tried.has(address));
      for (const address of suspects) tried.add(address);

      const ways = suspects.length ? await waysOf(trial, pin, suspects) : [];
      const at = ways.findIndex(Boolean);
      if (at >= 0) return await describeLight(trial, pin, suspects[at], ways[at]);
    }
  }
  return undefined;
}

async function lightsAtPace(trial: PinTrial, paceMs: number): Promise<Found[]> {
  const plan = new PlanBuilder();
  const sent: Sent[] = [];

  // A light that starts lit shows itself only as it is put out.
  for (const value of paceMs === PACES_MS[0] ? [127, 0] : [127]) {
    for (const address of EVERY) {
      sent.push({ address, atUs: plan.nowUs });
      plan.send(bytesFor(address, value)).wait(paceMs);
    }
  }
  const trace = await trial.play(standInLeds(trial.outputs), plan.wait(HOLD_MS).build());

  const found: Found[] = [];
  for (const pin of trial.outputs) {
    const light = await followUp(trial, pin, trace, sent, paceMs);
    if (light) found.push(light);
  }
  return found;
}

async function amongTheRest({ trial, found, wasEarly }: PinSearch): Promise<void> {
  if (wasEarly || !trial.outputs.length) return;

  for (const paceMs of PACES_MS) {
    const lights = await lightsAtPace(trial, paceMs);
    found.push(...lights);
    if (lights.length) return;
  }
}

export const LED_LEARNER: Learner = { amongTheRest };
