// Where songs differ from their master. Both are put as documents, and the merge finds the differences.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { InputError } from "../files/input_error.ts";
import { groupBy } from "../maths/ordered.ts";
import { type Override, overridesOf } from "../template/refresh.ts";
import { isObject, type Json, type JsonObject, stepsOf } from "../template/tree.ts";
import { essenceOf } from "./inspect/problems.ts";
import { type LoopyProject, titleOf } from "./lpproj/project.ts";
import { describeTrigger } from "./lpproj/trigger.ts";
import { isBinaryPlist, readPlist, referenceIn, referencesIn } from "./lpproj/values.ts";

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
/** Loopy Pro keeps 32-bit numbers, and prints them in more than one way. */
const DIGITS = 6;

const isKept = (type: string, key: string): boolean =>
  !PASSING.test(key) && !(Object.hasOwn(SONGS_OWN, type) && SONGS_OWN[type].test(key));

function opened(base64: string): Json {
  const bytes = Buffer.from(base64, "base64");
  try {
    if (isBinaryPlist(bytes)) return comparable(readPlist(bytes, "data"), false);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return `${bytes.length} bytes, ${createHash("sha256").update(bytes).digest("hex").slice(0, 12)}`;
}

function comparable(value: Json, opensData = true): Json {
  if (typeof value === "number") {
    return Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS));
  }
  if (Array.isArray(value)) {
    // References are items with ids, so that one more or less is found by itself.
    return value.map((each) =>
      referenceIn(each) ? { id: comparable(each) } : comparable(each, opensData)
    );
  }
  if (!isObject(value)) return value;
  const reference = referenceIn(value);
  if (reference) return `${reference.type}#${reference.id}`;
  const { _type: tag, _value: inner } = value;
  if (tag === "Data" && typeof inner === "string") {
    return opensData
      ? opened(inner)
      : createHash("sha256").update(inner).digest("hex").slice(0, 12);
  }
  if (tag === "Set" && Array.isArray(inner)) {
    return (comparable(inner) as Json[]).sort((a, b) =>
      JSON.stringify(a) < JSON.stringify(b) ? -1 : 1
    );
  }
  if (tag !== undefined && inner !== undefined) return comparable(inner, opensData);
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [key, comparable(each, opensData)]),
  );
}

/** What is on the pages and in the mixer, and all that it leads to but for the song's own parts. */
function structureOf({ objects, labels, root }: LoopyProject): Set<number> {
  const reached = new Set([
    root.id,
    ...[...objects.keys()].filter((id) => labels.get(id)!.role !== "other"),
  ]);
  for (const id of reached) {
    const { type = "", contents = {} } = objects.get(id) ?? {};
    for (const [key, value] of Object.entries(contents)) {
      if (isKept(type, key)) {
        for (const each of referencesIn(value)) reached.add(each.id);
      }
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

/** A project as a document, and the words for each thing in it by its key. */
function documentOf(
  project: LoopyProject,
  master: LoopyProject,
): { document: JsonObject; names: Map<string, string> } {
  const areas = new Map<Area, [string, Json][]>(AREAS.map((area) => [area, []]));
  const names = new Map<string, string>();
  const devices = deviceNames(project, master);
  for (const id of structureOf(project)) {
    const { type, contents, damage } = project.objects.get(id) ?? {};
    if (!type || !contents) continue;
    if (damage) {
      throw new InputError({
        file: project.file,
        cause: `${titleOf(project, id)} cannot be read: ${damage}`,
        mend: "Go back to a save point, or share the project again.",
      });
    }
    const key = `${type}#${id}`;
    names.set(key, project.labels.get(id)!.name);
    areas.get(AREA_OF[project.labels.get(id)!.role])!.push([
      key,
      comparable(
        Object.fromEntries(Object.entries(contents).filter(([each]) => isKept(type, each))),
      ),
    ]);
  }
  const keyed = groupBy(
    project.bindings,
    ({ deviceId, trigger, isActive }) =>
      `${devices.get(deviceId)}: ${trigger.text}${isActive ? "" : " (off)"}`,
  );
  for (const [key, bindings] of keyed) {
    names.set(key, describeTrigger(bindings[0].trigger, (id) => titleOf(project, id)));
    areas.get("bindings")!.push([
      key,
      bindings.map(({ actions }) => actions.map(essenceOf)).sort().flat(),
    ]);
  }
  return {
    document: Object.fromEntries(
      [...areas].map(([area, members]) => [area, Object.fromEntries(members)]),
    ),
    names,
  };
}

/** Loopy Pro stores some lists only once they have been looked at. */
function isNothing({ path, base, project }: Override): boolean {
  return stepsOf(path).length > 2 &&
    [base, project].every((side) => side === undefined || (Array.isArray(side) && !side.length));
}

/** @throws {InputError} if either has an object that cannot be read. */
export function driftOf(master: LoopyProject, song: LoopyProject): Drift {
  const [was, is] = [master, song].map((project) => documentOf(project, master));
  const differences = overridesOf(was.document, is.document).filter((each) => !isNothing(each)).map(
    (each) => {
      const key = stepsOf(each.path)[1];
      const name = is.names.get(key) ?? was.names.get(key);
      return { ...each, label: key.replace(/#\d+$/, "") === name ? undefined : name };
    },
  );
  const [before, after] = [master, song].map(({ profiles }) =>
    profiles.filter(({ isActive }) => isActive).map(({ name }) => `"${name}"`).sort().join(", ") ||
    "none"
  );
  return {
    project: song.file,
    differs: differences.length > 0,
    counts: Object.fromEntries(
      AREAS.map((
        area,
      ) => [area, differences.filter(({ path }) => stepsOf(path)[0] === area).length]),
    ) as Drift["counts"],
    differences,
    notes: [
      before !== after && `Its active profiles are ${after}, and the master's ${before}.`,
      master.build !== song.build &&
      `It was saved by build ${song.build ?? "unknown"}, and the master by ${
        master.build ?? "unknown"
      }; builds store different settings.`,
    ].filter((each) => typeof each === "string"),
  };
}
