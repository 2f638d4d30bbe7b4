import { InputError } from "../../files/input_error.ts";
import { suggest } from "../../files/suggest.ts";
import type { InspectedBinding, InspectedObject, Inspection } from "./inspected.ts";

/** Each narrows the list further. An object is named by its id or its name, or by a part of that. */
export interface Filters {
  object?: string;
  page?: string;
  group?: string;
  /** A gesture, an event, a source, or the start of a stored trigger. */
  trigger?: string;
  /** A part of an action's identifier. */
  action?: string;
  device?: string;
}

type Lists = Pick<Inspection, "objects" | "bindings" | "problems">;

const plain = (text = ""): string => text.normalize().toLowerCase().replace(/[-\s]/g, "");

function idsNamed(wanted: string, among: InspectedObject[], what: string): Set<number> {
  const byId = among.filter(({ id }) => wanted.trim().replace(/^#/, "") === String(id));
  const exact = among.filter(({ name, color }) =>
    plain(name) === plain(wanted) || color === plain(wanted)
  );
  const partly = among.filter(({ name }) => plain(name).includes(plain(wanted)));
  const found = [byId, exact, partly].find(({ length }) => length);
  if (found) return new Set(found.map(({ id }) => id));

  const names = [...new Set(among.filter(({ role }) => role !== "other").map(({ name }) => name))];
  throw new InputError({
    cause: `the project has no ${what} "${wanted}"`,
    mend: names.length
      ? suggest(wanted, names).replace(/(.{300}[^,]*),.*/, "$1, …")
      : "Leave this filter out.",
  });
}

export function touched({ object, actions }: InspectedBinding): number[] {
  const ids = new Set([object, ...actions.map(({ target }) => target)]);
  return [...ids].filter((id) => id !== undefined);
}

/** The ids of the objects that pass the filters by object, page and group. */
function chosenObjects(all: InspectedObject[], filters: Filters): Set<number> {
  let objects = all;
  for (const [key, type] of [["page", "Scene"], ["group", "Group"]] as const) {
    const wanted = filters[key];
    if (!wanted) continue;

    const ids = idsNamed(wanted, all.filter((each) => each.type === type), key);
    objects = objects.filter((each) => ids.has(each.id) || ids.has(each[key]!));
  }

  if (filters.object) {
    const ids = idsNamed(filters.object, all, "object");
    objects = objects.filter(({ id }) => ids.has(id));
  }
  return new Set(objects.map(({ id }) => id));
}

function hasAction({ actions }: InspectedBinding, wanted: string): boolean {
  return actions.some(({ identifier }) => plain(identifier).includes(plain(wanted)));
}

function hasTrigger({ source, on, trigger }: InspectedBinding, wanted: string): boolean {
  const names = [source, on, on?.replace(/#.*/, "")];
  return names.some((name) => plain(name) === plain(wanted)) ||
    plain(trigger).startsWith(plain(wanted));
}

/** @throws {InputError} for an object, a page or a group that is not there. */
export function narrowed(all: Lists, filters: Filters): Lists {
  const { object, page, group, trigger, action, device } = filters;
  if (![object, page, group, trigger, action, device].some(Boolean)) return all;

  const chosen = object || page || group ? chosenObjects(all.objects, filters) : undefined;
  const bindings = all.bindings.filter((binding) =>
    (!chosen || touched(binding).some((id) => chosen.has(id))) &&
    (!device || binding.deviceId === device) &&
    (!action || hasAction(binding, action)) &&
    (!trigger || hasTrigger(binding, trigger))
  );

  const shownBindings = new Set(bindings.map(({ number }) => number));
  const shownObjects = chosen ?? new Set(bindings.flatMap(touched));
  const problems = all.problems.filter((each) => {
    if (each.bindings.length) return each.bindings.some((number) => shownBindings.has(number));
    return each.control !== undefined || each.objects.some((id) => shownObjects.has(id));
  });

  return { objects: all.objects.filter(({ id }) => shownObjects.has(id)), bindings, problems };
}
