import type { Circuit } from "../circuit/circuit.ts";
import { type Chain, solderChain } from "./shift_chain.ts";

const REGISTER = { decode: 9, scanLimit: 11, isAwake: 12, test: 15 };

/** Its own font, for 0 to 9, "-", E, H, L, P and blank. Segments A to G are bits 6 to 0. */
const CODE_B = [
  0x7e,
  0x30,
  0x6d,
  0x79,
  0x33,
  0x5b,
  0x5f,
  0x70,
  0x7f,
  0x7b,
  0x01,
  0x4f,
  0x37,
  0x0e,
  0x67,
  0x00,
];

const POINT = 0x80;

/** Other ways to draw a 6, a 7 and a 9. */
const SHAPES = new Map([
  ...CODE_B.map((segments, code) => [segments, "0123456789-EHLP "[code]] as const),
  [0x1f, "6"],
  [0x72, "7"],
  [0x73, "9"],
]);

/** What a digit reads as, with its point. */
export function readSegments(segments: number): string {
  return (SHAPES.get(segments & ~POINT) ?? "?") + (segments & POINT ? "." : "");
}

function segmentsOf(registers: Uint8Array, digit: number): number {
  if (registers[REGISTER.test] & 1) return 0xff;
  if (!(registers[REGISTER.isAwake] & 1) || digit > (registers[REGISTER.scanLimit] & 7)) return 0;

  const value = registers[1 + digit];
  return registers[REGISTER.decode] >> digit & 1 ? CODE_B[value & 15] | value & POINT : value;
}

/** @param show told of the segments of every digit, eight for each chip. */
export function solderMax7219(
  circuit: Circuit,
  chain: Chain,
  show: (digits: number[]) => void,
): void {
  const chips = circuit.keep(Array.from({ length: chain.chips }, () => new Uint8Array(16)));

  solderChain(circuit, chain, 16, (words) => {
    words.forEach((word, chip) => chips[chip][word >> 8 & 15] = word);
    show(
      chips.flatMap((registers) =>
        Array.from({ length: 8 }, (_, digit) => segmentsOf(registers, digit))
      ),
    );
  });
}
