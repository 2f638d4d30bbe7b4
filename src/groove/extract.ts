import { InputError } from "../files/input_error.ts";
import { groupBy } from "../maths/ordered.ts";
import { percentile } from "../maths/statistics.ts";
import { gridName, modulo, stepBeats, stepsIn } from "./grid.ts";
import type { Groove } from "./groove.ts";
import { Pattern } from "./pattern.ts";
import { type Score, selected, type Selection } from "./score.ts";
import { gridFor, type GrooveSettings, verifySettings } from "./settings.ts";

/** Options for {@link extractGroove}. */
export interface ExtractOptions extends Selection, Pick<GrooveSettings, "grid" | "origin"> {
  /** The length of the cycle. By default a bar, or as many as make a whole number of pairs of steps. */
  beats?: number;
}

/** Notes are sorted into steps at this resolution, and a swing is fitted to no more than these. */
const [PPQ, FITTED_NOTES] = [960, 4000];
/** Notes that miss their step's middle by more than this share of a step, as a rule, keep no such grid. */
const LOOSE = 0.14;
/** A step with fewer than one note for this many of its neighbour's may hold only strays. */
const STRAYS = 8;

const median = (values: number[]): number => {
  const sorted = values.toSorted((a, b) => a - b);
  return (percentile(sorted, 50) + sorted[sorted.length >> 1]) / 2;
};

/**
 * Measures a performance: for each step of a cycle, the median place and velocity of its notes.
 * Notes go to the steps of the swing that fits best, so a late off-beat is not an early beat.
 *
 * @throws {InputError} if it has no notes, or the grid does not divide the cycle.
 */
export function extractGroove(
  score: Score,
  options: ExtractOptions = {},
): { groove: Groove; warnings: string[] } {
  const { origin } = options;
  verifySettings({ grid: options.grid, origin, loop: options.beats });
  const grid = gridName(gridFor(options));
  const notes = selected(score, options)
    .map(({ tick, track, velocity }) => ({
      tick: tick * PPQ / score.timelineOf(track).ppq,
      velocity,
    }));
  if (notes.length === 0) {
    throw new InputError({
      file: score.name,
      cause: "the file has no notes",
      mend: "Export the clip with its notes.",
    });
  }
  const { meters, ppq } = score.timelineOf(1);
  const { barBeats } = meters.findLast(({ tick }) => tick <= (origin ?? 0) * ppq)!;
  let beats = options.beats ?? barBeats;
  while (options.beats === undefined && !stepsIn(beats / 2, grid)) beats += barBeats;
  const steps = stepsIn(beats, grid);
  if (!steps) {
    throw new InputError({
      cause: `${beats} beats are no whole number of ${grid} steps`,
      mend: "Change the beats or the grid.",
    });
  }

  const sample = notes.filter((_, index) => index % Math.ceil(notes.length / FITTED_NOTES) === 0);
  const { pattern, swing } = Array.from({ length: steps % 2 ? 1 : 26 }, (_, more) => {
    const pattern = new Pattern({ grid, origin, swing: 50 + more }, PPQ);
    const miss = sample.reduce(
      (sum, { tick }) => sum + Math.abs(tick - pattern.nearest(tick).tick),
      0,
    );
    return { pattern, swing: 50 + more, miss };
  }).reduce((a, b) => b.miss < a.miss - 1e-3 ? b : a);
  const hits = notes.map(({ tick, velocity }) => {
    const { step, straight } = pattern.nearest(tick);
    return {
      step: modulo(step, steps),
      deviation: (tick - straight) / pattern.stepTicks,
      velocity,
    };
  });
  const byStep = groupBy(hits, ({ step }) => step);
  const countAt = (step: number): number => byStep.get(modulo(step, steps))?.length ?? 0;
  const deviations = Array.from({ length: steps }, (_, step) => {
    const swung = step % 2 * (swing / 50 - 1);
    const own = countAt(step) ? median(byStep.get(step)!.map(({ deviation }) => deviation)) : swung;
    // A few notes at the edge of a step are strays of its busy neighbour, and no feel of their own.
    const areStrays = Math.abs(own - swung) > 1 / 3 &&
      STRAYS * countAt(step) < countAt(step + Math.sign(own - swung));
    if (areStrays) byStep.delete(step);
    return areStrays ? swung : own;
  });
  const points = deviations.map((deviation, step) => {
    const own = byStep.get(step) ?? [];
    return {
      at: Number(((step + deviation) * stepBeats(grid)).toFixed(6)),
      step,
      ...(own.length && { velocity: Math.round(median(own.map(({ velocity }) => velocity))) }),
      notes: own.length,
    };
  });

  const warnings = [...score.file.warnings];
  const spread = median(hits.map(({ step, deviation }) => Math.abs(deviation - deviations[step])));
  if (spread > LOOSE) {
    warnings.push(
      `half of the notes are over ${
        Math.round(100 * spread)
      }% of a step from their point: try another grid, and check that it was played to the file's tempo`,
    );
  }
  return { groove: { version: 1, grid, beats, points }, warnings };
}
