import { InputError, type Place } from "../../files/input_error.ts";
import { isObject, type Json, type JsonObject, member } from "../../template/tree.ts";
import { DATABASE, readContainer, SHARE_AGAIN } from "./container.ts";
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
  const { Identifier: _, Subject: __, Parameters: parameters, ...settings } = isObject(written)
    ? written
    : {} as JsonObject;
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

function bindingsIn(
  bytes: Uint8Array,
  name: string,
  file: string,
): Omit<LoopyBinding, "number" | "profile" | "isActive">[] {
  const plist = readPlist(bytes, file);
  const listed = isObject(plist) ? plist.Bindings ?? [] : undefined;
  const wrong = Array.isArray(listed)
    ? listed.findIndex((each) => textIn(each, "Trigger") === undefined)
    : -1;
  if (!Array.isArray(listed) || wrong >= 0) {
    throw new InputError({
      file,
      cause: wrong < 0 ? "this has no list of bindings" : `binding ${wrong + 1} has no trigger`,
      mend: SHARE_AGAIN,
    });
  }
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

/**
 * Reads a Loopy Pro project, and never writes to it. A reference that leads nowhere is no error.
 *
 * @throws {InputError} for a project that is damaged or too large.
 */
export function readLoopyProject(file: string, namedAt?: Place): LoopyProject {
  const files = readContainer(file, namedAt);
  const rows = readObjects(files, file);
  const objects = new Map(rows.map((row) => [row.id, row]));
  const root = rows.find(({ type }) => type === "Project");
  if (!root || root.damage) {
    throw new InputError({
      file,
      cause: `${DATABASE} has no Project object${root ? ` that can be read: ${root.damage}` : ""}`,
      mend: SHARE_AGAIN,
    });
  }
  // Where a project has no list of active profiles, all count as active.
  const listed = root.contents.activeControlProfileNames;
  const active = listed === undefined
    ? undefined
    : new Set(itemsOf(listed).map((name) => String(name).normalize()));
  const stored = new Set<string>();
  const bindings = [...files.keys()].filter((name) => /\.controllerprofile$/i.test(name)).sort()
    .flatMap((name) => {
      const profile = /^Control Profiles\/(.*)\.lpcontrolprofile\//i.exec(name)?.[1];
      if (profile !== undefined) stored.add(profile);
      const isActive = profile === undefined || (active?.has(profile) ?? true);
      return bindingsIn(files.get(name)!, name, `${file}/${name}`).map((binding) => ({
        ...binding,
        profile,
        isActive,
      }));
    }).sort((a, b) => Number(a.source === "internal") - Number(b.source === "internal"));
  const info = files.get("Info.plist");
  return {
    file,
    build: info && textIn(readPlist(info, `${file}/Info.plist`), "Build"),
    objects,
    labels: labelsOf(objects, root),
    root,
    clock: objects.get(referenceIn(root.contents.clock)?.id ?? NaN)?.contents ?? {},
    profiles: [...new Set([...stored, ...active ?? []])].map((name) => ({
      name,
      isActive: active?.has(name) ?? true,
      isStored: stored.has(name),
    })),
    bindings: bindings.map((binding, index) => ({ number: index + 1, ...binding })),
  };
}

/** "Drums #8", or "#8 (missing)". */
export function titleOf({ labels }: Pick<LoopyProject, "labels">, id: number): string {
  return labels.has(id) ? `${labels.get(id)!.name} #${id}` : `#${id} (missing)`;
}
