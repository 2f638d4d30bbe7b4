// The values that options take. The command line reads its flags with these too, so they load nothing else.

import { MAX_SEED } from "../../maths/random.ts";
import { NAME_ADVICE, NAME_PATTERN } from "../../profile/names.ts";
import type { Shard } from "../../suite/jobs.ts";

export type Range = readonly [low: number, high: number];

export const RANGES = {
  baud: [50, 12_000_000],
  bpm: [10, 1000],
  caseTimeoutMs: [1, 3_600_000],
  jobs: [1, 64],
  probeTimeoutMs: [1, 60_000],
  rate: [8000, 768_000],
  runNumber: [1, 1e9],
  samples: [1, 100_000],
  seed: [0, MAX_SEED],
} as const satisfies Record<string, Range>;

/** How to read one kind of value, and what to say of a wrong one. */
export interface ValueReader<T> {
  /** Gives nothing for a wrong value. */
  read(value: unknown): T | undefined;
  advice: string;
}

export function wholeNumberIn([low, high]: Range): ValueReader<number> {
  return {
    read: (value) =>
      typeof value === "number" && Number.isInteger(value) && value >= low && value <= high
        ? value
        : undefined,
    advice: `Give a whole number from ${low} to ${high}.`,
  };
}

export const MILLISECONDS: ValueReader<number> = {
  read: (value) => typeof value === "number" && value > 0 && value <= 60_000 ? value : undefined,
  advice: "Give milliseconds, above 0 and up to 60000.",
};

export const TEMPO: ValueReader<number> = {
  read: (value) =>
    typeof value === "number" && value >= RANGES.bpm[0] && value <= RANGES.bpm[1]
      ? value
      : undefined,
  advice: `Give beats a minute, from ${RANGES.bpm[0]} to ${RANGES.bpm[1]}.`,
};

export const NAME_TEMPLATE: ValueReader<string> = {
  read: (value) =>
    typeof value === "string" && value.length <= 200 && NAME_PATTERN.test(value)
      ? value
      : undefined,
  advice: NAME_ADVICE,
};

/** Seconds, or a time as on the command line: "90s", "1h30m" or "1:35". */
export type Time = number | string;

const SECONDS_IN: Record<string, number> = { d: 86_400, h: 3600, m: 60, s: 1 };

function secondsIn(text: string): number {
  if (/^(\d+:){0,2}\d*\.?\d+$/.test(text)) {
    return text.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  }
  if (!/^(\d*\.?\d+ ?(d|h|m|min|s) ?)+$/i.test(text)) return NaN;

  const parts = [...text.toLowerCase().matchAll(/([\d.]+) ?([dhms])/g)];
  return parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * SECONDS_IN[unit], 0);
}

export const SECONDS: ValueReader<number> = {
  read(value) {
    const seconds = typeof value === "number" ? value : secondsIn(String(value));
    return seconds >= 0 && seconds <= 7 * SECONDS_IN.d ? seconds : undefined;
  },
  advice: "Give a time of up to 7 days, as in 90s, 20m or 1h30m.",
};

export const SHARD: ValueReader<Shard> = {
  read(value) {
    const text = typeof value === "object"
      ? `${Object(value).index}/${Object(value).count}`
      : String(value);
    const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
    return index >= 1 && index <= count && count <= 1000 ? { index, count } : undefined;
  },
  advice: "Give which of how many, from 1, as in 2/3.",
};

/** Some parts of a soak, counted from 1. */
export interface Parts {
  from: number;
  to: number;
}

export const SOAK_PARTS: ValueReader<Parts> = {
  read(value) {
    const text = typeof value === "object"
      ? `${Object(value).from}-${Object(value).to}`
      : String(value);
    const [, first, last = first] = /^(\d{1,5})(?:-(\d{1,5}))?$/.exec(text) ?? [];
    const parts = { from: Number(first), to: Number(last) };
    return parts.from >= 1 && parts.to >= parts.from ? parts : undefined;
  },
  advice: "Give a part from 1, or several, as in 7 or 5-7.",
};

/** An object without the settings that were left out. */
export function definedOf<T extends object>(settings: T): { [K in keyof T]: NonNullable<T[K]> } {
  const entries = Object.entries(settings).filter(([, value]) => value !== undefined);
  return Object.fromEntries(entries) as { [K in keyof T]: NonNullable<T[K]> };
}
