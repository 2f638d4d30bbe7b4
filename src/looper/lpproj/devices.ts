import { InputError, type Place } from "../../files/input_error.ts";
import { suggest } from "../../files/suggest.ts";
import { groupBy } from "../../maths/ordered.ts";
import { type Address, partsOf, sameAddress } from "../../wire/address.ts";
import type { LoopyProject } from "./project.ts";

/** Which of a project's MIDI devices a controller is. There is no id if the project has none. */
export interface ChosenDevice {
  id?: string;
  name?: string;
  assumption?: string;
}

/**
 * The device that is named, or else the one whose bindings fit the most of the addresses that a controller sends to.
 *
 * @throws {InputError} for a name that fits none, or several.
 */
export function deviceFor(
  project: LoopyProject,
  addresses: Address[],
  wanted?: string,
  place?: Partial<Place>,
): ChosenDevice {
  const sent = addresses.flatMap(partsOf);
  const devices = [
    ...groupBy(
      project.bindings.filter(({ source }) => source === "midi"),
      ({ deviceId }) => deviceId,
    ),
  ].map(([id, bindings]) => ({
    id,
    name: bindings[0].device,
    fits:
      sent.filter((address) =>
        bindings.some(({ isActive, trigger }) =>
          isActive && trigger.kind === "message" && sameAddress(trigger.address, address)
        )
      ).length,
  }));
  if (wanted === undefined) {
    const [{ id, name } = {} as ChosenDevice] = devices.toSorted((a, b) => b.fits - a.fits);
    const assumption =
      `Of the project's ${devices.length} MIDI devices, "${name}" fits best and was taken for this one. To choose, name the "device".`;
    return { id, name, ...(devices.length > 1 && { assumption }) };
  }
  const lower = wanted.normalize().toLowerCase();
  const exact = devices.filter(({ id, name }) =>
    [id, name].some((each) => each.toLowerCase() === lower)
  );
  const found = exact.length
    ? exact
    : devices.filter(({ name }) => name.toLowerCase().includes(lower));
  if (found.length === 1) return { id: found[0].id, name: found[0].name };
  throw new InputError({
    ...place,
    cause: `${project.file} has ${
      found.length ? `${found.length} MIDI devices like` : "no MIDI device"
    } "${wanted}"`,
    mend: found.length
      ? `Give one of their ids: ${found.map(({ id, name }) => `${id} (${name})`).join(", ")}.`
      : devices.length
      ? suggest(wanted, devices.map(({ name }) => name))
      : "Its MIDI bindings may be in a global profile, which is not stored in the project.",
  });
}
