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

/** What has come and is not yet traffic. It is read while a probe is out, so its buffers are made beforehand. */
class Inbox {
  readonly #libc = libc();
  readonly #descriptor: number;
  readonly #chunk = new Uint8Array(CHUNK_BYTES);
  readonly #chunkSize = BigInt(CHUNK_BYTES);
  readonly #bytes = new Uint8Array(8 * CHUNK_BYTES);
  /** The time of each read. */
  readonly #timesUs = new Float64Array(MOST_READS);
  /** Where the bytes of each read start, and then where the last one's end. */
  readonly #starts = new Int32Array(MOST_READS + 1);
  #reads = 0;

  constructor(descriptor: number) {
    this.#descriptor = descriptor;
  }

  get hasRoom(): boolean {
    return this.#reads < MOST_READS &&
      this.#starts[this.#reads] + CHUNK_BYTES <= this.#bytes.length;
  }

  /** Stamps and keeps what has come. @returns what C's `read` does. */
  read(): number {
    const count = this.#libc.read(this.#descriptor, this.#chunk, this.#chunkSize);
    if (count <= 0) return count;
    this.#timesUs[this.#reads] = nowUs();

    const start = this.#starts[this.#reads];
    for (let at = 0; at < count; at++) this.#bytes[start + at] = this.#chunk[at];
    this.#reads++;
    this.#starts[this.#reads] = start + count;
    return count;
  }

  emptyInto(traffic: Traffic[]): void {
    for (let index = 0; index < this.#reads; index++) {
      traffic.push({
        atUs: this.#timesUs[index],
        bytes: [...this.#bytes.subarray(this.#starts[index], this.#starts[index + 1])],
        isSent: false,
      });
    }
    this.#reads = 0;
  }
}

/** A link over a terminal that never blocks: a serial port or a pseudo-terminal, on Linux or macOS. */
export function descriptorLink(host: Host, options: DescriptorOptions): Link {
  const { name, descriptor, baud, dropsUnread } = options;
  const { write } = libc();
  const inbox = new Inbox(descriptor);
  const outgoing = new Uint8Array(CHUNK_BYTES);
  let traffic: Traffic[] = [];
  let unsent: number[] = [];
  let isGone = false;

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

  const listen = (): boolean => inbox.hasRoom && inbox.read() !== 0 && unsent.length === 0;
  host.descriptors.push(descriptor);
  host.listeners.push(listen);

  return {
    ...serialTraits(name, baud),
    send(bytes) {
      inbox.emptyInto(traffic);
      unsent = unsent.concat(bytes);
      const sent = { atUs: 0, bytes: [...bytes], isSent: true };
      traffic.push(sent);
      sent.atUs = flush();
    },
    take() {
      flush();
      inbox.emptyInto(traffic);
      const count = inbox.read();
      isGone ||= count === 0 || (count < 0 && isDeviceGone());
      inbox.emptyInto(traffic);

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
