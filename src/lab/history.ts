import { type PastRun, pastRuns } from "../history/history.ts";
import { groupBy } from "../maths/ordered.ts";
import type { Verdict } from "../result/result.ts";
import { RANGES, wholeNumberIn } from "./options/values.ts";
import { TEXT, verifyOptions } from "./options/verify_options.ts";

const TREND_RUNS = 10;

/** Options for {@link history}. */
export interface HistoryOptions {
  /** Only the devices that have this in their name. */
  device?: string;
  /** How many runs, besides the pinned; 20 by default. */
  limit?: number;
}

/** What {@link history} gives. */
export interface HistoryList {
  version: 1;
  /** Newest first. */
  runs: PastRun[];
  profiles: { file: string; name: string; lastRun: number; startedAt: string }[];
  /** For each device on each rig, its last runs, oldest first. */
  trends: {
    device: string;
    rig: string;
    runs: { id: number; verdict: Verdict; p99Ms?: number; firmware?: string }[];
  }[];
}

type Sighting = PastRun["devices"][number] & { past: PastRun };

function recentProfiles(sightings: Sighting[]): HistoryList["profiles"] {
  const byFile = groupBy(sightings.filter(({ profile }) => profile), ({ profile }) => profile!);
  return [...byFile].map(([file, [{ name, past }]]) => ({
    file,
    name,
    lastRun: past.id,
    startedAt: past.startedAt,
  }));
}

function trendsOf(sightings: Sighting[]): HistoryList["trends"] {
  return [...groupBy(sightings, ({ name, rig }) => `${name}\n${rig}`).values()].map((own) => ({
    device: own[0].name,
    rig: own[0].rig,
    runs: own.slice(0, TREND_RUNS).reverse()
      .map(({ past, verdict, p99Ms, firmware }) => ({ id: past.id, verdict, p99Ms, firmware })),
  }));
}

/**
 * `linecheck history`: the recent runs and profiles, and each device's trend.
 *
 * @example
 * ```ts
 * const [last] = history({ device: "pedal" }).runs;
 * ```
 */
export function history(options: HistoryOptions = {}): HistoryList {
  const { limit = 20, device = "" } = options;
  verifyOptions("history", options, { device: TEXT, limit: wholeNumberIn(RANGES.runNumber) });

  const fits = (name: string): boolean => name.toLowerCase().includes(device.toLowerCase());
  const all = pastRuns().filter(({ subject, devices }) =>
    fits(subject) || devices.some(({ name }) => fits(name))
  );
  const sightings = all.flatMap((past) =>
    past.devices.filter(({ name }) => fits(name)).map((each) => ({ ...each, past }))
  );

  return {
    version: 1,
    runs: all.filter(({ isPinned }, index) => isPinned || index < limit),
    profiles: recentProfiles(sightings).slice(0, limit),
    trends: trendsOf(sightings).slice(0, limit),
  };
}
