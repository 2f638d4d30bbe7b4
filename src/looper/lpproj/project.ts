import { InputError, type Place } from "../../files/input_error.ts";
import { isObject, type Json, type JsonObject, member } from "../../template/tree.ts";
import { DATABASE, type Files, readContainer, SHARE_AGAIN } from "./container.ts";
import { type LoopyObject, readObjects } from "./database.ts";
import { type Labels, labelsOf } from "./labels.ts";
import { parseTrigger, type Trigger } from "./trigger.ts";
import { itemsOf, readPlist, referenceIn, textIn } from "./values.ts";

/** One step of a binding, as it is stored. */
export interface LoopyAction {
  identifier: string;
  subject?: string;
  /** The object that the subject names, where it names one. It may not exist. */
  target?: number;
  parameters: JsonObject;
  /** Its timing, its range and whatever else it has. */
  settings: JsonObject;
}

export interface LoopyBinding {
  /** From 1: those of controllers first, in the order of their files. */
  number: number;
  /** "midi", "internal", "keyboard", or whatever else its file says. */
  source: string;
  /** Missing for the project's own bindings, which are always in force. */
  profile?: string;
  isActive: boolean;
  device: string;
  deviceId: string;
  trigger: Trigger;
  actions: LoopyAction[];
}

export interface LoopyProject {
  file: string;
  build?: string;
  objects: Map<number, LoopyObject>;
  labels: Map<number, Labels>;
  /** The object of the type `Project`, and its clock's contents. */
  root: LoopyObject;
  clock: JsonObject;
  profiles: { name: string; isActive: boolean; isStored: boolean }[];
  bindings: LoopyBinding[];
}

function actionOf(written: Json): LoopyAction {
  const fields: JsonObject = isObject(written) ? written : {};
  const { Identifier: _, Subject: __, Parameters: parameters, ...settings } = fields;

  const subject = textIn(written, "Subject") || undefined;
  const target = /^(?:Group )?#(\d+)(?::|$)/.exec(subject ?? "")?.[1];
  return {
    identifier: textIn(written, "Identifier") ?? "",
    ...(subject && { subject }),
    ...(target && { target: Number(target) }),
    parameters: isObject(parameters) ? parameters : {},
    settings,
  };
}

/** @throws {InputError} unless there is a list, and each binding in it has a trigger. */
function listedBindings(plist: Json, file: string): Json[] {
  const listed = isObject(plist) ? plist.Bindings ?? [] : undefined;
  if (!Array.isArray(listed)) {
    throw new InputError({ file, cause: "this has no list of bindings", mend: SHARE_AGAIN });
  }

  const wrong = listed.findIndex((each) => textIn(each, "Trigger") === undefined);
  if (wrong < 0) return listed;
  throw new InputError({ file, cause: `binding ${wrong + 1} has no trigger`, mend: SHARE_AGAIN });
}

function bindingsIn(
  bytes: Uint8Array,
  name: string,
  file: string,
): Omit<LoopyBinding, "number" | "profile" | "isActive">[] {
  const plist = readPlist(bytes, file);
  const listed = listedBindings(plist, file);

  const [idByName, typeByName = "", ...rest] = name.split("/").at(-1)!.split(".").slice(0, -1);
  const source = (textIn(plist, "Type") ?? typeByName).toLowerCase();
  const deviceId = textIn(plist, "Device") ?? idByName;
  const device = textIn(plist, "Device Name") ?? (rest.join(".") || deviceId);

  return listed.map((each) => ({
    source,
    device,
    deviceId,
    trigger: parseTrigger(textIn(each, "Trigger")!, source),
    actions: itemsOf(member(each, "Actions")).map(actionOf),
  }));
}

/** @throws {InputError} */
function rootOf(rows: LoopyObject[], file: string): LoopyObject {
  const root = rows.find(({ type }) => type === "Project");
  if (root && !root.damage) return root;

  const damage = root ? ` that can be read: ${root.damage}` : "";
  throw new InputError({
    file,
    cause: `${DATABASE} has no Project object${damage}`,
    mend: SHARE_AGAIN,
  });
}

function activeProfiles({ contents }: LoopyObject): Set<string> | undefined {
  const listed = contents.activeControlProfileNames;
  if (listed === undefined) return undefined;
  return new Set(itemsOf(listed).map((name) => String(name).normalize()));
}

/** The control profile that a file of bindings is in; none for the project's own. */
function profileOf(name: string): string | undefined {
  return /^Control Profiles\/(.*)\.lpcontrolprofile\//i.exec(name)?.[1];
}

function readControlProfiles(
  files: Files,
  root: LoopyObject,
  file: string,
): Pick<LoopyProject, "profiles" | "bindings"> {
  // Where a project has no list of active profiles, all count as active.
  const active = activeProfiles(root);
  const isActive = (profile?: string): boolean =>
    profile === undefined || (active?.has(profile) ?? true);

  const names = [...files.keys()].filter((name) => /\.controllerprofile$/i.test(name)).sort();
  const bindings = names.flatMap((name) => {
    const profile = profileOf(name);
    const own = bindingsIn(files.get(name)!, name, `${file}/${name}`);
    return own.map((binding) => ({ ...binding, profile, isActive: isActive(profile) }));
  });
  bindings.sort((a, b) => Number(a.source === "internal") - Number(b.source === "internal"));

  const stored = new Set(names.flatMap((name) => profileOf(name) ?? []));
  return {
    profiles: [...new Set([...stored, ...active ?? []])]
      .map((name) => ({ name, isActive: isActive(name), isStored: stored.has(name) })),
    bindings: bindings.map((binding, index) => ({ number: index + 1, ...binding })),
  };
}

/**
 * Reads a Loopy Pro project, and never writes to it. A reference that leads nowhere is no error.
 *
 * @throws {InputError} for a project that is damaged or too large.
 */
export function readLoopyProject(file: string, namedAt?: Place): LoopyProject {
  const files = readContainer(file, namedAt);
  const rows = readObjects(files, file);
  const objects = new Map(rows.map((row) => [row.id, row]));
  const root = rootOf(rows, file);
  const { profiles, bindings } = readControlProfiles(files, root, file);

  const info = files.get("Info.plist");
  return {
    file,
    build: info && textIn(readPlist(info, `${file}/Info.plist`), "Build"),
    objects,
    labels: labelsOf(objects, root),
    root,
    clock: objects.get(referenceIn(root.contents.clock)?.id ?? NaN)?.contents ?? {},
    profiles,
    bindings,
  };
}

/** "Drums #8", or "#8 (missing)". */
export function titleOf({ labels }: Pick<LoopyProject, "labels">, id: number): string {
  return labels.has(id) ? `${labels.get(id)!.name} #${id}` : `#${id} (missing)`;
}
