import { firstWhere } from "../maths/ordered.ts";
import { modulo, stepBeats, stepsIn } from "./grid.ts";
import { type Stepped, stepped } from "./groove.ts";
import { gridFor, type GrooveSettings, swingOf } from "./settings.ts";

/** Ticks that differ by less than this differ only by the error of floating point, and so tie. */
export const EPSILON = 1e-6;

/** A grooved point, at a tick that need not be whole. */
export interface Point {
  tick: number;
  /** Where its straight step is, and which step that is, counted from the origin or the loop's start. */
  straight: number;
  step: number;
  velocity?: number;
}

/** The points or steps of a cycle, in order of their ticks within it. */
type Marks = { at: number; point: Point }[];

/** The two points of a swung pair of steps. */
function swungPair(swing: number): Stepped[] {
  return [{ step: 0, deviation: 0 }, { step: 1, deviation: swing / 50 - 1 }];
}

/** The points of each step, the nearest to the straight step first. */
function pointsByStep(points: Stepped[], steps: number): Stepped[][] {
  const byStep = Array.from({ length: steps }, (): Stepped[] => []);
  for (const point of points) byStep[point.step].push(point);
  for (const own of byStep) own.sort((a, b) => Math.abs(a.deviation) - Math.abs(b.deviation));
  return byStep;
}

/** The points of some settings, laid over time without end. */
export class Pattern {
  readonly stepTicks: number;
  /** In one cycle of the swing or the groove. */
  readonly steps: number;
  readonly originTick: number;
  /** Infinite without a loop. */
  readonly loopTicks: number;
  /** The mean of the groove's accents. */
  readonly meanVelocity: number;
  readonly #cycleTicks: number;
  readonly #cycleSteps: number;
  readonly #points: Marks = [];
  readonly #lines: Marks = [];

  constructor(settings: GrooveSettings, ppq: number) {
    const { groove, loop, origin = 0 } = settings;
    const grid = gridFor(settings);
    const own = groove ? stepped(groove, grid) : swungPair(swingOf(settings));

    this.stepTicks = stepBeats(grid) * ppq;
    this.steps = groove ? stepsIn(groove.beats, grid)! : 2;
    this.originTick = Math.round(origin * ppq);
    this.loopTicks = loop === undefined ? Infinity : Math.max(1, Math.round(loop * ppq));

    const accents = own.flatMap(({ velocity }) => velocity ?? []);
    this.meanVelocity = accents.reduce((sum, each) => sum + each, 0) / accents.length;

    // A loop starts the pattern afresh, so it is the cycle.
    this.#cycleTicks = loop === undefined ? this.steps * this.stepTicks : this.loopTicks;
    const stepCount = Math.ceil(this.#cycleTicks / this.stepTicks - EPSILON);
    this.#cycleSteps = loop === undefined ? stepCount : 0;

    const byStep = pointsByStep(own, this.steps);
    for (let step = 0; step < stepCount; step++) this.#addStep(step, byStep[step % this.steps]);
    this.#points.sort((a, b) => a.at - b.at);
    if (this.#points.length === 0) this.#points = this.#lines;
  }

  /** The nearest grooved point; the earlier one on a tie. */
  nearest(tick: number): Point {
    return this.#find(this.#points, tick, (since, until) => since <= until + EPSILON);
  }

  /** The point of the nearest straight step; of the later one on a tie. */
  slot(tick: number): Point {
    return this.#find(this.#lines, tick, (since, until) => since < until - EPSILON);
  }

  /** The first grooved point at or after a tick. */
  next(tick: number): Point {
    return this.#find(this.#points, tick, (since) => since <= EPSILON);
  }

  /** The longest stretch without a point, in steps. */
  get longestGap(): number {
    const gapAfter = ({ at }: Marks[number], index: number): number =>
      (this.#points[index + 1]?.at ?? this.#points[0].at + this.#cycleTicks) - at;
    return this.#points.map(gapAfter).reduce((a, b) => Math.max(a, b)) / this.stepTicks;
  }

  #addStep(step: number, own: Stepped[]): void {
    const straight = step * this.stepTicks;
    const points = own.map(({ deviation, velocity }) => ({
      tick: straight + deviation * this.stepTicks,
      straight,
      step,
      velocity,
    }));
    this.#lines.push({ at: straight, point: points[0] ?? { tick: straight, straight, step } });

    for (const point of points) {
      const turns = Math.floor(point.tick / this.#cycleTicks);
      this.#points.push({
        at: point.tick - turns * this.#cycleTicks,
        point: this.#shifted(point, -turns, 0),
      });
    }
  }

  #find(marks: Marks, tick: number, isEarlier: (since: number, until: number) => boolean): Point {
    const cycle = this.#cycleTicks;
    const turns = Math.floor((tick - this.originTick) / cycle);
    const within = tick - this.originTick - turns * cycle;

    const index = firstWhere(marks.length, (i) => marks[i].at >= within);
    const before = marks[modulo(index - 1, marks.length)];
    const after = marks[index % marks.length];
    const back = Number(index === 0);
    const on = Number(index === marks.length);

    return isEarlier(within - before.at + back * cycle, after.at + on * cycle - within)
      ? this.#shifted(before.point, turns - back, this.originTick)
      : this.#shifted(after.point, turns + on, this.originTick);
  }

  #shifted({ tick, straight, step, velocity }: Point, turns: number, originTick: number): Point {
    const by = originTick + turns * this.#cycleTicks;
    return {
      tick: tick + by,
      straight: straight + by,
      step: step + turns * this.#cycleSteps,
      velocity,
    };
  }
}
