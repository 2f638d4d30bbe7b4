import { Debouncer } from "../reference/debounce.ts";
import { type GoldenKind, listOf, pairOf, whole } from "./kind.ts";

type Input = {
  debounceMs: number;
  invert: boolean;
  initialLevel: number;
  endMs: number;
  changes: [ms: number, level: number][];
};

const time = whole(0, 10_000_000);

/** A pin polled once a millisecond, from 0 to `endMs`. */
export const debounce: GoldenKind = {
  inputs: {
    debounceMs: time,
    invert: { type: "boolean" },
    initialLevel: whole(0, 1),
    endMs: time,
    changes: listOf(pairOf(time, whole(0, 1))),
  },
  outputs: { edges: listOf(pairOf(time, { enum: ["press", "release"] })) },
  reference(input) {
    const { debounceMs, invert, initialLevel, endMs, changes } = input as Input;
    const debouncer = new Debouncer({ debounceMs, invert });
    const levels = new Map(changes);
    const edges = [];
    for (let nowMs = 0, level = initialLevel; nowMs <= endMs; nowMs++) {
      level = levels.get(nowMs) ?? level;
      const edge = debouncer.update(nowMs, level === 1);
      if (edge) edges.push([nowMs, edge]);
    }
    return { edges };
  },
};
