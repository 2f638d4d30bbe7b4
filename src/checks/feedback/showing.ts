// Asks a light for one of its styles, and measures what it shows.

import type { Random } from "../../maths/random.ts";
import type { LightStyle } from "../../reference/light_style.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed, type Trace } from "../../trace/trace.ts";
import { bytesFor } from "../../wire/address.ts";
import { CLOCKS_PER_BEAT, REALTIME } from "../../wire/midi.ts";
import type { Playing } from "../base/check.ts";
import { LEAST_CONTRAST, levelsOf, type LightSurvey, meanLevel } from "../surveys/light.ts";
import { type Swell, swellsIn } from "./waveform.ts";

/** Beats of clock before a style is asked for, so that a device has the tempo. */
const LEAD_BEATS = 4;
/** An endless pulse is watched for this many. */
const ENDLESS_PULSES = 8;
/** Anything is watched for at least this long after it should be over. */
const AFTER_MS = 1500;

/** One style, asked for once. */
export interface Showing {
  style: LightStyle;
  bpm?: number;
  trace: Trace;
  /** When its message had arrived. */
  askedUs: number;
  /** When off was sent. */
  untilUs: number;
  periodUs: number;
  swells: Swell[];
  /** Whether it was lit when off was sent. */
  isLeftLit: boolean;
  /** Whether it was dark and still afterwards. */
  stops: boolean;
}

export function usesClock({ beats, onBeat }: LightStyle): boolean {
  return beats !== undefined || onBeat === true;
}

/** Lays MIDI clock over a plan. The first beat of the song is one beat into it. */
function addClock(plan: PlanBuilder, clockMs: number, endUs: number): void {
  for (let clock = CLOCKS_PER_BEAT / 2;; clock += 0.5) {
    plan.nowUs = Math.round(1000 * clock * clockMs);
    if (plan.nowUs >= endUs) break;

    // Start comes just before the clock that is the first beat.
    if (clock % 1 === 0) plan.send([REALTIME.clock]);
    else if (clock === CLOCKS_PER_BEAT - 0.5) plan.send([REALTIME.start]);
  }
  plan.send([REALTIME.stop]).wait(20);
}

/** Off, the style, and off again, with the times at which they are sent. */
function planFor(light: LightSurvey, style: LightStyle, bpm: number | undefined, random: Random) {
  const { follows } = light.led;
  const beatMs = 60_000 / (bpm ?? 120);
  const clockMs = beatMs / CLOCKS_PER_BEAT;
  const periodMs = style.ms ?? (style.beats ?? 0) * beatMs;
  const holdMs = Math.max(300, light.works ? light.holdMs : 0);

  // Well away from the beat, and between two clocks.
  const leadMs = bpm
    ? LEAD_BEATS * beatMs + (random.integer(7, 14) + 0.5) * clockMs
    : holdMs + random.between(0, 50);
  const pulses = style.kind === "pulse" ? style.count ?? ENDLESS_PULSES : 1;
  const watchMs = (pulses + 1.25) * periodMs + AFTER_MS + (style.onBeat ? beatMs : 0);
  const request = bytesFor({ ...follows, channel: style.channel ?? follows.channel }, style.value);

  const plan = new PlanBuilder();
  const sentUs = plan.send(light.bytes(false)).wait(leadMs).nowUs;
  const untilUs = plan.send(request).wait(Math.ceil(watchMs / clockMs) * clockMs).nowUs;
  const restUs = plan.send(light.bytes(false)).wait(holdMs).nowUs;
  const endUs = plan.wait(Math.max(500, 1.25 * periodMs)).nowUs;
  if (bpm) addClock(plan, clockMs, endUs);

  return { plan: plan.build(), periodMs, sentUs, untilUs, restUs, endUs };
}

/** A pixel's colour just before a time. A plain LED has none. */
function colorBefore(trace: Trace, control: string, atUs: number): number | undefined {
  const seen = observed(trace, "light", control);
  if (seen.every(({ color }) => color === undefined)) return undefined;
  return lastBefore(seen, atUs)?.color ?? 0;
}

export function* show(
  light: LightSurvey,
  style: LightStyle,
  bpm: number | undefined,
  random: Random,
): Playing<Showing> {
  const { plan, periodMs, sentUs, untilUs, restUs, endUs } = planFor(light, style, bpm, random);
  const trace = yield plan;

  const levels = levelsOf(trace, light.led, colorBefore(trace, light.led.id, sentUs));
  const darkLevel = meanLevel(levels, sentUs - 50_000, sentUs);
  const isLit = (fromUs: number, toUs: number): boolean =>
    meanLevel(levels, fromUs, toUs) > darkLevel + LEAST_CONTRAST;

  return {
    style,
    bpm,
    trace,
    askedUs: sentUs + 3 * trace.byteUs,
    untilUs,
    periodUs: 1000 * periodMs,
    swells: swellsIn(levels, sentUs, untilUs),
    isLeftLit: isLit(untilUs - 100_000, untilUs),
    stops: !isLit(restUs, endUs),
  };
}

/** A flash's or a glow's length, or the mean time from one pulse to the next; a lone pulse has none. */
export function lengthUs({ style, swells }: Showing): number | undefined {
  if (style.kind === "steady" || !swells.length) return undefined;

  const first = swells[0];
  if (style.kind !== "pulse") return first.endUs && first.endUs - first.onsetUs;
  if (swells.length === 1) return undefined;

  // The first may have joined a beat that was under way.
  const from = swells.length > 3 ? 1 : 0;
  return (swells.at(-1)!.riseUs - swells[from].riseUs) / (swells.length - 1 - from);
}

/** How far it is from the beat, at worst. A soft pulse may put either its start or its peak there. */
export function offBeatUs({ style, bpm, swells, askedUs, periodUs }: Showing): number | undefined {
  if (!style.onBeat || !swells.length) return undefined;

  const beatUs = 6e7 / bpm!;
  const dueUs = Math.ceil(askedUs / beatUs) * beatUs;
  const judged = style.beats ? swells : swells.slice(0, 1);
  const worstUs = (key: "onsetUs" | "peakUs"): number =>
    Math.max(...judged.map((swell, index) => Math.abs(swell[key] - dueUs - index * periodUs)));

  return Math.min(worstUs("onsetUs"), worstUs("peakUs"));
}
