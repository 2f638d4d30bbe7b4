import { RigLost } from "../../src/trace/rig.ts";
import { type Host, nowUs } from "./host.ts";
import { isDeviceGone, libc } from "./libc.ts";
import type { Link, Timekeeping, Traffic } from "./link.ts";

/** A USB frame, and as much again for the bridge chip's own buffering. */
const USB_US = 2000;
/** A line that has not taken this much is not being read. */
const MAX_UNSENT_BYTES = 1 << 20;
const CHUNK_BYTES = 4096;
const MOST_READS = 1024;

/** What every serial line has in common, whatever carries its bytes. */
export function serialTraits(
  name: string,
  baud: number,
): Pick<Link, "name" | "isRaw" | "byteUs" | "leadUs" | "transportUs"> {
  const byteUs = 1e7 / baud;
  // Bytes are stamped as they are written, so a message's own time on the wire counts too.
  return { name, isRaw: true, byteUs, leadUs: 0, transportUs: USB_US + 3 * byteUs };
}

export function unplugged(name: string): RigLost {
  return new RigLost(`${name} is gone: it was unplugged, or its other end was closed`);
}

/** How a terminal's descriptor is to be used. */
export interface DescriptorOptions {
  name: string;
  descriptor: number;
  baud: number;
  /** What the other end does not read is dropped, as on a cable with nothing plugged in. */
  dropsUnread?: boolean;
  close(): void | Promise<void>;
}

/** A link over a terminal that never blocks: a serial port or a pseudo-terminal, on Linux or macOS. */
export function descriptorLink(host: Host, options: DescriptorOptions): Link {
  const { name, descriptor, baud, dropsUnread } = options;
  const { read, write } = libc();
  const buffer = new Uint8Array(CHUNK_BYTES);
  const outgoing = new Uint8Array(CHUNK_BYTES);
  const size = BigInt(CHUNK_BYTES);
  /** What has come and is not yet traffic: the bytes, and the time and the end of each read. */
  const [kept, timesUs, ends] = [
    new Uint8Array(8 * CHUNK_BYTES),
    new Float64Array(MOST_READS),
    new Int32Array(MOST_READS + 1),
  ];
  let reads = 0;
  let traffic: Traffic[] = [];
  let unsent: number[] = [];
  let isGone = false;

  const hear = (): number => {
    const count = read(descriptor, buffer, size);
    if (count <= 0) return count;
    timesUs[reads] = nowUs();
    for (let at = 0; at < count; at++) kept[ends[reads] + at] = buffer[at];
    ends[reads + 1] = ends[reads++] + count;
    return count;
  };
  const hasRoom = (): boolean => reads < MOST_READS && ends[reads] + CHUNK_BYTES <= kept.length;
  const listen = (): boolean => hasRoom() && hear() !== 0 && unsent.length === 0;
  const unpack = (): void => {
    for (let index = 0; index < reads; index++) {
      traffic.push({
        atUs: timesUs[index],
        bytes: [...kept.subarray(ends[index], ends[index + 1])],
        isSent: false,
      });
    }
    reads = 0;
  };
  /** @returns when it wrote. */
  const flush = (): number => {
    const length = Math.min(unsent.length, CHUNK_BYTES);
    for (let at = 0; at < length; at++) outgoing[at] = unsent[at];
    const count = BigInt(length);
    const atUs = nowUs();
    const written = length && write(descriptor, outgoing, count);
    isGone ||= written < 0 && isDeviceGone();
    if (length) unsent = dropsUnread ? [] : unsent.slice(Math.max(0, written));
    return atUs;
  };
  host.descriptors.push(descriptor);
  host.listeners.push(listen);
  return {
    ...serialTraits(name, baud),
    send(bytes) {
      unpack();
      unsent = unsent.concat(bytes);
      const sent = { atUs: 0, bytes: [...bytes], isSent: true };
      traffic.push(sent);
      sent.atUs = flush();
    },
    take() {
      flush();
      unpack();
      const count = hear();
      isGone ||= count === 0 || (count < 0 && isDeviceGone());
      unpack();
      if (isGone) throw unplugged(name);
      if (unsent.length > MAX_UNSENT_BYTES) throw new RigLost(`${name} takes no more bytes`);
      const taken = traffic;
      traffic = [];
      return taken;
    },
    takeTimekeeping: (): Timekeeping => host.noise.take(),
    async close() {
      host.descriptors.splice(host.descriptors.indexOf(descriptor), 1);
      host.listeners.splice(host.listeners.indexOf(listen), 1);
      await options.close();
    },
  };
}
