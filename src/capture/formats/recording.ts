// What every source of recorded MIDI looks like to those who read it.

import { FIRST_REALTIME, hasOneDataByte } from "../../wire/midi.ts";

export const MOST_PORTS = 64;

export interface RecordedPort {
  name: string;
  /** It carries what a host sent, and not what a device did. */
  isToDevice?: boolean;
}

export interface Listener {
  /** Some of a port's bytes. Without times, `atMs` is 0. The array may be used again afterwards. */
  bytes(atMs: number, port: number, data: ArrayLike<number>, from: number, to: number): void;
  /** The recorder itself was held up. */
  stall?(fromMs: number, toMs: number): void;
}

/** `resolutionMs` is known by its first message, and the rest once it has been played. */
export interface Recording {
  /** "a MIDI-OX log". */
  format: string;
  ports: RecordedPort[];
  /** The step of its times; missing if it has none. */
  resolutionMs?: number;
  /** It holds a whole piece, and was not cut from a stream. */
  isWhole?: boolean;
  /** When recording stopped. */
  endMs?: number;
  /** The fault that stopped it. */
  lost?: string;
  /** What had to be assumed or left out. */
  notes: string[];
  play(listener: Listener): void;
}

/** Takes a message's status and data bytes. SysEx comes as its F0 alone. */
export type MessageSink = (
  atMs: number,
  port: number,
  status: number,
  a: number,
  b: number,
) => void;

/** Splits each port's bytes into messages. Unlike `MidiParser` it makes no objects, since a night has millions. */
export function splitter(sink: MessageSink): Listener["bytes"] {
  // For each port: the status in force, and its first data byte or -1.
  const states: Int16Array[] = [];

  return (atMs, port, data, from, to) => {
    states[port] ??= Int16Array.of(0, -1);
    const state = states[port];

    for (let at = from; at < to; at++) {
      const byte = data[at];
      const status = state[0];

      if (byte >= 0x80) {
        if (byte >= 0xf0 && byte !== 0xf7) sink(atMs, port, byte, 0, 0);
        if (byte >= FIRST_REALTIME) continue;
        state[0] = byte < 0xf0 ? byte : 0;
        state[1] = -1;
      } else if (hasOneDataByte(status)) {
        sink(atMs, port, status, byte, 0);
      } else if (state[1] < 0) {
        state[1] = status ? byte : -1;
      } else {
        sink(atMs, port, status, state[1], byte);
        state[1] = -1;
      }
    }
  };
}
