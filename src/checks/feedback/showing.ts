// Asks a light for one of its styles, and judges what it shows.

import { CLOCKS_PER_BEAT } from "../../groove/stream.ts";
import { describeColor, hueError, SAME_HUE } from "../../maths/color.ts";
import type { Random } from "../../maths/random.ts";
import { count, ms } from "../../maths/wording.ts";
import type { LightStyle } from "../../reference/light_style.ts";
import { atLeast, atMost, type Margin } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed, type Trace } from "../../trace/trace.ts";
import { bytesFor } from "../../wire/address.ts";
import { REALTIME } from "../../wire/midi.ts";
import type { Playing } from "../base/check.ts";
import { LEAST_CONTRAST, levelsOf, type LightSurvey, meanLevel } from "../surveys/light.ts";
import { type Swell, swellsIn } from "./waveform.ts";

/** Beats of clock before a style is asked for, so that a device has the tempo. */
const LEAD_BEATS = 4;
/** An endless pulse is watched for this many, and anything for at least this long after it should be over. */
const [ENDLESS_PULSES, AFTER_MS] = [8, 1500];
/** A length may be off by this share as well as by the tolerance. A glow's dim end may be too dark to see. */
const [SHARE, UNSEEN_TAIL] = [0.05, 0.25];

/** One style, asked for once. */
export interface Showing {
  style: LightStyle;
  bpm?: number;
  trace: Trace;
  /** When its message had arrived, and when off was sent. */
  askedUs: number;
  untilUs: number;
  periodUs: number;
  swells: Swell[];
  /** Whether it was lit when off was sent, and whether it was dark and still afterwards. */
  isLeftLit: boolean;
  stops: boolean;
}

export interface Flaw {
  what: string;
  mend: string;
  margin: Margin;
}

export function usesClock({ beats, onBeat }: LightStyle): boolean {
  return beats !== undefined || onBeat === true;
}

export function* show(
  light: LightSurvey,
  style: LightStyle,
  bpm: number | undefined,
  random: Random,
): Playing<Showing> {
  const { led } = light;
  const beatMs = 60_000 / (bpm ?? 120);
  const periodMs = style.ms ?? (style.beats ?? 0) * beatMs;
  const plan = new PlanBuilder();
  const holdMs = Math.max(300, light.works ? light.holdMs : 0);
  const clockMs = beatMs / CLOCKS_PER_BEAT;
  // Well away from the beat, and between two clocks.
  plan.send(light.bytes(false)).wait(
    bpm
      ? LEAD_BEATS * beatMs + (random.integer(7, 14) + 0.5) * clockMs
      : holdMs + random.between(0, 50),
  );
  const sentUs = plan.nowUs;
  const pulses = style.kind === "pulse" ? style.count ?? ENDLESS_PULSES : 1;
  plan.send(
    bytesFor({ ...led.follows, channel: style.channel ?? led.follows.channel }, style.value),
  );
  const untilUs = plan.wait(
    Math.ceil(((pulses + 1.25) * periodMs + AFTER_MS + (style.onBeat ? beatMs : 0)) / clockMs) *
      clockMs,
  ).nowUs;
  const restUs = plan.send(light.bytes(false)).wait(holdMs).nowUs;
  const endUs = plan.wait(Math.max(500, 1.25 * periodMs)).nowUs;
  if (bpm) {
    // Start comes just before the clock that is the first beat, which is one beat into the plan.
    for (
      let clock = CLOCKS_PER_BEAT / 2;
      (plan.nowUs = Math.round(1000 * clock * clockMs)) < endUs;
      clock += 0.5
    ) {
      if (clock % 1 === 0) plan.send([REALTIME.clock]);
      else if (clock === CLOCKS_PER_BEAT - 0.5) plan.send([REALTIME.start]);
    }
    plan.send([REALTIME.stop]).wait(20);
  }
  const trace = yield plan.build();
  const levels = levelsOf(
    trace,
    led,
    observed(trace, "light", led.id).some(({ color }) => color !== undefined)
      ? lastBefore(observed(trace, "light", led.id), sentUs)?.color ?? 0
      : undefined,
  );
  const dark = meanLevel(levels, sentUs - 50_000, sentUs);
  const isLit = (fromUs: number, toUs: number): boolean =>
    meanLevel(levels, fromUs, toUs) > dark + LEAST_CONTRAST;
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
  const last = swells.at(-1)!;
  if (style.kind !== "pulse") return first.endUs && first.endUs - first.onsetUs;
  // The first may have joined a beat that was under way.
  const from = swells.length > 3 ? 1 : 0;
  return swells.length > 1
    ? (last.riseUs - swells[from].riseUs) / (swells.length - 1 - from)
    : undefined;
}

/** How far it is from the beat, at worst. A soft pulse may put either its start or its peak there. */
export function offBeatUs({ style, bpm, swells, askedUs, periodUs }: Showing): number | undefined {
  if (!style.onBeat || !swells.length) return undefined;
  const beatUs = 6e7 / bpm!;
  const dueUs = Math.ceil(askedUs / beatUs) * beatUs;
  const judged = style.beats ? swells : swells.slice(0, 1);
  return Math.min(
    ...(["onsetUs", "peakUs"] as const).map((key) =>
      Math.max(...judged.map((swell, index) => Math.abs(swell[key] - dueUs - index * periodUs)))
    ),
  );
}

function shapeFlaw(
  { style, swells, isLeftLit, stops, untilUs, periodUs }: Showing,
): Flaw | undefined {
  const { kind } = style;
  const wrong = (what: string, mend: string): Flaw => ({
    what,
    mend,
    margin: atMost("wrong shapes", 1, 0),
  });
  if (!swells.length) {
    return wrong(
      "does not change the light",
      "Make the firmware and the profile agree on the value that asks for it.",
    );
  }
  const isEndless = kind === "pulse" && !style.count;
  const wanted = style.count ?? 1;
  if (kind === "steady") {
    if (swells.length > 1 || swells[0].fallUs !== undefined) {
      return wrong(
        swells.length > 1 ? `blinks ${swells.length} times` : "goes out by itself",
        "Leave it lit until the next message.",
      );
    }
  } else if (swells.length === 1 && swells[0].fallUs === undefined) {
    return wrong(
      "stays lit",
      "End it by the time that has passed, without waiting for another message.",
    );
  } else if (!isEndless && swells.length !== wanted) {
    return {
      what: `lights ${count(swells.length, "time")}; expected ${wanted}`,
      mend: "Count the pulses from when its message came.",
      margin: atMost("pulses too many or too few", Math.abs(swells.length - wanted), 0),
    };
  } else if (
    isEndless &&
    (swells.length < 2 ||
      untilUs - swells.at(-1)!.riseUs > 2 * Math.max(periodUs, swells[1].riseUs - swells[0].riseUs))
  ) {
    return wrong(
      `stops after ${count(swells.length, "pulse")}`,
      'Go on until the next message, or give the style a "count".',
    );
  } else if (!isEndless && isLeftLit) {
    return wrong("leaves the light lit", "End it as off leaves it.");
  }
  if (kind === "glow" && swells[0].fadingUs < 0.25 * (swells[0].endUs! - swells[0].onsetUs)) {
    return wrong(
      "goes out at once, and does not fade",
      'Dim it step by step, or make this a "flash".',
    );
  }
  return stops
    ? undefined
    : wrong("goes on after off", "Let every message take the place of the style that is showing.");
}

/** The first thing that is wrong. `slackUs` is how late the device and the rig may make any one change. */
export function flawIn(showing: Showing, slackUs: number): Flaw | undefined {
  const { style, swells, periodUs } = showing;
  const misshapen = shapeFlaw(showing);
  if (misshapen) return misshapen;
  const color = swells.map(({ color }) => color).find((each) =>
    each !== undefined && style.color !== undefined && hueError(each, style.color) > SAME_HUE
  );
  if (color !== undefined) {
    return {
      what: `shows ${describeColor(color)}; expected ${
        describeColor(style.color!)
      }, at any brightness`,
      mend:
        "Make the firmware and the profile agree on its colour, and check the order of red and green.",
      margin: atMost("difference in hue", hueError(color, style.color!), SAME_HUE),
    };
  }
  const tookUs = lengthUs(showing);
  // The error of a change at each end is shared among all the pulses between.
  const allowedUs = SHARE * periodUs +
    slackUs / (style.kind === "pulse" ? Math.max(1, swells.length - 2) : 1);
  const leastUs = periodUs - allowedUs - (style.kind === "glow" ? UNSEEN_TAIL * periodUs : 0);
  const mostUs = periodUs + allowedUs;
  if (tookUs !== undefined && (tookUs < leastUs || tookUs > mostUs)) {
    return {
      what: `${style.kind === "pulse" ? "repeats every" : "lasts"} ${ms(tookUs / 1000)}; expected ${
        ms(periodUs / 1000)
      }`,
      mend: style.beats
        ? "Count MIDI clocks, 24 to the beat, and keep no tempo of its own."
        : "Time it by the clock, and not by passes of the loop.",
      margin: tookUs > mostUs
        ? atMost("length", tookUs / 1000, mostUs / 1000, "ms")
        : atLeast("length", tookUs / 1000, leastUs / 1000, "ms"),
    };
  }
  const offUs = offBeatUs(showing) ?? 0;
  if (offUs <= slackUs + SHARE * periodUs) return undefined;
  return {
    what: `is up to ${ms(offUs / 1000)} off the beat`,
    mend: "Count clocks from Start, and begin when the count is a multiple of 24.",
    margin: atMost(
      "distance from the beat",
      offUs / 1000,
      (slackUs + SHARE * periodUs) / 1000,
      "ms",
    ),
  };
}
