// BLE-MIDI packets. Each opens with the upper bits of a 13-bit count of milliseconds, and has the
// lower seven before every status byte.

import { dataBytesAfter, END_OF_SYSEX, FIRST_REALTIME, SYSEX } from "./midi.ts";

const LONGEST_SYSEX = 1 << 16;
/** What a packet holds until a larger size is agreed. */
export const PACKET_BYTES = 20;

/** A whole message and its time. */
export interface Stamped {
  atMs: number;
  bytes: number[];
}

class BleWriter {
  readonly packets: number[][] = [];
  #runningStatus = 0;
  #lastMs = 0;
  /** The time that a message under running status has if it is given no timestamp. */
  #stampedMs = NaN;

  constructor(readonly capacity: number) {}

  add(atMs: number, [status, ...data]: number[]): void {
    const stamp = 0x80 | atMs & 0x7f;
    const whole = status === SYSEX ? [stamp, status] : [stamp, status, ...data];
    const withoutStatus = atMs === this.#stampedMs ? data : [stamp, ...data];

    // A new packet ends running status, so the choice is made again once there is room.
    const shortest = (): number[] => status === this.#runningStatus ? withoutStatus : whole;
    this.#packetWithRoom(shortest().length, atMs).push(...shortest());

    this.#lastMs = atMs;
    this.#stampedMs = status < SYSEX ? atMs : NaN;
    if (status < SYSEX) this.#runningStatus = status;
    if (status !== SYSEX) return;

    this.#runningStatus = 0;
    for (const byte of data) {
      const piece = byte === END_OF_SYSEX ? [stamp, byte] : [byte];
      this.#packetWithRoom(piece.length, atMs).push(...piece);
    }
  }

  #packetWithRoom(length: number, atMs: number): number[] {
    const last = this.packets.at(-1);
    if (last && last.length + length <= this.capacity && atMs - this.#lastMs < 128) return last;

    const packet = [0x80 | atMs >> 7 & 0x3f];
    this.packets.push(packet);
    this.#runningStatus = 0;
    this.#stampedMs = NaN;
    return packet;
  }
}

/** Batches messages into packets, leaving out a status, and a time, that is as before. */
export function blePackets(messages: readonly Stamped[], capacity = PACKET_BYTES): number[][] {
  const writer = new BleWriter(capacity);
  for (const { atMs, bytes } of messages) writer.add(Math.floor(atMs), bytes);
  return writer.packets;
}

/** Reads packets in turn. Times are as they were stamped, and wrap at 8192. */
export class BleReader {
  private sysex: number[] | undefined;

  push(packet: ArrayLike<number>): Stamped[] {
    if (packet.length < 2 || packet[0] < 0x80) return [];

    const messages: Stamped[] = [];
    let atMs = (packet[0] & 0x3f) << 7;
    let lastStamp = 0;
    let isStamp = false;
    let runningStatus = 0;
    let pending: number[] = [];
    const emit = (bytes: number[]): void => void messages.push({ atMs: atMs % 8192, bytes });

    for (let at = 1; at < packet.length; at++) {
      const byte = packet[at];
      isStamp = byte >= 0x80 && !isStamp;

      if (isStamp) {
        atMs += byte - lastStamp & 0x7f;
        lastStamp = byte & 0x7f;
      } else if (byte >= FIRST_REALTIME) {
        emit([byte]);
      } else if (byte >= 0x80) {
        if (byte === END_OF_SYSEX && this.sysex) emit([...this.sysex, byte]);
        this.sysex = byte === SYSEX ? [byte] : undefined;
        pending = byte === SYSEX || byte === END_OF_SYSEX ? [] : [byte];
        if (byte <= SYSEX) runningStatus = byte === SYSEX ? 0 : byte;
      } else if (this.sysex) {
        this.sysex.push(byte);
        if (this.sysex.length > LONGEST_SYSEX) this.sysex = undefined;
      } else if (pending.length) {
        pending.push(byte);
      } else if (runningStatus) {
        pending = [runningStatus, byte];
      }

      if (pending.length > dataBytesAfter(pending[0])) emit(pending.splice(0));
    }
    return messages;
  }
}
