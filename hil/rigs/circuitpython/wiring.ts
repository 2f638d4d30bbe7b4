import { allTerminals } from "../../../src/profile/controls.ts";
import { type Terminal, TERMINAL_NAMES } from "../../../src/profile/kinds/terminal.ts";
import { profileError } from "../../../src/profile/places.ts";
import type { Profile } from "../../../src/profile/profile.ts";

/** A contact, a wiper or a light, and where the stand-in modules find it. */
export interface Wire {
  control: Terminal;
  /** A board's pin, or an expander's as "0x30/4". */
  pin: string;
  /** For a button between two pins, as in a matrix. */
  otherPin?: string;

  /** For a light: which pixel it is, if the pin drives a strip. */
  pixel: number;
}

const NEOKEY = { keys: 4, firstKeyPin: 4, pixelPin: 3 };
const FORMS =
  'A pin is a name of the module board, such as "GP2" or "A0"; a pixel, as in "GP5/0"; a key between two pins, ' +
  'as in "GP2/GP6"; or on I²C, as in "neokey@0x30/0", "seesaw@0x38/18" or, for a pixel, "seesaw@0x38/14/0".';

/** A Pico has two names for these, and a Feather for its LED. */
const SAME_PINS = [
  ["A0", "GP26", "GP26_A0"],
  ["A1", "GP27", "GP27_A1"],
  ["A2", "GP28", "GP28_A2"],
  ["LED", "LED_BUILTIN", "GP25", "D13"],
];

export function pinOf(name: string): string {
  return SAME_PINS.find((names) => names.includes(name))?.[0] ?? name;
}

/** The chip, its address, and one or two numbers. */
const EXPANDER_PIN = /^(NEOKEY|SEESAW)@(0X[0-9A-F]{1,2}|\d+)\/(\d+)(?:\/(\d+))?$/;
/** The pin, and then a pixel or another pin. */
const BOARD_PIN = /^(?:BOARD\.)?([A-Z]\w*)(?:\/(?:(\d+)|([A-Z]\w*)))?$/;

function expanderWire(control: Terminal, match: RegExpExecArray): Wire | undefined {
  const [, chip, address, first, second] = match;
  const isLight = control.kind === "light";
  const onChip = (pin: number): string => `0x${Number(address).toString(16)}/${pin}`;

  if (chip === "SEESAW") {
    if (second && !isLight) return undefined;
    return { control, pin: onChip(Number(first)), pixel: Number(second ?? 0) };
  }

  const key = Number(first);
  if (second || control.kind === "wiper" || key >= NEOKEY.keys) return undefined;
  if (isLight) return { control, pin: onChip(NEOKEY.pixelPin), pixel: key };
  return { control, pin: onChip(NEOKEY.firstKeyPin + key), pixel: 0 };
}

function wireOf(control: Terminal, written: string): Wire | undefined {
  const onExpander = EXPANDER_PIN.exec(written);
  if (onExpander) return expanderWire(control, onExpander);

  const [, pin, pixel, other] = BOARD_PIN.exec(written) ?? [];
  const isLight = control.kind === "light";
  if (!pin || (pixel && !isLight) || (other && control.kind !== "contact")) return undefined;
  return {
    control,
    pin: pinOf(pin),
    pixel: Number(pixel ?? 0),
    ...(other && { otherPin: pinOf(other) }),
  };
}

/** @throws {InputError} if a pin is missing, makes no sense, or is taken. */
export function wireUp(profile: Profile): Wire[] {
  if (profile.parts) {
    throw profileError(
      profile,
      ["parts"],
      "the CircuitPython rig has no multiplexers or shift registers",
      "Leave them and their controls out of the profile for this rig.",
    );
  }

  const taken = new Map<string, string>();
  return allTerminals(profile).map((control) => {
    const refuse = (cause: string, mend: string): Error =>
      profileError(
        profile,
        ["controls", control.group ?? control.id, "pin"],
        `${control.id} ${cause}`,
        mend,
      );

    if (control.pin === undefined) throw refuse('needs a "pin" on the CircuitPython rig', FORMS);
    const wire = wireOf(control, control.pin.replaceAll(" ", ""));
    if (!wire) {
      throw refuse(`is a ${TERMINAL_NAMES[control.kind]}, and cannot be on ${control.pin}`, FORMS);
    }

    const place = [wire.pin, wire.otherPin, wire.pixel].sort().join();
    if (taken.has(place)) {
      throw refuse(
        `is on ${control.pin}, and so is ${taken.get(place)}`,
        "Give each control its own pin.",
      );
    }
    taken.set(place, control.id);
    return wire;
  });
}
