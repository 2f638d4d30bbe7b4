// Judges what a light showed against the style that was asked for.

import { describeColor, hueError, SAME_HUE } from "../../maths/color.ts";
import { count, ms } from "../../maths/wording.ts";
import { atLeast, atMost, type Margin } from "../../result/margin.ts";
import { lengthUs, offBeatUs, type Showing } from "./showing.ts";

/** A length may be off by this share as well as by the tolerance. */
const LENGTH_SHARE = 0.05;
/** This share of a glow, its dim end, may be too dark to see. */
const UNSEEN_TAIL = 0.25;

export interface Flaw {
  what: string;
  mend: string;
  margin: Margin;
}

function wrongShape(what: string, mend: string): Flaw {
  return { what, mend, margin: atMost("wrong shapes", 1, 0) };
}

function steadyFlaw({ swells }: Showing): Flaw | undefined {
  const mend = "Leave it lit until the next message.";
  if (swells.length > 1) return wrongShape(`blinks ${swells.length} times`, mend);
  if (swells[0].fallUs !== undefined) return wrongShape("goes out by itself", mend);
  return undefined;
}

function endlessPulseFlaw({ swells, untilUs, periodUs }: Showing): Flaw | undefined {
  const hasStopped = swells.length < 2 ||
    untilUs - swells.at(-1)!.riseUs > 2 * Math.max(periodUs, swells[1].riseUs - swells[0].riseUs);
  if (!hasStopped) return undefined;

  return wrongShape(
    `stops after ${count(swells.length, "pulse")}`,
    'Go on until the next message, or give the style a "count".',
  );
}

/** For a style that ends by itself: a flash, a glow, or a number of pulses. */
function finiteFlaw({ style, swells, isLeftLit }: Showing): Flaw | undefined {
  const wanted = style.count ?? 1;
  if (swells.length !== wanted) {
    return {
      what: `lights ${count(swells.length, "time")}; expected ${wanted}`,
      mend: "Count the pulses from when its message came.",
      margin: atMost("pulses too many or too few", Math.abs(swells.length - wanted), 0),
    };
  }
  if (isLeftLit) return wrongShape("leaves the light lit", "End it as off leaves it.");

  const [{ fadingUs, onsetUs, endUs }] = swells;
  if (style.kind === "glow" && fadingUs < 0.25 * (endUs! - onsetUs)) {
    return wrongShape(
      "goes out at once, and does not fade",
      'Dim it step by step, or make this a "flash".',
    );
  }
  return undefined;
}

function shapeFlaw(showing: Showing): Flaw | undefined {
  const { style, swells } = showing;
  if (!swells.length) {
    return wrongShape(
      "does not change the light",
      "Make the firmware and the profile agree on the value that asks for it.",
    );
  }
  if (style.kind === "steady") return steadyFlaw(showing);

  if (swells.length === 1 && swells[0].fallUs === undefined) {
    return wrongShape(
      "stays lit",
      "End it by the time that has passed, without waiting for another message.",
    );
  }

  const isEndless = style.kind === "pulse" && !style.count;
  return isEndless ? endlessPulseFlaw(showing) : finiteFlaw(showing);
}

function stopFlaw({ stops }: Showing): Flaw | undefined {
  if (stops) return undefined;
  return wrongShape(
    "goes on after off",
    "Let every message take the place of the style that is showing.",
  );
}

function colorFlaw({ style: { color: wanted }, swells }: Showing): Flaw | undefined {
  if (wanted === undefined) return undefined;

  const shown = swells.map(({ color }) => color)
    .find((color) => color !== undefined && hueError(color, wanted) > SAME_HUE);
  if (shown === undefined) return undefined;

  return {
    what: `shows ${describeColor(shown)}; expected ${describeColor(wanted)}, at any brightness`,
    mend:
      "Make the firmware and the profile agree on its colour, and check the order of red and green.",
    margin: atMost("difference in hue", hueError(shown, wanted), SAME_HUE),
  };
}

function lengthFlaw(showing: Showing, slackUs: number): Flaw | undefined {
  const { style, swells, periodUs } = showing;
  const tookUs = lengthUs(showing);
  if (tookUs === undefined) return undefined;

  // The error of a change at each end is shared among all the pulses between.
  const periods = style.kind === "pulse" ? Math.max(1, swells.length - 2) : 1;
  const allowedUs = LENGTH_SHARE * periodUs + slackUs / periods;
  const unseenUs = style.kind === "glow" ? UNSEEN_TAIL * periodUs : 0;
  const leastUs = periodUs - allowedUs - unseenUs;
  const mostUs = periodUs + allowedUs;
  if (tookUs >= leastUs && tookUs <= mostUs) return undefined;

  const verb = style.kind === "pulse" ? "repeats every" : "lasts";
  return {
    what: `${verb} ${ms(tookUs / 1000)}; expected ${ms(periodUs / 1000)}`,
    mend: style.beats
      ? "Count MIDI clocks, 24 to the beat, and keep no tempo of its own."
      : "Time it by the clock, and not by passes of the loop.",
    margin: tookUs > mostUs
      ? atMost("length", tookUs / 1000, mostUs / 1000, "ms")
      : atLeast("length", tookUs / 1000, leastUs / 1000, "ms"),
  };
}

function beatFlaw(showing: Showing, slackUs: number): Flaw | undefined {
  const offUs = offBeatUs(showing) ?? 0;
  const allowedUs = slackUs + LENGTH_SHARE * showing.periodUs;
  if (offUs <= allowedUs) return undefined;

  return {
    what: `is up to ${ms(offUs / 1000)} off the beat`,
    mend: "Count clocks from Start, and begin when the count is a multiple of 24.",
    margin: atMost("distance from the beat", offUs / 1000, allowedUs / 1000, "ms"),
  };
}

/** The first thing that is wrong. `slackUs` is how late the device and the rig may make any one change. */
export function flawIn(showing: Showing, slackUs: number): Flaw | undefined {
  return shapeFlaw(showing) ?? stopFlaw(showing) ?? colorFlaw(showing) ??
    lengthFlaw(showing, slackUs) ?? beatFlaw(showing, slackUs);
}

export function safetyFlaw(flashesPerSecond: number, limit: number): Flaw | undefined {
  if (flashesPerSecond <= limit) return undefined;
  return {
    what: `flashes ${flashesPerSecond} times in a second, and the safe limit is ${limit}`,
    mend: "Slow it down: fast flashing can set off seizures.",
    margin: atMost("flashes a second", flashesPerSecond, limit),
  };
}
