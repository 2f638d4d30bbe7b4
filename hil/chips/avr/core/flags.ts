// The status register's low six bits (H S V N Z C) for each kind of result, worked out once.

function flags(result: number, carry: number, overflow: number, halfCarry = 0): number {
  const negative = result >> 7 & 1;
  const zero = (result & 0xff) === 0 ? 1 : 0;
  return carry | zero << 1 | negative << 2 | overflow << 3 | (negative ^ overflow) << 4 |
    halfCarry << 5;
}

function table(length: number, entry: (index: number) => number): Uint8Array {
  return Uint8Array.from({ length }, (_, index) => entry(index));
}

/** The tables, under the names that translated code uses. */
export const FLAG_TABLES = {
  /** By a sum's or difference's nine bits, the carry into bit 4 (512) and into bit 7 (1024). */
  SUM: table(2048, (i) => flags(i, i >> 8 & 1, (i >> 8 ^ i >> 10) & 1, i >> 9 & 1)),
  /** By the result. */
  LOGIC: table(256, (i) => flags(i, 0, 0)),
  INC: table(256, (i) => flags(i, 0, i === 0x80 ? 1 : 0)),
  DEC: table(256, (i) => flags(i, 0, i === 0x7f ? 1 : 0)),
  /** By the result, and the bit shifted out (256). */
  SHIFT: table(512, (i) => flags(i, i >> 8, (i >> 8 ^ i >> 7) & 1)),
};
