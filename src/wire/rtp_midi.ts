// AppleMIDI: the packets of a session, and MIDI in RTP (RFC 6295). No recovery journal is sent or read.

import { Buffer } from "node:buffer";
import { dataBytesAfter, END_OF_SYSEX, FIRST_REALTIME, SYSEX } from "./midi.ts";

/** Times are in ticks of this length. */
export const TICK_US = 100;
const PROTOCOL = 2;
const RTP_VERSION = 0x80;
const PAYLOAD_TYPE = 0x61;
const LONG_HEADER = 0x80;
const FIRST_HAS_DELTA = 0x20;

/** A whole message, or a piece of a SysEx, some ticks after its packet's time. */
interface Command {
  after: number;
  bytes: number[];
}

type SessionPacket =
  /** An invitation, its acceptance, its refusal, and the end of a session. */
  | { kind: "IN" | "OK" | "NO" | "BY"; token: number; ssrc: number; name: string }
  /** One, two or three times of a clock exchange. */
  | { kind: "CK"; ssrc: number; times: number[] }
  /** What has been received, so that the other side can shorten its journal. */
  | { kind: "RS"; ssrc: number; sequence: number };

interface MidiPacket {
  kind: "midi";
  ssrc: number;
  sequence: number;
  time: number;
  commands: Command[];
}

export type Packet = SessionPacket | MidiPacket;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, index) => bytes.writeUInt32BE(value >>> 0, 4 * index));
  return bytes;
}

function encodeDelta(ticks: number): number[] {
  const shifts = [21, 14, 7].filter((shift) => ticks >> shift);
  return [...shifts.map((shift) => 0x80 | ticks >> shift & 0x7f), ticks & 0x7f];
}

function encodeMidiPacket({ commands, sequence, time, ssrc }: MidiPacket): Buffer {
  const withDeltas = commands.flatMap(({ after, bytes }, index) => {
    const previous = commands[index - 1]?.after ?? 0;
    return [...encodeDelta(after - previous), ...bytes];
  });
  const firstHasDelta = Boolean(commands[0]?.after);
  const list = firstHasDelta ? withDeltas : withDeltas.slice(1);

  const flags = firstHasDelta ? FIRST_HAS_DELTA : 0;
  const head = list.length < 16
    ? [flags | list.length]
    : [LONG_HEADER | flags | list.length >> 8, list.length & 0xff];

  return Buffer.concat([
    words(RTP_VERSION << 24 | PAYLOAD_TYPE << 16 | sequence & 0xffff, time, ssrc),
    Buffer.from([...head, ...list]),
  ]);
}

function encodeSessionBody(packet: SessionPacket): Buffer {
  if (packet.kind === "RS") return words(packet.ssrc, packet.sequence << 16);

  if (packet.kind === "CK") {
    const times = [0, 1, 2].map((index) => packet.times[index] ?? 0);
    const highAndLow = times.flatMap((time) => [Math.floor(time / 2 ** 32), time]);
    return words(packet.ssrc, packet.times.length - 1 << 24, ...highAndLow);
  }

  const name = Buffer.from(packet.name && `${packet.name}\0`);
  return Buffer.concat([words(PROTOCOL, packet.token, packet.ssrc), name]);
}

export function encodePacket(packet: Packet): Uint8Array {
  if (packet.kind === "midi") return encodeMidiPacket(packet);

  const signature = Buffer.from(`\xff\xff${packet.kind}`, "latin1");
  return Buffer.concat([signature, encodeSessionBody(packet)]);
}

/** A delta time of up to four bytes, and the offset after it. */
function deltaAt(list: Buffer, start: number): { ticks: number; end: number } {
  let ticks = 0;
  let end = start;
  while (end < start + 4 && end < list.length) {
    const byte = list[end++];
    ticks = ticks << 7 | byte & 0x7f;
    if (byte < 0x80) break;
  }
  return { ticks, end };
}

/** A piece of SysEx that goes on ends in F0, and the next starts with F7. Both are taken off. */
function withoutJoins(piece: number[]): number[] {
  const from = piece[0] === END_OF_SYSEX ? 1 : 0;
  return piece.at(-1) === END_OF_SYSEX ? piece.slice(from) : piece.slice(from, -1);
}

function commandsIn(list: Buffer, firstHasDelta: boolean): Command[] {
  const commands: Command[] = [];
  let at = 0;
  let after = 0;
  let runningStatus = 0;

  while (at < list.length) {
    if (firstHasDelta || commands.length) {
      const { ticks, end } = deltaAt(list, at);
      after += ticks;
      at = end;
    }

    const status = list[at] >= 0x80 ? list[at++] : runningStatus;
    if (!status) break;
    if (status < FIRST_REALTIME) runningStatus = status < SYSEX ? status : 0;

    const isSysex = status === SYSEX || status === END_OF_SYSEX;
    const length = isSysex
      ? list.subarray(at).findIndex((byte) => byte >= 0x80 && byte < FIRST_REALTIME) + 1
      : dataBytesAfter(status);
    if (at + length > list.length || (isSysex && !length)) break;

    const bytes = [status, ...list.subarray(at, at + length)];
    commands.push({ after, bytes: isSysex ? withoutJoins(bytes) : bytes });
    at += length;
  }
  return commands;
}

function decodeMidiPacket(bytes: Buffer): MidiPacket {
  const flags = bytes[12];
  const isLong = flags >= LONG_HEADER;
  const length = isLong ? (flags & 15) << 8 | bytes[13] : flags & 15;
  const list = bytes.subarray(isLong ? 14 : 13).subarray(0, length);

  return {
    kind: "midi",
    sequence: bytes.readUInt16BE(2),
    time: bytes.readUInt32BE(4),
    ssrc: bytes.readUInt32BE(8),
    commands: commandsIn(list, (flags & FIRST_HAS_DELTA) > 0),
  };
}

function decodeSessionPacket(bytes: Buffer): SessionPacket | undefined {
  if (bytes.readUInt16BE(0) !== 0xffff) return undefined;
  const kind = bytes.toString("latin1", 2, 4);
  const word = (index: number): number => bytes.readUInt32BE(4 * index);

  if (kind === "RS") return { kind, ssrc: word(1), sequence: word(2) >>> 16 };

  if (kind === "CK" && bytes.length >= 36) {
    const highWords = [3, 5, 7].slice(0, bytes[8] + 1);
    const times = highWords.map((index) => word(index) * 2 ** 32 + word(index + 1));
    return { kind, ssrc: word(1), times };
  }

  const hasToken = kind === "IN" || kind === "OK" || kind === "NO" || kind === "BY";
  if (!hasToken || bytes.length < 16) return undefined;
  return { kind, token: word(2), ssrc: word(3), name: bytes.toString("utf8", 16).split("\0")[0] };
}

/** Gives nothing for a datagram that is none of these. */
export function decodePacket(datagram: Uint8Array): Packet | undefined {
  const bytes = Buffer.from(datagram.buffer, datagram.byteOffset, datagram.length);
  if (bytes.length < 12) return undefined;

  const isRtp = bytes[0] >> 6 === RTP_VERSION >> 6 && bytes.length > 12;
  return isRtp ? decodeMidiPacket(bytes) : decodeSessionPacket(bytes);
}
