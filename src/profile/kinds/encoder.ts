import { type Address, addressAfter } from "../../wire/address.ts";
import { RELATIVE_MODES, type RelativeMode } from "../../wire/relative.ts";
import { readAddress, type WrittenMessage } from "../syntax/message.ts";
import { namedPins, readPins, type WrittenPins } from "../syntax/pins.ts";
import { choice, flag, integer, message } from "../syntax/schema_parts.ts";
import type { ControlKind } from "./kind.ts";
import { contactOf } from "./terminal.ts";

export interface Encoder {
  kind: "encoder";
  id: string;
  pins?: { a: string; b: string };
  sends: Address;
  mode: RelativeMode | "absolute";
  /** Edges from one detent to the next, and steps sent for a detent. */
  pulses: number;
  speed: number;
  /** It counts down when a leads b. Which way is clockwise is up to the wiring, so without this either will do. */
  invert?: boolean;
  /** It may send more than that when it is turned fast. */
  accelerates: boolean;
}

interface WrittenEncoder
  extends Partial<Pick<Encoder, "mode" | "pulses" | "speed" | "invert" | "accelerates">> {
  pins?: WrittenPins;
  sends: WrittenMessage;
}

/** One encoder, with its defaults filled in. */
export function encoderFrom(id: string, { pins, sends, ...settings }: WrittenEncoder): Encoder {
  return {
    id,
    kind: "encoder",
    mode: "mackie" in sends ? "sign-magnitude" : "twos-complement",
    pulses: 4,
    speed: 1,
    accelerates: false,
    ...settings,
    ...(pins && { pins: readPins(pins) as Encoder["pins"] }),
    sends: readAddress(sends),
  };
}

export const ENCODER: ControlKind<Encoder, WrittenEncoder> = {
  settings: {
    pins: namedPins('"a": "D2", "b": "D3"', ["a", "b"]),
    sends: message(["cc"]),
    mode: choice([...RELATIVE_MODES, "absolute"], "The default is twos-complement."),
    pulses: {
      enum: [1, 2, 4],
      description: "Edges from one detent to the next: 1, 2 or 4, which is the default.",
    },
    speed: integer(1, 8, "Steps sent for a detent, from 1 to 8; the default is 1."),
    invert: flag("true if it counts down when a leads b, and false if up; by default either."),
    accelerates: flag("true if it sends more for a fast turn."),
  },
  required: ["sends"],
  read: (written, { id }) => ({ assembly: encoderFrom(id, written) }),

  terminals: (encoder) => [
    contactOf(encoder, "a", encoder.pins?.a),
    contactOf(encoder, "b", encoder.pins?.b),
  ],
  sends: ({ sends, mode }) => mode === "next-address" ? [sends, addressAfter(sends, 1)] : [sends],
  isBankable: true,
};
