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
  return [...new Set([object, ...actions.map(({ target }) => target)])].filter((id) =>
    id !== undefined
  );
}

/** @throws {InputError} for an object, a page or a group that is not there. */
export function narrowed(
  all: Lists,
  { object, page, group, trigger, action, device }: Filters,
): Lists {
  if (![object, page, group, trigger, action, device].some(Boolean)) return all;
  let objects = all.objects;
  for (const [wanted, key, type] of [[page, "page", "Scene"], [group, "group", "Group"]] as const) {
    if (!wanted) continue;
    const ids = idsNamed(wanted, all.objects.filter((each) => each.type === type), key);
    objects = objects.filter((each) => ids.has(each.id) || ids.has(each[key]!));
  }
  const named = object ? idsNamed(object, all.objects, "object") : undefined;
  const chosen = new Set(objects.map(({ id }) => id).filter((id) => named?.has(id) ?? true));
  const isByObject = Boolean(object || page || group);
  const bindings = all.bindings.filter((binding) =>
    (!isByObject || touched(binding).some((id) => chosen.has(id))) &&
    (!device || binding.deviceId === device) &&
    (!action ||
      binding.actions.some(({ identifier }) => plain(identifier).includes(plain(action)))) &&
    (!trigger || [binding.source, binding.on, binding.on?.replace(/#.*/, "")].some((each) =>
      plain(each) === plain(trigger)
    ) || plain(binding.trigger).startsWith(plain(trigger)))
  );
  const numbers = new Set(bindings.map(({ number }) => number));
  const shown = isByObject ? chosen : new Set(bindings.flatMap(touched));
  return {
    objects: all.objects.filter(({ id }) => shown.has(id)),
    bindings,
    problems: all.problems.filter((each) =>
      each.bindings.length
        ? each.bindings.some((number) => numbers.has(number))
        : each.control !== undefined || each.objects.some((id) => shown.has(id))
    ),
  };
}
