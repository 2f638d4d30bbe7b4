// What a light did over some time, read from its brightness alone.

import { turnsOf } from "../../maths/turns.ts";
import { between, lastBefore, type Observed } from "../../trace/trace.ts";
import { LEAST_CONTRAST } from "../surveys/light.ts";

/** A fall, or a rise, counts when it is this share of the brightest that the light gets. */
const SWING = 0.2;
/** Anything shorter is flicker: the eye does not count above 50 a second. */
const FLICKER_US = 10_000;

/** One rise and fall. */
export interface Swell {
  /** When it left its dimmest, passed halfway, reached its brightest, fell back through halfway, and was dimmest again. */
  onsetUs: number;
  riseUs: number;
  peakUs: number;
  fallUs?: number;
  endUs?: number;
  /** At its brightest. */
  color?: number;
  /** How long it spent well between its brightest and its dimmest, after the peak. */
  fadingUs: number;
}

type Level = Pick<Observed<"light">, "atUs" | "level" | "color">;

/** The levels of a stretch, with the one in force at its start, and less any that were only passed through. */
function stretch(levels: Level[], fromUs: number, toUs: number): Level[] {
  const before = lastBefore(levels, fromUs);
  const opening = { ...before, atUs: fromUs, level: before?.level ?? 0 };
  return [opening, ...between(levels, fromUs, toUs)]
    .filter(({ atUs }, index, all) => (all[index + 1]?.atUs ?? toUs) > atUs);
}

function swellOf(all: Level[], [from, peak, to]: (number | undefined)[]): Swell {
  const rising = all.slice(from, peak! + 1);
  const falling = to === undefined ? [] : all.slice(peak, to + 1);
  const low = rising[0].level;
  const top = all[peak!].level;
  const lowAfter = falling.at(-1)?.level ?? 0;
  const share = ({ level }: Level): number => (level - lowAfter) / (top - lowAfter);

  return {
    onsetUs: rising[rising.findLastIndex(({ level }) => level <= low + LEAST_CONTRAST) + 1].atUs,
    riseUs: rising.find(({ level }) => level > (low + top) / 2)!.atUs,
    peakUs: rising.find(({ level }) => level >= top - 0.02 * (top - low))!.atUs,
    fallUs: falling.find((each) => share(each) < 0.5)?.atUs,
    endUs: falling.find(({ level }) => level <= lowAfter + LEAST_CONTRAST)?.atUs,
    color: all[peak!].color,
    fadingUs: falling.reduce(
      (sum, each, index) =>
        sum + (share(each) > 0.02 && share(each) < 0.9 ? falling[index + 1].atUs - each.atUs : 0),
      0,
    ),
  };
}

/** The swells in a stretch. They need not be alike, and the light need not go dark between them. */
export function swellsIn(levels: Level[], fromUs: number, toUs: number): Swell[] {
  const all = stretch(levels, fromUs, toUs);
  const top = all.reduce((most, { level }) => Math.max(most, level), 0);
  const turns = turnsOf(
    all.map(({ level }) => level),
    Math.max(SWING * (top - all[0].level), 1.01 * LEAST_CONTRAST),
  );

  const swells: Swell[] = [];
  for (let peak = 1; peak < turns.length; peak += 2) {
    const swell = swellOf(all, turns.slice(peak - 1, peak + 2));
    const last = swells.at(-1);
    const { fallUs, endUs, fadingUs } = swell;
    if (last && swell.riseUs - last.fallUs! < FLICKER_US) {
      Object.assign(last, { fallUs, endUs, fadingUs: last.fadingUs + fadingUs });
    } else swells.push(swell);
  }
  return swells.filter(({ riseUs, fallUs = toUs }) => fallUs - riseUs >= FLICKER_US);
}

/** The most swells that began within any one second. One a hair under a second after the first is the next second's. */
export function mostInASecond(swells: Swell[], slackUs: number): number {
  return Math.max(
    0,
    ...swells.map(({ riseUs }) =>
      swells.filter((each) => each.riseUs >= riseUs && each.riseUs < riseUs + 1e6 - slackUs).length
    ),
  );
}
