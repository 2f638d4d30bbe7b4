// A probe's queue is small, so steps that are evenly spaced and alike are joined into runs.

import { FULL_COUNTS } from "../../../src/maths/counts.ts";
import { DIN_BYTE_US } from "../../../src/wire/midi.ts";
import type { ProbeEvent } from "../../probe/client.ts";
import { OP } from "../../probe/protocol.ts";

/** With every byte escaped, an event of this many still fits an Arduino's receive buffer. */
const MIDI_RUN_BYTES = 16;
const MAX_OPERAND = 0xffff;

/** One change of an input. */
export interface InputStep {
  atUs: number;
  slot: number;
  counts: number;
  spread: number;
  isContact: boolean;
}

/** One MIDI byte. */
export interface ByteStep {
  atUs: number;
  byte: number;
}

export type Step = InputStep | ByteStep;

/** How many steps from `first` on make a run. `fits` is given each later one, and its place in the run. */
function runLength(
  steps: Step[],
  first: number,
  most: number,
  fits: (next: Step, place: number) => boolean,
): number {
  let length = 1;
  while (length < most && steps[first + length] && fits(steps[first + length], length)) length++;
  return length;
}

/** The event that starts with a byte, and how many steps it stands for. */
function byteRun(steps: Step[], first: number): { event: ProbeEvent; count: number } {
  const { atUs } = steps[first];
  const followsOn = (next: Step, place: number): boolean =>
    "byte" in next && next.atUs === atUs + place * DIN_BYTE_US;
  const count = runLength(steps, first, MIDI_RUN_BYTES, followsOn);

  const bytes = Uint8Array.from(
    steps.slice(first, first + count) as ByteStep[],
    ({ byte }) => byte,
  );
  const lastUs = atUs + (count - 1) * DIN_BYTE_US;
  return { event: { atUs, lastUs, op: OP.midi, operands: [bytes] }, count };
}

/** The same for a change of an input. A run goes on from `before`, the input's last step. */
function inputRun(
  steps: Step[],
  first: number,
  before: InputStep | undefined,
): { event: ProbeEvent; count: number } {
  const { atUs, slot, counts, spread, isContact } = steps[first] as InputStep;
  const stride = counts - (before?.counts ?? counts);
  const gapUs = (steps[first + 1]?.atUs ?? Infinity) - atUs;

  const countsAt = (place: number): number => {
    if (!isContact) return counts + place * stride;
    return place % 2 ? FULL_COUNTS - counts : counts;
  };
  const followsOn = (next: Step, place: number): boolean =>
    "slot" in next && next.slot === slot && next.atUs === atUs + place * gapUs &&
    next.spread === spread && next.counts === countsAt(place);

  const standsAlone = stride === 0 || before!.spread !== spread || gapUs > MAX_OPERAND;
  const count = standsAlone ? 1 : runLength(steps, first, MAX_OPERAND, followsOn);
  if (count === 1) return { event: { atUs, op: OP.set, operands: [slot, counts, spread] }, count };

  const lastUs = atUs + (count - 1) * gapUs;
  const operands = [slot, count, gapUs, isContact ? 0 : stride];
  return { event: { atUs, lastUs, op: OP.run, operands }, count };
}

/** The events for some steps, which are in order of time. */
export function eventsOf(steps: Step[]): ProbeEvent[] {
  const events: ProbeEvent[] = [];
  const lastBySlot = new Map<number, InputStep>();

  let first = 0;
  while (first < steps.length) {
    const step = steps[first];
    const { event, count } = "byte" in step
      ? byteRun(steps, first)
      : inputRun(steps, first, lastBySlot.get(step.slot));
    events.push(event);

    first += count;
    const last = steps[first - 1];
    if ("slot" in last) lastBySlot.set(last.slot, last);
  }
  return events;
}
