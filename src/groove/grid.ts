/** "1/16", "1/8T" for triplets, "1/8." or "1/8D" for dotted; or a bare 16. */
const GRID = /^\s*(?:1\s*\/\s*)?([1-9]\d?|1[01]\d|12[0-8])\s*([tT]|[.dD])?\s*$/;

export const GRID_SCHEMA = {
  type: ["string", "integer"],
  pattern: GRID.source,
  minimum: 1,
  maximum: 128,
  description:
    'A grid is a note value from 1/1 to 1/128: "1/16", "1/8T" (triplet) or "1/8." (dotted).',
};

export const DEFAULT_GRID = "1/16";

/** The straight and triplet grids that are tried where none is known, coarsest first. */
export const USUAL_GRIDS = ["1/4", "1/4T", "1/8", "1/8T", "1/16", "1/16T", "1/32", "1/32T"];

/** A grid as it is written in reports. */
export function gridName(grid: string | number): string {
  const [, value, mark] = GRID.exec(String(grid))!;
  if (!mark) return `1/${value}`;
  return /t/i.test(mark) ? `1/${value}T` : `1/${value}.`;
}

/** The length of a grid's step in beats, which are quarter notes. */
export function stepBeats(grid: string | number): number {
  const name = gridName(grid);
  const noteValue = parseInt(name.slice(2));

  if (name.endsWith("T")) return 8 / 3 / noteValue;
  if (name.endsWith(".")) return 6 / noteValue;
  return 4 / noteValue;
}

/** How many steps make some beats, if a whole number do. */
export function stepsIn(beats: number, grid: string | number): number | undefined {
  const steps = beats / stepBeats(grid);
  return steps > 0.5 && Math.abs(steps - Math.round(steps)) < 1e-3 ? Math.round(steps) : undefined;
}

/** The remainder that is never negative. */
export function modulo(value: number, cycle: number): number {
  return value - cycle * Math.floor(value / cycle);
}
