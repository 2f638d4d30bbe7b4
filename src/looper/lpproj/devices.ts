import { InputError, type Place } from "../../files/input_error.ts";
import { suggest } from "../../files/suggest.ts";
import { groupBy } from "../../maths/ordered.ts";
import { type Address, partsOf, sameAddress } from "../../wire/address.ts";
import type { LoopyBinding, LoopyProject } from "./project.ts";

/** Which of a project's MIDI devices a controller is. There is no id if the project has none. */
export interface ChosenDevice {
  id?: string;
  name?: string;
  assumption?: string;
}

interface Device {
  id: string;
  name: string;
  bindings: LoopyBinding[];
}

function midiDevices(project: LoopyProject): Device[] {
  const midi = project.bindings.filter(({ source }) => source === "midi");
  const byId = groupBy(midi, ({ deviceId }) => deviceId);
  return [...byId].map(([id, bindings]) => ({ id, name: bindings[0].device, bindings }));
}

function listensTo({ bindings }: Device, address: Address): boolean {
  return bindings.some(({ isActive, trigger }) =>
    isActive && trigger.kind === "message" && sameAddress(trigger.address, address)
  );
}

function bestFit(devices: Device[], addresses: Address[]): ChosenDevice {
  const sent = addresses.flatMap(partsOf);
  const scored = devices.map((device) => ({
    ...device,
    fits: sent.filter((address) => listensTo(device, address)).length,
  }));

  const best = scored.sort((a, b) => b.fits - a.fits).at(0);
  const chosen = { id: best?.id, name: best?.name };
  if (devices.length < 2) return chosen;

  const assumption =
    `Of the project's ${devices.length} MIDI devices, "${chosen.name}" fits best and was taken for this one. To choose, name the "device".`;
  return { ...chosen, assumption };
}

/** Those with this id or name, or else those with it in their name. */
function devicesNamed(devices: Device[], wanted: string): Device[] {
  const lower = wanted.normalize().toLowerCase();
  const exact = devices.filter(({ id, name }) =>
    [id, name].some((each) => each.toLowerCase() === lower)
  );
  return exact.length ? exact : devices.filter(({ name }) => name.toLowerCase().includes(lower));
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
  const devices = midiDevices(project);
  if (wanted === undefined) return bestFit(devices, addresses);

  const found = devicesNamed(devices, wanted);
  if (found.length === 1) return { id: found[0].id, name: found[0].name };

  if (found.length > 1) {
    throw new InputError({
      ...place,
      cause: `${project.file} has ${found.length} MIDI devices like "${wanted}"`,
      mend: `Give one of their ids: ${found.map(({ id, name }) => `${id} (${name})`).join(", ")}.`,
    });
  }

  throw new InputError({
    ...place,
    cause: `${project.file} has no MIDI device "${wanted}"`,
    mend: devices.length
      ? suggest(wanted, devices.map(({ name }) => name))
      : "Its MIDI bindings may be in a global profile, which is not stored in the project.",
  });
}
