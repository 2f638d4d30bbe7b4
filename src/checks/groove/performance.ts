// The clock and the loose notes that a live quantizer is sent.

import { Quantizer } from "../../groove/quantize.ts";
import { liveAim } from "../../groove/stream.ts";
import type { Random } from "../../maths/random.ts";
import type { LiveQuantizer } from "../../profile/profile.ts";
import { type Plan, PlanBuilder } from "../../trace/plan.ts";
import { CLOCKS_PER_BEAT, DIN_BYTE_US, REALTIME } from "../../wire/midi.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";

/** Clock runs this long before Start. */
const WARM_BEATS = 1;
/** The song runs this long before the first note. */
const COUNT_IN_BEATS = 2;
/** Listening goes on for a bar and more, so that a delay that was not declared shows as one. */
const LISTEN_BEATS = 4.5;
const AFTER_STOP_MS = 150;
/** Every step of a groove gets a note, up to this many. */
const MAX_STEPS = 256;
/** Notes keep this share of a step, and a tick, from where they would go to another point. */
const CLEARANCE = 0.1;
const CHORD_EVERY = 7;
const MESSAGE_MS = 3 * DIN_BYTE_US / 1000;

/** The reference for a device's settings, in beats. Its humanising cannot be foreseen. */
export class Expectation {
  readonly quantizer: Quantizer;
  readonly stepBeats: number;

  constructor(readonly device: LiveQuantizer) {
    this.quantizer = new Quantizer(
      { ...device.settings, humanize: 0, humanizeVelocity: 0 },
      device.ppq,
    );
    this.stepBeats = this.quantizer.pattern.stepTicks / device.ppq;
  }

  of(played: number, velocity = 64): { beat: number; velocity: number } {
    const { ppq } = this.device;
    const placed = liveAim(this.quantizer, { tick: played * ppq, note: 0, velocity }, ppq);
    return { beat: placed.tick / ppq, velocity: placed.velocity };
  }

  /** Where a note goes if the device takes it to be earlier or later by some beats, if that is another point. */
  otherPlaces(played: number, uncertaintyBeats: number): number[] {
    const { beat } = this.of(played);
    return [-uncertaintyBeats, uncertaintyBeats]
      .map((by) => this.of(played + by).beat)
      .filter((other) => Math.abs(other - beat) > 1.01 * uncertaintyBeats + 1 / this.device.ppq);
  }
}

/** A loose note for each step in turn, by turns early and late, with a chord now and then. In beats. */
function looseNotes(expectation: Expectation, count: number, random: Random): number[] {
  const { quantizer: { pattern }, stepBeats, device: { ppq } } = expectation;
  const clearance = CLEARANCE * stepBeats + 1 / ppq;
  const origin = pattern.originTick / ppq;
  const first = Math.ceil(COUNT_IN_BEATS / stepBeats);
  const stepCount = Math.max(Math.floor(count), Math.min(MAX_STEPS, 2 * pattern.steps));

  const beats: number[] = [];
  for (let index = 0; index < stepCount; index++) {
    const point = pattern.slot((origin + (first + index) * stepBeats) * ppq).tick / ppq;
    // Each step is met from the other side in the next cycle.
    const side = (index % pattern.steps + Math.floor(index / pattern.steps)) % 2 ? 1 : -1;
    const tries = Array.from(
      { length: 12 },
      (_, tried) => point + (tried < 8 ? side : -side) * random.between(0.05, 0.45) * stepBeats,
    );
    const played = tries.find((beat) => expectation.otherPlaces(beat, clearance).length === 0) ??
      tries[0];

    beats.push(played);
    if (index % CHORD_EVERY === CHORD_EVERY - 1) beats.push(played);
  }
  return beats.sort((a, b) => a - b);
}

export function performance(
  expectation: Expectation,
  bpm: number,
  count: number,
  random: Random,
): Plan {
  const { device, stepBeats } = expectation;
  const { channel, notes: [low, high], settings: { delay = 0 } } = device;
  const keyCount = high - low + 1;
  const beatMs = 60_000 / bpm;
  const clockMs = beatMs / CLOCKS_PER_BEAT;
  const beats = looseNotes(expectation, count, random)
    .filter((beat, index, all) => keyCount > 1 || beat !== all[index - 1]);

  const plan = new PlanBuilder();
  const sendAt = (songMs: number, bytes: number[]): void => {
    plan.nowUs = 0;
    plan.wait(WARM_BEATS * beatMs + songMs).send(bytes);
  };
  /** On a cable, a message that is under way would hold a clock up. */
  const clearOfClock = (atMs: number): number =>
    Math.min(atMs, clockMs * Math.ceil(atMs / clockMs) - 2 * MESSAGE_MS - 0.1);

  beats.forEach((beat, index) => {
    const note = low + index % keyCount;
    const velocity = random.integer(40, 110);
    const untilSameKey = (beats[index + keyCount] ?? Infinity) - beat;
    const offBeat = beat + Math.min(0.4 * stepBeats, untilSameKey / 2);

    const onMs = clearOfClock(beat * beatMs);
    const offMs = Math.max(clearOfClock(offBeat * beatMs), onMs + 0.01);
    sendAt(onMs, encodeMessage({ kind: "note-on", channel, note, velocity }));
    sendAt(offMs, encodeMessage({ kind: "note-off", channel, note, velocity: 0 }));
  });

  const songBeats = beats.at(-1)! + delay + 2 * stepBeats + LISTEN_BEATS;
  const clocks = Math.ceil(songBeats * CLOCKS_PER_BEAT);
  for (let clock = -WARM_BEATS * CLOCKS_PER_BEAT; clock < clocks; clock++) {
    sendAt(clock * clockMs, [REALTIME.clock]);
  }
  sendAt(-clockMs / 2, [REALTIME.start]);
  sendAt(clocks * clockMs, [REALTIME.stop]);
  return plan.wait(AFTER_STOP_MS).build();
}
