import { type Address, fullScale } from "../../wire/address.ts";
import { ALSO, readAddress, type WrittenMessage } from "../syntax/message.ts";
import { flag, integer, list, message, number, pair } from "../syntax/schema_parts.ts";
import { GROUP_SETTINGS, type Member, oneOrSeveral, ownPin, type WrittenGroup } from "./group.ts";
import type { Contradiction, ControlKind } from "./kind.ts";

export interface Pot extends Member {
  kind: "pot";
  id: string;
  pin?: string;
  invert: boolean;
  sends: Address;
  /** The lowest and the highest value that it should reach. */
  range: [min: number, max: number];
  /** Its value at some points of its travel, with straight lines between. */
  curve?: [percent: number, value: number][];
  /** Other messages that it may send. */
  also: Address[];
}

interface WrittenPot extends WrittenGroup, Partial<Pick<Pot, "invert" | "range" | "curve">> {
  sends: WrittenMessage;
  also?: WrittenMessage[];
}

export function potFrom(id: string, written: WrittenPot): Pot {
  const { curve, also = [] } = written;
  const sends = readAddress(written.sends);
  const first = curve ? curve[0][1] : 0;
  const last = curve ? curve.at(-1)![1] : fullScale(sends);

  return {
    kind: "pot",
    id,
    ...ownPin(written),
    invert: written.invert ?? first > last,
    sends,
    range: written.range ?? [Math.min(first, last), Math.max(first, last)],
    ...(curve && { curve }),
    also: also.map(readAddress),
  };
}

function isInOrder(curve: NonNullable<Pot["curve"]>, invert: boolean): boolean {
  const goesOn = curve.slice(1).every(([percent, value], index) => {
    const [percentBefore, valueBefore] = curve[index];
    return percent > percentBefore && (invert ? value <= valueBefore : value >= valueBefore);
  });
  return goesOn && curve[0][0] === 0 && curve.at(-1)![0] === 100;
}

function contradiction(
  { range: [min, max], curve, invert, sends }: Pot,
): Contradiction | undefined {
  if (curve && !isInOrder(curve, invert)) {
    return {
      at: ["curve"],
      cause: "has a curve that is out of order",
      mend: "Go from 0 to 100 percent, with values that never turn back.",
    };
  }

  const top = fullScale(sends);
  if (min < max && max <= top) return undefined;
  return {
    at: ["range"],
    cause: `cannot range from ${min} to ${max}`,
    mend: `Give the lower value first, and stay within 0 to ${top}. To reverse it, use "invert".`,
  };
}

export const POT: ControlKind<Pot, WrittenPot> = {
  settings: {
    ...GROUP_SETTINGS,
    sends: message(["cc", "cc14", "nrpn", "pitchBend"]),
    invert: flag("true if the value falls as the wiper's voltage rises."),
    range: pair(
      "The lowest and the highest value, as in [0, 100].",
      integer(0, 16383, "A value is a number from 0 to 127, or to 16383 with 14 bits."),
    ),
    curve: {
      ...list(
        "Points on its curve, as in [[0, 0], [50, 20], [100, 127]].",
        pair("A percentage of its travel, and the value there.", number(0, 16383, "From 0 up.")),
      ),
      minItems: 2,
    },
    also: ALSO,
  },
  required: ["sends"],
  read: (written, entry) => oneOrSeveral(potFrom(entry.id, written), "sends", written, entry),
  contradiction,

  terminals: ({ id, pin, group }) => [{ kind: "wiper", id, pin, group, setting: "pin" }],
  sends: (pot) => [pot.sends],
  isBankable: true,
};
