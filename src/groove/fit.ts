import { USUAL_GRIDS } from "./grid.ts";
import type { Groove } from "./groove.ts";
import { GROOVES } from "./library.ts";
import { Pattern } from "./pattern.ts";
import { Quantizer } from "./quantize.ts";
import { gridFor, type GrooveSettings, MODELS } from "./settings.ts";

/** A note's tick before and after. */
export interface Move {
  tick: number;
  actual: number;
}

/** Settings, and how many of the notes they explain. */
export interface Fit {
  settings: GrooveSettings;
  matches: number;
  of: number;
}

const GRIDS = [...USUAL_GRIDS, "1/2", "1/64", "1/4.", "1/8.", "1/16."];
const FITTED = [
  "grid",
  "swing",
  "shuffle",
  "groove",
  "model",
  "strength",
  "window",
  "threshold",
  "quantize",
];
/** Settings are chosen on no more notes than this. */
const SAMPLE = 300;
/** A note that is missed counts as missed by this many tolerances, however far off it is. */
const CAP = 4;
/** What a window or a threshold must explain to be worth naming, in missed notes. */
const PRICE = 1.5;

/** Every grid and feel that is tried. Of two that fit alike the earlier is taken, so the plainer come first. */
function feels(given: GrooveSettings): GrooveSettings[] {
  const swings = Array.from({ length: 25 }, (_, more) => ({ swing: 51 + more }));
  const grids = [...new Set([gridFor(given), ...GRIDS])];
  const named = (groove: Groove): GrooveSettings => ({ groove, grid: gridFor({ groove }) });
  return [
    ...given.groove ? [{ groove: given.groove, grid: gridFor(given) }] : [],
    ...grids.map((grid) => ({ grid, swing: 50 })),
    ...grids.flatMap((grid) => [...swings, { shuffle: true }].map((feel) => ({ grid, ...feel }))),
    ...GROOVES.filter(({ name }) => !name!.startsWith("logic")).map(named),
  ];
}

/** The tick that settings give a note. */
type Placing = (quantizer: Quantizer, tick: number) => number;

const placeInFile: Placing = (quantizer, tick) =>
  quantizer.place({ tick, note: 0, velocity: 64 }).tick;

/** The median share of its pull that a note moved by, in percent. A long pull counts for more. */
function medianStrength(moved: { move: number; pull: number }[]): number {
  const sorted = moved.toSorted((a, b) => a.move / a.pull - b.move / b.pull);

  let weight = sorted.reduce((sum, { pull }) => sum + Math.abs(pull), 0) / 2;
  let middle = sorted[0];
  for (const each of sorted) {
    middle = each;
    weight -= Math.abs(each.pull);
    if (weight <= 0) break;
  }
  return Math.max(1, Math.min(100, Math.round(100 * middle.move / middle.pull)));
}

/** The strengths and limits that the moves suggest for one pattern and model. */
function guesses(quantizer: Quantizer, moves: Move[], tolerance: number): GrooveSettings[] {
  const seen = moves.map(({ tick, actual }) => {
    const point = quantizer.pointOf(tick);
    return {
      move: actual - tick,
      pull: quantizer.pull(tick, point),
      distance: quantizer.distance(tick, point),
    };
  });
  const moved = seen.filter(({ move, pull }) => Math.abs(move) > tolerance && pull !== 0);
  if (moved.length === 0) return [{ strength: 100 }];

  const share = medianStrength(moved);
  const nearby = new Set([5 * Math.round(share / 5), share, share - 1, share + 1]);
  const strengths = [...nearby].filter((each) => each > 0 && each <= 100);

  const distances = moved.map(({ distance }) => distance);
  const threshold = Math.floor(Math.min(...distances));
  const window = Math.ceil(Math.max(...distances));
  const stayed = seen.filter(({ move, pull }) =>
    Math.abs(move) <= tolerance && share / 100 * Math.abs(pull) > 2 * tolerance
  );
  const limits = {
    ...(stayed.some(({ distance }) => distance > window) && { window }),
    ...(stayed.some(({ distance }) => distance < threshold) && { threshold }),
  };
  return [{}, ...Object.keys(limits).length ? [limits] : []].flatMap((more) =>
    strengths.map((strength) => ({ strength, ...more }))
  );
}

/**
 * Searches for the settings that best explain some moves. The given ones stand unless others do
 * better; their loop and origin are kept.
 *
 * @param tolerance in ticks.
 */
export function bestFit(
  moves: Move[],
  ppq: number,
  tolerance: number,
  given: GrooveSettings,
  place = placeInFile,
): Fit {
  // An irrational stride, so that no step of a bar is always the one left out.
  const sample = moves.length <= SAMPLE
    ? moves
    : Array.from({ length: SAMPLE }, (_, i) =>
      moves[Math.floor(i * 0.6180339887 % 1 * moves.length)]);
  const cap = CAP * Math.max(tolerance, 0.5);
  let best = { settings: given, cost: Infinity };
  const attempt = (settings: GrooveSettings, pattern: Pattern, price: number): void => {
    const quantizer = new Quantizer({ ...settings, humanize: 0 }, ppq, pattern);
    let cost = price;
    for (const { tick, actual } of sample) {
      const miss = Math.abs(place(quantizer, tick) - actual);
      // A miss within the tolerance costs little, and only tells close settings apart.
      cost += miss <= tolerance ? 0.1 * miss / cap : 0.5 + 0.5 * Math.min(1, miss / cap);
      if (cost >= best.cost - 1e-9) return;
    }
    best = { settings, cost };
  };
  const matchesOf = (settings: GrooveSettings): number => {
    const quantizer = new Quantizer({ ...settings, humanize: 0 }, ppq);
    return moves.filter(({ tick, actual }) =>
      Math.abs(place(quantizer, tick) - actual) <= tolerance
    ).length;
  };

  attempt(given, new Pattern(given, ppq), 0);
  const kept = Object.fromEntries(Object.entries(given).filter(([name]) => !FITTED.includes(name)));
  const untouched = { ...kept, grid: gridFor(given), strength: 0 };
  attempt(untouched, new Pattern({}, ppq), 0);
  const isSettled = best.cost === 0 ||
    (best.settings === untouched && matchesOf(untouched) === moves.length);
  const patterns = isSettled
    ? []
    : feels(given).map((feel) => ({ feel, pattern: new Pattern({ ...kept, ...feel }, ppq) }));
  for (const model of MODELS) {
    for (const { feel, pattern } of patterns) {
      const settings = { ...kept, ...feel, model };
      for (const guess of guesses(new Quantizer(settings, ppq, pattern), sample, tolerance)) {
        // A named groove must explain more notes than a swing does, not just the same ones more closely.
        const isNamed = feel.groove !== undefined && feel.groove !== given.groove;
        const price = PRICE * (Object.keys(guess).length - 1) +
          (isNamed ? 0.1 / CAP * sample.length : 0) + (guess.strength === 100 ? 0 : 1e-6);
        attempt({ ...settings, ...guess }, pattern, price);
      }
    }
  }
  return { settings: best.settings, matches: matchesOf(best.settings), of: moves.length };
}
