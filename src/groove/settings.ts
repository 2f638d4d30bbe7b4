import type { SchemaObject } from "ajv";
import { InputError } from "../files/input_error.ts";
import { validate } from "../files/validate.ts";
import { MAX_SEED } from "../maths/random.ts";
import { round3 } from "../maths/statistics.ts";
import { DEFAULT_GRID, GRID_SCHEMA, gridName, stepsIn } from "./grid.ts";
import {
  gridOf,
  type Groove,
  GROOVE_SCHEMA,
  MAX_BEATS,
  OWN_SETTINGS,
  ranged,
  VELOCITY,
} from "./groove.ts";

export const MODELS = ["nearest", "slot", "offset"] as const;

/** How notes are quantized. docs/groove.md has the rules. */
export interface GrooveSettings {
  /** "1/16" by default, or the groove's own. "1/8T" is a triplet grid and "1/8." a dotted one. */
  grid?: string;
  /** The first note's share of a pair of steps, from 50 (the default) to 75 percent. */
  swing?: number;
  /** A swing of exactly two to one. */
  shuffle?: boolean;
  /** In place of swing. */
  groove?: Groove;
  /** `nearest` by default. */
  model?: typeof MODELS[number];
  /** How much of every change is made, in percent. 100 by default. */
  strength?: number;
  /** Notes further than this from their point, in percent of a step, are left alone. */
  window?: number;
  /** Notes nearer than this to their point, in percent of a step, are not moved. */
  threshold?: number;
  /** For `offset`: how far notes are first pulled to the straight grid, in percent. */
  quantize?: number;
  /** Velocities for the steps in turn, in place of the groove's. */
  accents?: number[];
  /** How far velocities go to the accents, in percent. Negative turns the accents over. */
  velocity?: number;
  /** The most that a note is scattered either way, in percent of a step. */
  humanize?: number;
  /** The most that a velocity is scattered either way. */
  humanizeVelocity?: number;
  seed?: number;
  /** The length of a loop in beats. A note that is moved over either end comes in at the other. */
  loop?: number;
  /** The beat at which the grid starts, after a pick-up. */
  origin?: number;
}

export const SETTINGS = {
  grid: GRID_SCHEMA,
  swing: ranged(50, 75, "Swing is the first note's share of a pair, in percent"),
  shuffle: { type: "boolean", description: "true for a swing of exactly two to one." },
  groove: GROOVE_SCHEMA,
  model: { enum: MODELS, description: "How a note finds its place; the default is nearest." },
  strength: ranged(0, 100, "Strength is in percent"),
  window: ranged(0, 1000, "The window is in percent of a step"),
  threshold: ranged(0, 1000, "The threshold is in percent of a step"),
  ...OWN_SETTINGS,
  accents: {
    type: "array",
    minItems: 1,
    items: VELOCITY,
    description: "List a velocity for each step in turn, as in 110, 70, 90, 70.",
  },
  humanize: ranged(0, 50, "The scatter of timing is in percent of a step"),
  humanizeVelocity: ranged(0, 126, "The scatter of velocity is in its own units"),
  seed: ranged(0, MAX_SEED, "The seed is a whole number", "integer"),
  loop: ranged(0.25, MAX_BEATS, "The length of a loop is in beats"),
  origin: ranged(0, MAX_BEATS, "The origin is in beats"),
} satisfies Record<keyof GrooveSettings, SchemaObject>;

export const SETTINGS_SCHEMA: SchemaObject = {
  type: "object",
  description: 'Settings are an object, as in { "grid": "1/16", "swing": 58 }.',
  properties: SETTINGS,
  additionalProperties: false,
};

export function gridFor({ grid, groove }: GrooveSettings): string {
  return gridName(grid ?? (groove ? gridOf(groove) : DEFAULT_GRID));
}

export function swingOf({ shuffle, swing = 50 }: GrooveSettings): number {
  return shuffle ? 200 / 3 : swing;
}

/** Settings that are each allowed but not together, or that would silently do nothing. */
export function clashIn(
  settings: GrooveSettings,
): [key: string, cause: string, mend: string] | undefined {
  const { groove, swing, shuffle, model, quantize, velocity, accents, window, threshold } =
    settings;

  if (shuffle && swing !== undefined) {
    return ["swing", "shuffle is itself a swing", "Give one of the two."];
  }
  if (groove && swingOf(settings) !== 50) {
    return ["groove", "a groove brings its own swing", "Give a groove or a swing, not both."];
  }

  if (groove && !stepsIn(groove.beats, gridFor(settings))) {
    const grid = gridFor(settings);
    const cause = `the groove's ${groove.beats} beats are no whole number of ${grid} steps`;
    return ["grid", cause, "Give a grid that divides them."];
  }

  if (quantize && model !== "offset") {
    return ["quantize", "quantize is for the offset model", "Choose that model, or use strength."];
  }
  if (velocity && !accents && !groove?.points.some((point) => point.velocity)) {
    const cause = "there are no accents to pull velocities to";
    return ["velocity", cause, "Give accents, or a groove that has velocities."];
  }
  if (threshold! > window!) {
    const cause = "with the threshold beyond the window no note can move";
    return ["threshold", cause, "Lower the threshold."];
  }
  return undefined;
}

/** @throws {InputError} for settings that cannot be used. */
export function verifySettings(settings: GrooveSettings, schema = SETTINGS_SCHEMA): void {
  validate({ value: settings, placeOf: () => ({}) }, schema);
  const clash = clashIn(settings);
  if (clash) throw new InputError({ cause: clash[1], mend: clash[2] });
}

function describeFeel(settings: GrooveSettings): string {
  if (settings.groove) return `groove ${settings.groove.name ?? ""}`.trim();
  if (settings.shuffle) return "shuffle";
  return `swing ${round3(swingOf(settings))}`;
}

/** The settings that place notes, in words: "1/16, swing 58, strength 100, nearest". */
export function describeSettings(settings: GrooveSettings): string {
  const { strength = 100, model = "nearest" } = settings;
  const more = (["window", "threshold", "quantize", "humanize", "loop", "origin"] as const)
    .flatMap((name) => settings[name] === undefined ? [] : `${name} ${settings[name]}`);

  const feel = describeFeel(settings);
  return [gridFor(settings), feel, `strength ${strength}`, model, ...more].join(", ");
}
