import { FULL_COUNTS } from "../../src/maths/counts.ts";
import type { Circuit } from "../circuit/circuit.ts";
import { Drive, type Net } from "../circuit/net.ts";

/** A switch between two lines. With a diode, current flows only from the first to the second. */
export interface Key<Line> {
  from: Line;
  to: Line;
  hasDiode: boolean;
}

/**
 * The lines that current can flow to from one, through closed keys; or with `isBack`, flow from. With
 * no diodes, three corners of a rectangle join the fourth.
 */
export function reachedFrom<Line>(
  start: Line,
  closed: Iterable<Key<Line>>,
  isBack = false,
): Set<Line> {
  const reached = new Set([start]);
  for (const line of reached) {
    for (const { from, to, hasDiode } of closed) {
      if (from === line && !(hasDiode && isBack)) reached.add(to);
      if (to === line && !(hasDiode && !isBack)) reached.add(from);
    }
  }
  reached.delete(start);
  return reached;
}

export function keyBetween<Line>(
  row: Line,
  column: Line,
  diodes: "to-rows" | "to-columns" | "none",
): Key<Line> {
  const [from, to] = diodes === "to-columns" ? [row, column] : [column, row];
  return { from, to, hasDiode: diodes !== "none" };
}

/** The level that the closed keys give a line, if any. Where a low and a high line are joined, low wins. */
export function levelThrough<Line>(
  line: Line,
  closed: Set<Key<Line>>,
  driven: (line: Line) => boolean | undefined,
): boolean | undefined {
  if (!closed.size) return undefined;
  if ([...reachedFrom(line, closed)].some((each) => driven(each) === false)) return false;
  return [...reachedFrom(line, closed, true)].some(driven) || undefined;
}

/** Solders keys between a board's lines. Gives the function that opens or closes one. */
export function solderKeys(
  circuit: Circuit,
  keys: Key<Net>[],
): (key: Key<Net>, isClosed: boolean) => void {
  const closed = circuit.keep(new Set<Key<Net>>());
  const lines = [...new Set(keys.flatMap(({ from, to }) => [from, to]))];
  const refresh = (): void => lines.forEach((line) => line.refresh());
  const driven = ({ drive, isHigh }: Net): boolean | undefined =>
    drive <= Drive.high ? isHigh : undefined;

  for (const line of lines) {
    line.source = () => {
      const level = levelThrough(line, closed, driven);
      return level === undefined ? undefined : Number(level) * FULL_COUNTS;
    };
    line.watch(() => closed.size && refresh());
  }

  return (key, isClosed) => {
    if (isClosed) closed.add(key);
    else closed.delete(key);
    refresh();
  };
}
