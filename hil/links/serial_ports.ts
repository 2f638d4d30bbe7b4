import {
  accessSync,
  constants,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
} from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { RigError } from "../../src/trace/rig.ts";
import type { Named } from "./choose.ts";
import type { SerialPort } from "./serialport_types.d.ts";

/** A serial port that the system knows of. Its name is its path. */
export interface SerialPortInfo extends Named {
  description: string;
  /** Why it cannot be opened, and what to do. */
  problem?: string;
}

export const PERMIT_SERIAL =
  "Join the group that owns it (sudo usermod -aG dialout $USER; uucp on Arch), and log in again.";

/** Loads the addon, which is left until a port is wanted. @throws {RigError} */
export async function loadSerialport(): Promise<typeof SerialPort> {
  try {
    return (await import("./serialport.ts")).SerialPort;
  } catch (error) {
    throw new RigError(`The serialport package cannot be loaded: ${(error as Error).message}`);
  }
}

function namesIn(folder: string): string[] {
  return existsSync(folder) ? readdirSync(folder).sort() : [];
}

function textOf(file: string): string | undefined {
  try {
    return readFileSync(file, "utf8").trim();
  } catch {
    return undefined;
  }
}

function problemWith(path: string): Pick<SerialPortInfo, "problem"> {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return {};
  } catch {
    return { problem: `You may not open it. ${PERMIT_SERIAL}` };
  }
}

/** Reads sysfs: serialport's own list needs udevadm, which containers and small systems lack. */
export function listLinuxPorts(root = "/"): SerialPortInfo[] {
  const byId = join(root, "dev/serial/by-id");
  const links = namesIn(byId).map((name) => join(byId, name)).filter(existsSync);
  const ttys = join(root, "sys/class/tty");
  return namesIn(ttys).flatMap((tty) => {
    const device = join(ttys, tty, "device");
    const path = join(root, "dev", tty);
    // Type 0 is a legacy port with no chip behind it.
    if (!existsSync(device) || !existsSync(path) || textOf(join(ttys, tty, "type")) === "0") {
      return [];
    }
    let usb = realpathSync(device);
    while (usb !== dirname(usb) && !existsSync(join(usb, "idVendor"))) usb = dirname(usb);
    const [maker, product, serial] = ["manufacturer", "product", "serial"]
      .map((name) => textOf(join(usb, name)));
    const description = [maker, product].filter(Boolean).join(" ");
    const lasting = links.filter((link) => realpathSync(link) === realpathSync(path));
    const aliases = [...lasting, serial ?? "", description].filter(Boolean);
    return { name: path, description, aliases, ...problemWith(path) };
  });
}

/** The system's serial ports. Pseudo-terminals are not listed, but can be opened by their path. */
export async function listSerialPorts(): Promise<SerialPortInfo[]> {
  if (process.platform === "linux") return listLinuxPorts();
  return (await (await loadSerialport()).list()).map((
    { path, manufacturer = "", serialNumber = "" },
  ) => ({
    // The tty device of a Mac waits for a carrier; its twin does not.
    name: path.replace("/dev/tty.", "/dev/cu."),
    description: manufacturer,
    aliases: [serialNumber, manufacturer].filter(Boolean),
  }));
}
