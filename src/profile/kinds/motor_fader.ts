import type { Address } from "../../wire/address.ts";
import type { Gains } from "../../wire/motor_fader.ts";
import { readAddress, type WrittenMessage } from "../syntax/message.ts";
import { I2C_ADDRESS, namedPins, readPins, type WrittenPins } from "../syntax/pins.ts";
import { byName, choice, flag, integer, message, number, object } from "../syntax/schema_parts.ts";
import type { ControlKind, Entry, ReadEntry } from "./kind.ts";

export interface MotorFader {
  kind: "motor-fader";
  id: string;
  pins: Partial<Record<"wiper" | "touch" | "send" | "direction" | "pwm" | "enable", string>>;
  /** `inputs`: direction and pwm are the two inputs of a bridge. `phase`: one picks the way, the other the power. */
  driver: "inputs" | "phase";
  invert: boolean;
  sends?: Address;
  follows?: Address;
  touch?: Address;
  via: "midi" | "i2c" | "tuning";
  /** Its number and its controller's address, on I²C or for tuning. */
  index: number;
  address: number;
  /** Sets to compare, by name. */
  gains: Record<string, Gains>;
}

interface WrittenFader
  extends Partial<Pick<MotorFader, "driver" | "invert" | "via" | "index" | "address" | "gains">> {
  pins?: WrittenPins;
  sends?: WrittenMessage;
  follows?: WrittenMessage;
  touch?: WrittenMessage;
}

const GAIN = number(0, 100_000, "A number of 0 or more.");

function read(written: WrittenFader, entry: Entry): ReadEntry {
  const { via = "midi", sends, follows = sends, touch, gains } = written;
  if (via === "midi" && !follows) {
    const mend = 'Add "sends": { "pitchBend": true }, or say what it is driven "via".';
    throw entry.refuse([], 'needs "sends"', mend);
  }
  if (gains && via !== "tuning") {
    const cause = "has gains, which only the tuning protocol can set";
    throw entry.refuse(["gains"], cause, 'Set "via": "tuning".');
  }

  const fadersBefore = entry.earlier.filter(({ kind }) => kind === "motor-fader").length;
  const fader: MotorFader = {
    id: entry.id,
    kind: "motor-fader",
    driver: written.driver ?? "inputs",
    invert: written.invert ?? false,
    via,
    index: written.index ?? fadersBefore,
    address: written.address ?? 8,
    gains: gains ?? {},
    pins: readPins(written.pins),
    ...(sends && { sends: readAddress(sends) }),
    ...(follows && { follows: readAddress(follows) }),
    ...(touch && { touch: readAddress(touch) }),
  };
  return { assembly: fader };
}

export const MOTOR_FADER: ControlKind<MotorFader, WrittenFader> = {
  settings: {
    pins: namedPins(
      '"wiper": "A0", "touch": "D8", "direction": "D2", "pwm": "D3"',
      ["wiper", "direction", "pwm"],
      ["touch", "send", "enable"],
    ),
    driver: choice(["inputs", "phase"], "The default is inputs."),
    invert: flag("true if the motor is wired the other way round."),
    sends: message(["pitchBend", "cc", "cc14"]),
    follows: message(["pitchBend", "cc", "cc14"]),
    touch: message(["note", "cc"]),
    via: choice(["midi", "i2c", "tuning"], "How it is told where to go; the default is midi."),
    index: integer(
      0,
      3,
      "Its number on its controller, from 0 to 3; by default its place in the profile.",
    ),
    address: I2C_ADDRESS,
    gains: byName(
      "Sets of gains to compare, by name.",
      object(
        'Gains, as in { "kp": 6, "ki": 2, "kd": 0.035, "cutoff": 60 }.',
        { kp: GAIN, ki: GAIN, kd: GAIN, cutoff: GAIN, max: GAIN },
      ),
    ),
  },
  required: [],
  read,

  hardware: "motor",
  sends: ({ via, sends, touch }) => via === "midi" ? [sends ?? [], touch ?? []].flat() : [],
  usesMidi: ({ via }) => via === "midi",
};
