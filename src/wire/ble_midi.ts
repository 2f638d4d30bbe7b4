// BLE-MIDI packets. Each opens with the upper bits of a 13-bit count of milliseconds, and has the
// lower seven before every status byte.

const [SYSEX, END_OF_SYSEX, FIRST_REALTIME] = [0xf0, 0xf7, 0xf8];
/** What a packet holds until a larger size is agreed. */
export const PACKET_BYTES = 20;

/** A whole message and its time. */
export interface Stamped {
  atMs: number;
  bytes: number[];
}

/** How many data bytes follow a status byte; for SysEx, as many as there are. */
export function dataBytesAfter(status: number): number {
  if (status < SYSEX) return status >> 5 === 6 ? 1 : 2;
  return [Infinity, 1, 2, 1][status - SYSEX] ?? 0;
}

/** Batches messages into packets, leaving out a status, and a time, that is as before. */
export function blePackets(messages: readonly Stamped[], capacity = PACKET_BYTES): number[][] {
  const packets: number[][] = [];
  let running = 0;
  let lastMs = 0;
  let stampedMs = NaN;
  for (const { atMs: exactMs, bytes: [status, ...data] } of messages) {
    const atMs = Math.floor(exactMs);
    const stamp = 0x80 | atMs & 0x7f;
    const open = (): void => {
      packets.push([0x80 | atMs >> 7 & 0x3f]);
      [running, stampedMs] = [0, NaN];
    };
    const fits = (bytes: number): boolean =>
      packets.length > 0 && packets.at(-1)!.length + bytes <= capacity && atMs - lastMs < 128;
    const whole = [stamp, status, ...status === SYSEX ? [] : data];
    const short = status !== running ? whole : atMs === stampedMs ? data : [stamp, ...data];
    if (!fits(short.length)) open();
    packets.at(-1)!.push(...status === running ? short : whole);
    lastMs = atMs;
    [running, stampedMs] = status < SYSEX ? [status, atMs] : [status === SYSEX ? 0 : running, NaN];
    for (
      const piece of status === SYSEX
        ? data.map((byte) => byte === END_OF_SYSEX ? [stamp, byte] : [byte])
        : []
    ) {
      if (!fits(piece.length)) open();
      packets.at(-1)!.push(...piece);
    }
  }
  return packets;
}

const LONGEST_SYSEX = 1 << 16;

/** Reads packets in turn. Times are as they were stamped, and wrap at 8192. */
export class BleReader {
  private sysex: number[] | undefined;

  push(packet: ArrayLike<number>): Stamped[] {
    if (packet.length < 2 || packet[0] < 0x80) return [];
    const messages: Stamped[] = [];
    let atMs = (packet[0] & 0x3f) << 7;
    let low = 0;
    let running = 0;
    let wasStamp = false;
    let held: number[] = [];
    const done = (bytes: number[]): void => void messages.push({ atMs: atMs % 8192, bytes });
    for (let at = 1; at < packet.length; at++) {
      const byte = packet[at];
      wasStamp = byte >= 0x80 && !wasStamp;
      if (wasStamp) [atMs, low] = [atMs + (byte - low & 0x7f), byte & 0x7f];
      else if (byte >= FIRST_REALTIME) done([byte]);
      else if (byte >= 0x80) {
        if (byte === END_OF_SYSEX && this.sysex) done([...this.sysex, byte]);
        this.sysex = byte === SYSEX ? [byte] : undefined;
        held = byte === SYSEX || byte === END_OF_SYSEX ? [] : [byte];
        running = byte <= SYSEX ? byte % SYSEX : running;
      } else if (this.sysex) {
        if (this.sysex.push(byte) > LONGEST_SYSEX) this.sysex = undefined;
      } else if (held.length || running) held = [...held.length ? held : [running], byte];
      if (held.length > dataBytesAfter(held[0])) done(held.splice(0));
    }
    return messages;
  }
}
