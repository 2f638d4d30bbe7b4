import { pinList, pinName, readPins, type WrittenPins } from "./syntax/pins.ts";
import { integer, type Kinds, number, pin } from "./syntax/schema_parts.ts";

/** A chip whose own pins take controls: "mux/3". Ids are in capitals, as pins are. */
export type Part =
  & { id: string }
  & (
    | { kind: "4051" | "4067"; signal: string; select: string[]; enable?: string; settleUs: number }
    /** Without `data` and `clock`, it is on the board's SPI. */
    | { kind: "74hc595" | "max7219"; latch: string; data?: string; clock?: string; chips: number }
  );

const multiplexer = (lines: number): Kinds[string] => ({
  settings: {
    signal: pin,
    select: pinList(`Its select pins, the lowest bit first: up to ${lines}.`, 1, lines),
    enable: pin,
    settleUs: number(
      0,
      5000,
      "How long its output takes to come within a count, up to 5000 µs; the default is 10.",
    ),
  },
  required: ["signal", "select"],
});

const chain: Kinds[string] = {
  settings: {
    latch: pin,
    data: pin,
    clock: pin,
    chips: integer(1, 32, "How many in a row, from 1 to 32."),
  },
  required: ["latch"],
};

export const PARTS: Kinds = {
  "4051": multiplexer(3),
  "4067": multiplexer(4),
  "74hc595": chain,
  max7219: chain,
};

export type WrittenPart = WrittenPins & { kind: Part["kind"] | 4051 | 4067 };

export function readParts(written: Record<string, WrittenPart>): Part[] {
  return Object.entries(written).map(([name, part]) => {
    const { kind, select, settleUs = 10, chips = 1, ...pins } = part;
    const settings = select ? { select: [select].flat().map(pinName), settleUs } : { chips };
    return { id: name.toUpperCase(), kind: String(kind), ...readPins(pins), ...settings } as Part;
  });
}
