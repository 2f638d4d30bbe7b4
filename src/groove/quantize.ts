import { InputError } from "../files/input_error.ts";
import { mix } from "../maths/random.ts";
import { modulo } from "./grid.ts";
import { EPSILON, Pattern, type Point } from "./pattern.ts";
import { type GrooveSettings, verifySettings } from "./settings.ts";

/** What the quantizer needs of a note. Channels count from 1. */
export interface Note {
  tick: number;
  note: number;
  velocity: number;
  channel?: number;
}

/** Where a note goes. */
export interface Placed {
  tick: number;
  velocity: number;
}

export const halfUp = (value: number): number => Math.floor(value + 0.5 + EPSILON);

/** The reference quantizer, for settings that are known to be good. */
export class Quantizer {
  readonly settings: GrooveSettings;
  readonly pattern: Pattern;
  readonly #meanAccent: number;

  /** @param ppq ticks in a quarter note. */
  constructor(settings: GrooveSettings, ppq: number, pattern = new Pattern(settings, ppq)) {
    const { accents } = settings;
    this.settings = settings;
    this.pattern = pattern;
    this.#meanAccent = accents
      ? accents.reduce((a, b) => a + b) / accents.length
      : pattern.meanVelocity;
  }

  /** The point that a note belongs to. */
  pointOf(tick: number): Point {
    const { model = "nearest" } = this.settings;
    return model === "nearest" ? this.pattern.nearest(tick) : this.pattern.slot(tick);
  }

  /** How far a note is from where the model looks for it, in percent of a step. */
  distance(tick: number, point: Point): number {
    const from = this.settings.model === "offset" ? point.straight : point.tick;
    return 100 * Math.abs(tick - from) / this.pattern.stepTicks;
  }

  /** How far full strength would move a note, before humanising. */
  pull(tick: number, point: Point): number {
    const { model, groove, quantize = groove?.quantize ?? 0 } = this.settings;
    if (model !== "offset") return point.tick - tick;
    return quantize / 100 * (point.straight - tick) + point.tick - point.straight;
  }

  /** The note's place before it is wrapped round a loop or kept from going below zero. */
  aim(note: Note, point = this.pointOf(note.tick)): Placed {
    const { strength = 100, window = Infinity, threshold = 0, humanize = 0 } = this.settings;
    const distance = this.distance(note.tick, point);
    if (distance > window + EPSILON) return { tick: note.tick, velocity: note.velocity };
    const scatter = humanize && humanize / 100 * this.pattern.stepTicks * this.#draw(note, 1);
    const move = distance < threshold - EPSILON ? 0 : this.pull(note.tick, point) + scatter;
    const velocity = halfUp(note.velocity + strength / 100 * this.#accent(note, point));
    return {
      tick: halfUp(note.tick + strength / 100 * move),
      velocity: Math.min(127, Math.max(1, velocity)),
    };
  }

  place(note: Note, point?: Point): Placed {
    const placed = this.aim(note, point);
    placed.tick = this.confine(note.tick, placed.tick);
    return placed;
  }

  /** Keeps a note that moved within the pass of the loop that it was played in, and after zero. */
  confine(played: number, tick: number): number {
    const { loopTicks, originTick } = this.pattern;
    if (loopTicks === Infinity) return Math.max(0, tick);
    const start = played - modulo(played - originTick, loopTicks);
    // A pick-up before the origin is no part of the loop.
    return Math.max(0, played < originTick ? tick : start + modulo(tick - start, loopTicks));
  }

  #accent(note: Note, point: Point): number {
    const {
      accents,
      groove,
      humanizeVelocity = 0,
      velocity = accents ? 100 : groove?.velocity ?? 0,
    } = this.settings;
    const scatter = humanizeVelocity && humanizeVelocity * this.#draw(note, 2);
    const accent = accents ? accents[modulo(point.step, accents.length)] : point.velocity;
    if (accent === undefined) return scatter;
    const target = velocity < 0 ? 2 * this.#meanAccent - accent : accent;
    return Math.abs(velocity) / 100 * (target - note.velocity) + scatter;
  }

  /** From −1 to 1, by the note alone: so a chord comes apart, and no other note affects it. */
  #draw({ tick, note, channel = 1 }: Note, stream: number): number {
    const key = mix(mix(this.settings.seed ?? 1, Math.round(tick)), 128 * (channel - 1) + note);
    return mix(key, stream) / 2 ** 31 - 1;
  }
}

/** @throws {InputError} for a resolution that is none. */
export function verifyPpq(ppq: number): void {
  if (Number.isFinite(ppq) && ppq >= 1) return;
  throw new InputError({
    cause: `a beat cannot have ${ppq} ticks`,
    mend: "Give 1 or more, such as 480.",
  });
}

/**
 * Quantizes notes. They come back in the same order, each with its other fields.
 *
 * @param ppq ticks in a quarter note.
 * @throws {InputError} for bad settings.
 * @example
 * ```ts
 * quantize([{ tick: 130, note: 42, velocity: 90 }], 480, { swing: 58 }); // The tick becomes 139.
 * ```
 */
export function quantize<N extends Note>(
  notes: readonly N[],
  ppq: number,
  settings: GrooveSettings = {},
): N[] {
  verifyPpq(ppq);
  verifySettings(settings);
  const quantizer = new Quantizer(settings, ppq);
  return notes.map((note) => ({ ...note, ...quantizer.place(note) }));
}
