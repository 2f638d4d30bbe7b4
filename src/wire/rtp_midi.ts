// AppleMIDI: the packets of a session, and MIDI in RTP (RFC 6295). No recovery journal is sent or read.

import { Buffer } from "node:buffer";
import { dataBytesAfter } from "./ble_midi.ts";

/** Times are in ticks of this length. */
export const TICK_US = 100;
const PROTOCOL = 2;
const RTP_VERSION = 0x80;
const PAYLOAD_TYPE = 0x61;
const LONG_HEADER = 0x80;
const FIRST_HAS_DELTA = 0x20;
const SYSEX = 0xf0;
const END_OF_SYSEX = 0xf7;

export type Packet =
  /** An invitation, its acceptance, its refusal, and the end of a session. */
  | { kind: "IN" | "OK" | "NO" | "BY"; token: number; ssrc: number; name: string }
  /** One, two or three times of a clock exchange. */
  | { kind: "CK"; ssrc: number; times: number[] }
  /** What has been received, so that the other side can shorten its journal. */
  | { kind: "RS"; ssrc: number; sequence: number }
  /** Each command is a whole message, or a piece of a SysEx, some ticks after the packet's time. */
  | {
    kind: "midi";
    ssrc: number;
    sequence: number;
    time: number;
    commands: { after: number; bytes: number[] }[];
  };

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value >>> 0, 4 * index));
  return bytes;
}

function delta(ticks: number): number[] {
  return [21, 14, 7, 0].filter((shift) => !shift || ticks >> shift).map((shift) =>
    ticks >> shift & 0x7f | (shift && 0x80)
  );
}

export function encodePacket(packet: Packet): Uint8Array {
  if (packet.kind === "midi") {
    const { commands, sequence, time, ssrc } = packet;
    const list = commands.flatMap((
      { after, bytes },
      index,
    ) => [...delta(after - (commands[index - 1]?.after ?? 0)), ...bytes]).slice(
      commands[0]?.after ? 0 : 1,
    );
    const flags = commands[0]?.after ? FIRST_HAS_DELTA : 0;
    const head = list.length < 16
      ? [flags | list.length]
      : [LONG_HEADER | flags | list.length >> 8, list.length & 0xff];
    return Buffer.concat([
      words(RTP_VERSION << 24 | PAYLOAD_TYPE << 16 | sequence & 0xffff, time, ssrc),
      Buffer.from([...head, ...list]),
    ]);
  }
  const body = packet.kind === "CK"
    ? words(
      packet.ssrc,
      packet.times.length - 1 << 24,
      ...[0, 1, 2].flatMap((
        index,
      ) => [Math.floor((packet.times[index] ?? 0) / 2 ** 32), packet.times[index] ?? 0]),
    )
    : packet.kind === "RS"
    ? words(packet.ssrc, packet.sequence << 16)
    : Buffer.concat([
      words(PROTOCOL, packet.token, packet.ssrc),
      Buffer.from(packet.name && `${packet.name}\0`),
    ]);
  return Buffer.concat([Buffer.from(`\xff\xff${packet.kind}`, "latin1"), body]);
}

function commandsIn(list: Buffer, hasDelta: boolean): { after: number; bytes: number[] }[] {
  const commands = [];
  for (let at = 0, after = 0, running = 0; at < list.length; hasDelta = true) {
    let ticks = 0;
    for (
      let isMore = hasDelta, left = 4;
      isMore && left-- && at < list.length;
      isMore = list[at++] >= 0x80
    ) ticks = ticks << 7 | list[at] & 0x7f;
    const status = list[at] >= 0x80 ? list[at++] : running;
    if (!status) break;
    if (status < 0xf8) running = status < SYSEX ? status : 0;
    const isSysex = status === SYSEX || status === END_OF_SYSEX;
    const length = isSysex
      ? list.subarray(at).findIndex((byte) => byte >= 0x80 && byte < 0xf8) + 1
      : dataBytesAfter(status);
    if (at + length > list.length || (isSysex && !length)) break;
    const bytes = [status, ...list.subarray(at, at += length)];
    // A piece that goes on ends in F0, and the next starts with F7.
    commands.push({
      after: after += ticks,
      bytes: isSysex
        ? bytes.slice(
          Number(status === END_OF_SYSEX),
          bytes.at(-1) === END_OF_SYSEX ? undefined : -1,
        )
        : bytes,
    });
  }
  return commands;
}

/** Gives nothing for a datagram that is none of these. */
export function decodePacket(datagram: Uint8Array): Packet | undefined {
  const bytes = Buffer.from(datagram.buffer, datagram.byteOffset, datagram.length);
  if (bytes.length < 12) return undefined;
  const word = (index: number): number => bytes.readUInt32BE(4 * index);
  if (bytes[0] >> 6 === RTP_VERSION >> 6 && bytes.length > 12) {
    const isLong = bytes[12] >= LONG_HEADER;
    const flags = bytes[12];
    const length = isLong ? (flags & 15) << 8 | bytes[13] : flags & 15;
    const commands = commandsIn(
      bytes.subarray(isLong ? 14 : 13).subarray(0, length),
      (flags & FIRST_HAS_DELTA) > 0,
    );
    return { kind: "midi", sequence: word(0) & 0xffff, time: word(1), ssrc: word(2), commands };
  }
  const kind = bytes.readUInt16BE(0) === 0xffff ? bytes.toString("latin1", 2, 4) : "";
  if (kind === "RS") return { kind, ssrc: word(1), sequence: word(2) >>> 16 };
  if (kind === "CK" && bytes.length >= 36) {
    return {
      kind,
      ssrc: word(1),
      times: [3, 5, 7].slice(0, bytes[8] + 1).map((index) =>
        word(index) * 2 ** 32 + word(index + 1)
      ),
    };
  }
  if ((kind !== "IN" && kind !== "OK" && kind !== "NO" && kind !== "BY") || bytes.length < 16) {
    return undefined;
  }
  return { kind, token: word(2), ssrc: word(3), name: bytes.toString("utf8", 16).split("\0")[0] };
}
