import { Buffer } from "node:buffer";
import { dirname } from "node:path";
import process from "node:process";
import { statsOf } from "../../src/files/paths.ts";

import { RigError } from "../../src/trace/rig.ts";
import { choosePort, quoted } from "./choose.ts";
import { descriptorLink, serialTraits, unplugged } from "./descriptor_link.ts";
import { type Host, nowUs } from "./host.ts";
import type { Link, Traffic } from "./link.ts";
import { listSerialPorts, loadSerialport, PERMIT_SERIAL } from "./serial_ports.ts";
import type { Port } from "./serialport_types.d.ts";

async function pathOf(wanted: string): Promise<string> {
  const isPath = dirname(wanted) !== ".";
  const found = process.platform === "win32" ? undefined : statsOf(wanted);
  if (found?.isCharacterDevice() || /^(\\\\\.\\)?COM\d+$/i.test(wanted)) return wanted;
  if (found && isPath) throw new RigError(`${wanted} is not a serial port.`);
  const ports = await listSerialPorts();
  // A path that is not there must not be taken for part of another: ttyACM1 is not ttyACM10.
  const port = isPath ? undefined : choosePort(wanted, ports);
  if (port) return port.name;
  throw new RigError(
    `There is no serial port "${wanted}". ${
      ports.length ? `There are: ${quoted(ports)}.` : "None is plugged in."
    } Check the cable; linecheck ports shows more.`,
  );
}

function refusal(path: string, baud: number, { message }: Error): RigError {
  const [, why] = ([
    [
      /lock port|busy|access denied/i,
      "is in use. Close the serial monitor or whatever else has it.",
    ],
    [/permission denied/i, `may not be opened by you. ${PERMIT_SERIAL}`],
    [/inappropriate ioctl/i, "is not a serial port."],
    [/baud/i, `cannot run at ${baud} baud.`],
  ] as const).find(([sign]) => sign.test(message)) ?? [];
  return new RigError(`${path} ${why ?? `cannot be opened: ${message}`}`);
}

/** A link over the binding's own reads and writes, which is how Windows has to be served. */
export function streamingLink(
  host: Host,
  name: string,
  baud: number,
  port: Pick<Port, "read" | "write" | "close">,
): Link {
  const traffic: Traffic[] = [];
  let writing = Promise.resolve();
  let isGone = false;
  const lose = (): void => void (isGone = true);
  host.needsEvents = true;
  (async () => {
    for (const buffer = Buffer.alloc(4096); !isGone;) {
      const { bytesRead } = await port.read(buffer, 0, buffer.length);
      traffic.push({ atUs: nowUs(), bytes: [...buffer.subarray(0, bytesRead)], isSent: false });
    }
  })().catch(lose);
  return {
    ...serialTraits(name, baud),
    send(bytes) {
      traffic.push({ atUs: nowUs(), bytes: [...bytes], isSent: true });
      writing = writing.then(() => port.write(Buffer.from(bytes))).catch(lose);
    },
    take() {
      if (isGone) throw unplugged(name);
      return traffic.splice(0);
    },
    takeTimekeeping: () => host.noise.take(),
    close: () => port.close().catch(lose),
  };
}

/**
 * Opens a serial port, by its path or by a name that {@link listSerialPorts} gives it. That resets
 * most Arduinos, so whatever speaks over the link must ask until it is answered.
 *
 * @throws {RigError} if it is missing, busy, forbidden or cannot run at that speed.
 * @throws {InputError} if the name fits several ports.
 */
export async function openSerial(host: Host, wanted: string, baud: number): Promise<Link> {
  const path = await pathOf(wanted);
  const { binding } = await loadSerialport();
  const port = await binding.open({ path, baudRate: baud }).catch((error) => {
    throw refusal(path, baud, error);
  });
  if (process.platform === "win32") return streamingLink(host, path, baud, port);
  if (process.platform === "linux") {
    // An FTDI bridge otherwise holds bytes for 16 ms. Ports without the setting refuse it.
    await port.set({ dtr: true, rts: true, lowLatency: true }).catch(() => {});
  }
  // Under Deno the binding's own reads fail, and its poller crashes: only its descriptor is used.

  return descriptorLink(host, {
    name: path,
    descriptor: port.fd,
    baud,
    close: () => port.close().catch(() => {}),
  });
}
