// Plans, traces and figures, as a program for c6f8840 uses them.

import assert from "node:assert/strict";
import {
  atLeast,
  atMost,
  type Bounce,
  type Margin,
  midiMessages,
  type Noise,
  type Observation,
  observed,
  type Plan,
  PlanBuilder,
  type Stimulus,
  summarise,
  type Summary,
  type TimedMessage,
  type Trace,
} from "../../../src/mod.ts";
import { assertSubset } from "../../subset.ts";

const SHAPES: Bounce["shape"][] = ["random", "slow", "fast", "relapse"];
const BOUNCE: Bounce = { durationUs: 900, minGapUs: 10, maxGapUs: 200, shape: SHAPES[0], seed: 1 };
const NOISE: Noise = { counts: 2, seed: 1 };

const STIMULI: Stimulus[] = [
  { kind: "contact", atUs: 0, control: "drums", closed: true, bounce: BOUNCE },
  { kind: "wiper", atUs: 500, control: "volume", counts: 1023, noise: NOISE },
  { kind: "contact", atUs: 1000, control: "drums", closed: false, bounce: BOUNCE },
  { kind: "midi", atUs: 1000, bytes: [0xf8] },
  { kind: "finger", atUs: 1000, control: "fader", does: "hold", to: 100, overUs: 50 },
  { kind: "finger", atUs: 1000, control: "fader", does: "block" },
  { kind: "finger", atUs: 1000, control: "fader", does: "lift" },
  { kind: "i2c", atUs: 1000, address: 8, bytes: [1, 2] },
  { kind: "i2c", atUs: 1000, address: 8, bytes: 3 },
];

const OBSERVATIONS: Observation[] = [
  { kind: "contact", atUs: 0, control: "drums", closed: true },
  { kind: "wiper", atUs: 0, control: "volume", counts: 516 },
  { kind: "midi-in", atUs: 320, byte: 0xf8 },
  { kind: "midi-out", atUs: 1000, byte: 0xc0 },
  { kind: "midi-out", atUs: 1320, byte: 5 },
  { kind: "light", atUs: 2000, control: "red", level: 1, color: 0xff0000 },
  { kind: "light", atUs: 2000, control: "dim", level: 0.5 },
  { kind: "fader", atUs: 3000, control: "fader", counts: 100, drive: -1 },
  { kind: "display", atUs: 3000, control: "names", shows: "Verse" },
  { kind: "refresh", atUs: 3000, control: "bar", isOn: true },
  { kind: "overrun", atUs: 3000 },
  { kind: "i2c", atUs: 3000, address: 8, bytes: [1] },
  { kind: "reset", atUs: 4000, cause: "watchdog" },
  { kind: "halt", atUs: 5000, cause: "exception", isScript: true },
];

const TRACE: Trace = {
  startUs: 0,
  endUs: 50_000,
  byteUs: 320,
  observations: OBSERVATIONS,
  clues: [{ control: "drums", link: "out", checks: ["button.mapping"], text: "no pull-up" }],
  doubt: {
    overUs: 10,
    underUs: 0,
    stalls: [{ atUs: 0, untilUs: 9, heldUs: 5, isLossy: false, isSuspect: false }],
    noiseUs: [1],
  },
  uptimeUs: 1000,
  answer: "yes",
  isFramed: false,
};

export function buildsAPlan(): void {
  const builder: PlanBuilder = new PlanBuilder()
    .press("drums", BOUNCE)
    .wait(1)
    .release("drums", BOUNCE)
    .send([0xf8])
    .finger("fader", "hold", { to: 100, overUs: 50 })
    .finger("fader", "block")
    .finger("fader", "lift")
    .i2c(8, [1, 2])
    .i2c(8, 3)
    .wait(1);
  assert.equal(builder.nowUs, 2000);

  builder.nowUs = 500;
  const plan: Plan = builder.move("volume", 1023, NOISE).build();

  assertSubset(plan, { durationUs: 2000, stimuli: STIMULI });
}

export function readsATrace(): void {
  const levels: number[] = observed(TRACE, "light").map(({ level }) => level);
  assert.deepEqual(levels, [1, 0.5]);
  assert.deepEqual(observed(TRACE, "light", "red").map(({ color }) => color), [0xff0000]);

  const program: TimedMessage = {
    message: { kind: "program", channel: 1, program: 5 },
    bytes: [0xc0, 5],
    startUs: 680,
    atUs: 1320,
  };
  const sent: TimedMessage[] = midiMessages(TRACE);
  assertSubset(sent, [program]);
  assertSubset(midiMessages(TRACE, "midi-out"), [program]);
  assertSubset(midiMessages(TRACE, "midi-in"), [{ bytes: [0xf8] }]);
}

export function summarisesTimes(): void {
  const expected: Summary = {
    count: 3,
    lost: 1,
    min: 1,
    p50: 2,
    p95: 3,
    p99: 3,
    max: 3,
    mean: 2,
    stddev: 1,
    jitter: 2,
  };

  const summary: Summary = summarise([3, 1, 2], 1);

  assertSubset(summary, expected);
  assertSubset(summarise([]), { count: 0, lost: 0, p50: undefined });
}

export function makesMargins(): void {
  const under: Margin = {
    of: "p99",
    measured: 3,
    bound: "at-most",
    limit: 5,
    unit: "ms",
    spare: 2,
  };
  const margin: Margin = atMost("p99", 3, 5, "ms");

  assertSubset(margin, under);
  assertSubset(atLeast("rate", 3, 5, "Hz"), { bound: "at-least", unit: "Hz", spare: -2 });
  assertSubset([atMost("slips", 0, 0), atLeast("taps", 1, 1)], [{ unit: "" }, { unit: "" }]);
}
