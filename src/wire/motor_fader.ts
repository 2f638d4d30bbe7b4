// The two protocols of Control Surface's motor controller besides MIDI: on I²C, and for tuning.

import { SlipDecoder, slipFramed } from "./slip.ts";

export function setpointBytes(index: number, counts: number): number[] {
  return [counts & 0xff, index << 4 | counts >> 8];
}

/** How many bytes must be read to learn of a fader. */
export function statusLength(index: number): number {
  return 3 + 2 * index;
}

export function statusIn(bytes: number[], index: number): { isTouched: boolean; counts: number } {
  return {
    isTouched: (bytes[0] >> index & 1) === 1,
    counts: (bytes[1 + 2 * index] | bytes[2 + 2 * index] << 8) / 16,
  };
}

const LETTERS = { kp: "p", ki: "i", kd: "d", cutoff: "c", max: "m", start: "s" };

/** For `start`, the value is how many times longer each part of the experiment is. */
export function tuningCommand(what: keyof Gains | "start", index: number, value: number): number[] {
  const number = new DataView(new ArrayBuffer(4));
  number.setFloat32(0, value, true);
  return slipFramed([
    ...new TextEncoder().encode(LETTERS[what] + index),
    ...new Uint8Array(number.buffer),
  ]);
}

/** The samples of an experiment at a stretch of 1. */
export const EXPERIMENT_SAMPLES = 864;

export interface TuningSample {
  atUs: number;
  setpoint: number;
  position: number;
  /** From -255 to 255. */
  control: number;
}

/** The samples in a stream. Anything else in it, such as start-up text, is passed over. */
export function tuningSamples(stream: readonly { atUs: number; byte: number }[]): TuningSample[] {
  return new SlipDecoder({ crc: "none" }).push(stream.map(({ byte }) => byte)).flatMap(
    ({ payload, consumed }) => {
      if (payload.length !== 6) return [];
      const [setpoint, position, control] = [0, 2, 4].map((at) =>
        (payload[at] | payload[at + 1] << 8) << 16 >> 16
      );
      return [{ atUs: stream[consumed - 1].atUs, setpoint, position, control }];
    },
  );
}

export type Gains = Partial<Record<"kp" | "ki" | "kd" | "cutoff" | "max", number>>;
