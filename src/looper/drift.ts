// Where songs differ from their master. Both are put as documents, and the merge finds the differences.

import { InputError } from "../files/input_error.ts";
import { groupBy } from "../maths/ordered.ts";
import { type Override, overridesOf } from "../template/refresh.ts";
import { type Json, type JsonObject, stepsOf } from "../template/tree.ts";
import { comparable } from "./comparable.ts";
import { essenceOf } from "./inspect/problems.ts";
import { type LoopyProject, titleOf } from "./lpproj/project.ts";
import { describeTrigger } from "./lpproj/trigger.ts";
import { referencesIn } from "./lpproj/values.ts";

export const AREAS = [
  "bindings",
  "pages",
  "clips",
  "widgets",
  "mixer",
  "effects",
  "settings",
] as const;
export type Area = (typeof AREAS)[number];

export interface Drift {
  project: string;
  differs: boolean;
  counts: Record<Area, number>;
  /** `base` is the master's value. */
  differences: Override[];
  /** What is otherwise, and changes nothing. */
  notes: string[];
}

const AREA_OF: Record<string, Area> = {
  clip: "clips",
  widget: "widgets",
  page: "pages",
  channel: "mixer",
  effect: "effects",
  other: "settings",
};
/** What belongs to a song: its recordings, its arrangement and its tempo. */
const SONGS_OWN: Record<string, RegExp> = {
  Track: /^(layers|duration|playing|tempo\w*|adaptedToClockTempo|rendered\w+)$/,
  Clock: /^(tempo|masterLength|isDerivedFromInitialLoop)$/,
  Project: /^(sequence|currentScene|activeControlProfileNames|lastConnectedAudioInterface)$/,
};
/** What changes by being looked at or played. */
const PASSING = /^(window(Frame|Visible)|previouslyPlayingTracks|mutedBySolo)$/;

/** An object, or all the bindings of one trigger, as it goes into a document. */
interface Entry {
  area: Area;
  key: string;
  /** In words. */
  name: string;
  value: Json;
}

const isKept = (type: string, key: string): boolean =>
  !PASSING.test(key) && !(Object.hasOwn(SONGS_OWN, type) && SONGS_OWN[type].test(key));

/** What is on the pages and in the mixer, and all that it leads to but for the song's own parts. */
function structureOf({ objects, labels, root }: LoopyProject): Set<number> {
  const withRoles = [...objects.keys()].filter((id) => labels.get(id)!.role !== "other");
  const reached = new Set([root.id, ...withRoles]);

  for (const id of reached) {
    const { type = "", contents = {} } = objects.get(id) ?? {};
    for (const [key, value] of Object.entries(contents)) {
      if (!isKept(type, key)) continue;
      for (const each of referencesIn(value)) reached.add(each.id);
    }
  }
  return reached;
}

/** A device is the master's if it has the same id or, failing that, the same name. */
function deviceNames(project: LoopyProject, master: LoopyProject): Map<string, string> {
  const devicesOf = ({ bindings }: LoopyProject): Map<string, string> =>
    new Map(bindings.map(({ deviceId, device }) => [deviceId, device]));
  const own = devicesOf(project);
  const masters = devicesOf(master);
  const unmatched = new Set([...masters.keys()].filter((id) => !own.has(id)));

  return new Map([...own].map(([id, name]) => {
    const twin = masters.has(id) ? id : [...unmatched].find((each) => masters.get(each) === name);
    unmatched.delete(twin!);

    const known = masters.get(twin!) ?? name;
    const isShared = [...masters].some(([other, each]) => each === known && other !== twin) ||
      (!twin && [...own].some(([other, each]) => each === name && other !== id));
    return [id, isShared ? `${known} ${twin ?? id}` : known];
  }));
}

/** @throws {InputError} for an object that cannot be read. */
function objectEntries(project: LoopyProject): Entry[] {
  return [...structureOf(project)].flatMap((id) => {
    const { type, contents, damage } = project.objects.get(id) ?? {};
    if (!type || !contents) return [];
    if (damage) {
      throw new InputError({
        file: project.file,
        cause: `${titleOf(project, id)} cannot be read: ${damage}`,
        mend: "Go back to a save point, or share the project again.",
      });
    }

    const { role, name } = project.labels.get(id)!;
    const kept = Object.entries(contents).filter(([key]) => isKept(type, key));
    const value = comparable(Object.fromEntries(kept));
    return [{ area: AREA_OF[role], key: `${type}#${id}`, name, value }];
  });
}

function bindingEntries(project: LoopyProject, master: LoopyProject): Entry[] {
  const devices = deviceNames(project, master);
  const byKey = groupBy(
    project.bindings,
    ({ deviceId, trigger, isActive }) =>
      `${devices.get(deviceId)}: ${trigger.text}${isActive ? "" : " (off)"}`,
  );

  return [...byKey].map(([key, bindings]) => ({
    area: "bindings",
    key,
    name: describeTrigger(bindings[0].trigger, (id) => titleOf(project, id)),
    value: bindings.map(({ actions }) => actions.map(essenceOf)).sort().flat(),
  }));
}

/** A project as a document, and the words for each thing in it by its key. */
function documentOf(
  project: LoopyProject,
  master: LoopyProject,
): { document: JsonObject; names: Map<string, string> } {
  const entries = [...objectEntries(project), ...bindingEntries(project, master)];

  const document: JsonObject = {};
  for (const area of AREAS) {
    const own = entries.filter((entry) => entry.area === area);
    document[area] = Object.fromEntries(own.map(({ key, value }) => [key, value]));
  }
  return { document, names: new Map(entries.map(({ key, name }) => [key, name])) };
}

/** Loopy Pro stores some lists only once they have been looked at. */
function isNothing({ path, base, project }: Override): boolean {
  return stepsOf(path).length > 2 &&
    [base, project].every((side) => side === undefined || (Array.isArray(side) && !side.length));
}

function activeProfiles({ profiles }: LoopyProject): string {
  const names = profiles.filter(({ isActive }) => isActive).map(({ name }) => `"${name}"`);
  return names.sort().join(", ") || "none";
}

function notesOn(master: LoopyProject, song: LoopyProject): string[] {
  const notes = [];

  const songProfiles = activeProfiles(song);
  const masterProfiles = activeProfiles(master);
  if (songProfiles !== masterProfiles) {
    notes.push(`Its active profiles are ${songProfiles}, and the master's ${masterProfiles}.`);
  }

  if (song.build !== master.build) {
    const songBuild = song.build ?? "unknown";
    const masterBuild = master.build ?? "unknown";
    notes.push(
      `It was saved by build ${songBuild}, and the master by ${masterBuild}; builds store different settings.`,
    );
  }
  return notes;
}

/** @throws {InputError} if either has an object that cannot be read. */
export function driftOf(master: LoopyProject, song: LoopyProject): Drift {
  const was = documentOf(master, master);
  const is = documentOf(song, master);

  const overrides = overridesOf(was.document, is.document).filter((each) => !isNothing(each));
  const differences = overrides.map((each) => {
    const key = stepsOf(each.path)[1];
    const name = is.names.get(key) ?? was.names.get(key);
    return { ...each, label: key.replace(/#\d+$/, "") === name ? undefined : name };
  });

  const countIn = (area: Area): number =>
    differences.filter(({ path }) => stepsOf(path)[0] === area).length;
  return {
    project: song.file,
    differs: differences.length > 0,
    counts: Object.fromEntries(AREAS.map((area) => [area, countIn(area)])) as Drift["counts"],
    differences,
    notes: notesOn(master, song),
  };
}
