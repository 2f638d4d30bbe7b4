import { lastingName } from "../../hil/links/choose.ts";
import type { MidiPort } from "../../hil/links/midi_backend.ts";
import { requireDeno } from "../../hil/links/remote.ts";
import type { SerialPortInfo } from "../../hil/links/serial_ports.ts";

/** What {@link ports} gives. A `problem` says why a list is empty, and what is missing. */
export interface PortList {
  version: 1;
  serial: { ports: SerialPortInfo[]; problem?: string };
  midi: { system: string; ports: (MidiPort & { lastingName: string })[]; problem?: string }[];
}

async function serialPorts(): Promise<PortList["serial"]> {
  const { listSerialPorts } = await import("../../hil/links/serial_ports.ts");
  try {
    return { ports: await listSerialPorts() };
  } catch (error) {
    return { ports: [], problem: `Serial ports cannot be listed: ${(error as Error).message}` };
  }
}

async function midiPorts(): Promise<PortList["midi"]> {
  const { listMidiPorts } = await import("../../hil/links/midi_ports.ts");
  return (await listMidiPorts()).map(({ backend, ports, problem }) => ({
    system: backend.name,
    ports: ports.map((port) => ({ ...port, lastingName: lastingName(port.name) })),
    ...(problem && { problem }),
  }));
}

/**
 * `linecheck ports`: lists the serial and MIDI ports. Having none is no error. It needs Deno.
 *
 * @example
 * ```ts
 * const { serial } = await ports();
 * console.log(serial.ports.map(({ name }) => name));
 * ```
 */
export async function ports(): Promise<PortList> {
  requireDeno();
  return { version: 1, serial: await serialPorts(), midi: await midiPorts() };
}
