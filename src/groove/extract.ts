import { InputError } from "../files/input_error.ts";
import { groupBy } from "../maths/ordered.ts";
import { percentile } from "../maths/statistics.ts";
import { gridName, modulo, stepBeats, stepsIn } from "./grid.ts";
import type { Groove, GroovePoint } from "./groove.ts";
import { Pattern } from "./pattern.ts";
import { type Score, selected, type Selection } from "./score.ts";
import { gridFor, type GrooveSettings, verifySettings } from "./settings.ts";

/** Options for {@link extractGroove}. */
export interface ExtractOptions extends Selection, Pick<GrooveSettings, "grid" | "origin"> {
  /** The length of the cycle. By default a bar, or as many as make a whole number of pairs of steps. */
  beats?: number;
}

/** Notes are sorted into steps at this resolution. */
const PPQ = 960;
/** A swing is fitted to no more notes than this. */
const FITTED_NOTES = 4000;
/** Notes that miss their step's middle by more than this share of a step, as a rule, keep no such grid. */
const LOOSE = 0.14;
/** A step with fewer than one note for this many of its neighbour's may hold only strays. */
const STRAYS = 8;

/** A note at the resolution of `PPQ`. */
interface Note {
  tick: number;
  velocity: number;
}

/** A note on its step of the cycle. Its deviation from the straight step is in steps. */
interface Hit {
  step: number;
  deviation: number;
  velocity: number;
}

/** How a step is played, and the notes that show it. */
interface MeasuredStep {
  deviation: number;
  hits: Hit[];
}

const median = (values: number[]): number => {
  const sorted = values.toSorted((a, b) => a - b);
  return (percentile(sorted, 50) + sorted[sorted.length >> 1]) / 2;
};

/** @throws {InputError} if there are none. */
function notesOf(score: Score, selection: Selection): Note[] {
  const notes = selected(score, selection).map(({ tick, track, velocity }) => ({
    tick: tick * PPQ / score.timelineOf(track).ppq,
    velocity,
  }));
  if (notes.length) return notes;

  throw new InputError({
    file: score.name,
    cause: "the file has no notes",
    mend: "Export the clip with its notes.",
  });
}

/** The fewest bars that make a whole number of pairs of steps, in beats. */
function defaultCycleBeats(score: Score, grid: string, origin = 0): number {
  const { meters, ppq } = score.timelineOf(1);
  const { barBeats } = meters.findLast(({ tick }) => tick <= origin * ppq)!;

  let beats = barBeats;
  while (!stepsIn(beats / 2, grid)) beats += barBeats;
  return beats;
}

/** The whole swing, from 50 to 75, whose points are nearest to the notes. */
function bestSwing(notes: Note[], grid: string, origin: number | undefined): number {
  const stride = Math.ceil(notes.length / FITTED_NOTES);
  const sample = notes.filter((_, index) => index % stride === 0);

  let best = { swing: 50, missTicks: Infinity };
  for (let swing = 50; swing <= 75; swing++) {
    const pattern = new Pattern({ grid, origin, swing }, PPQ);
    let missTicks = 0;
    for (const { tick } of sample) missTicks += Math.abs(tick - pattern.nearest(tick).tick);
    if (missTicks < best.missTicks - 1e-3) best = { swing, missTicks };
  }
  return best.swing;
}

function hitOf({ tick, velocity }: Note, pattern: Pattern, steps: number): Hit {
  const { step, straight } = pattern.nearest(tick);
  return { step: modulo(step, steps), deviation: (tick - straight) / pattern.stepTicks, velocity };
}

/** A step with no notes of its own stays where the swing puts it. */
function measureSteps(all: Hit[], steps: number, swing: number): MeasuredStep[] {
  const byStep = groupBy(all, ({ step }) => step);

  return Array.from({ length: steps }, (_, step) => {
    const hits = byStep.get(step) ?? [];
    const swung = step % 2 * (swing / 50 - 1);
    const deviation = hits.length ? median(hits.map((hit) => hit.deviation)) : swung;

    // A few notes at the edge of a step are strays of its busy neighbour, and no feel of their own.
    const isAtEdge = Math.abs(deviation - swung) > 1 / 3;
    const neighbours = byStep.get(modulo(step + Math.sign(deviation - swung), steps)) ?? [];
    const areStrays = isAtEdge && STRAYS * hits.length < neighbours.length;
    if (!areStrays) return { deviation, hits };

    byStep.delete(step);
    return { deviation: swung, hits: [] };
  });
}

function pointOf({ deviation, hits }: MeasuredStep, step: number, grid: string): GroovePoint {
  return {
    at: Number(((step + deviation) * stepBeats(grid)).toFixed(6)),
    step,
    ...(hits.length && { velocity: Math.round(median(hits.map(({ velocity }) => velocity))) }),
    notes: hits.length,
  };
}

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
  const notes = notesOf(score, options);

  const beats = options.beats ?? defaultCycleBeats(score, grid, origin);
  const steps = stepsIn(beats, grid);
  if (!steps) {
    throw new InputError({
      cause: `${beats} beats are no whole number of ${grid} steps`,
      mend: "Change the beats or the grid.",
    });
  }

  const swing = steps % 2 ? 50 : bestSwing(notes, grid, origin);
  const pattern = new Pattern({ grid, origin, swing }, PPQ);
  const hits = notes.map((note) => hitOf(note, pattern, steps));
  const measured = measureSteps(hits, steps, swing);
  const points = measured.map((each, step) => pointOf(each, step, grid));

  const warnings = [...score.file.warnings];
  const spread = median(hits.map((hit) => Math.abs(hit.deviation - measured[hit.step].deviation)));
  if (spread > LOOSE) {
    const percent = Math.round(100 * spread);
    warnings.push(
      `half of the notes are over ${percent}% of a step from their point: try another grid, and check that it was played to the file's tempo`,
    );
  }
  return { groove: { version: 1, grid, beats, points }, warnings };
}
