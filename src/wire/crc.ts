import * as catalogue from "js-crc/models";
import { InputError } from "../files/input_error.ts";
import { nearest } from "../files/suggest.ts";

/** A checksum for frames. */
export interface Crc {
  name: string;
  /** How many bytes it adds to a frame. */
  size: number;
  /** The checksum of some bytes, high byte first. */
  of(bytes: ArrayLike<number>): number[];
}

/** What SLIPStreamCRC's examples and the probe protocol use. */
export const DEFAULT_CRC = "CRC-16/CCITT-FALSE";

type Model = { array(bytes: Uint8Array): number[] };

const keyOf = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, "");

const MODELS = new Map(
  Object.entries((catalogue as unknown as { default: Record<string, Model> }).default)
    .map(([name, model]) => [keyOf(name), { model, name: catalogueName(name) }]),
);

/** `crc_16_ccitt_false` as the catalogue spells it. */
function catalogueName(name: string): string {
  return name.toUpperCase().replace(/^CRC_(\d+)_/, "CRC-$1/").replaceAll("_", "-");
}

/**
 * A CRC by its name or an alias in the RevEng catalogue, in any letter case; or "none".
 *
 * @throws {InputError} for a name that is not there.
 * @example
 * ```ts
 * crcNamed("CRC-16/MODBUS").of(new TextEncoder().encode("123456789")); // [0x4b, 0x37]
 * ```
 */
export function crcNamed(name: string): Crc {
  if (keyOf(name) === "none") return { name: "none", size: 0, of: () => [] };
  const found = MODELS.get(keyOf(name));
  if (found) {
    const of = (bytes: ArrayLike<number>): number[] => found.model.array(Uint8Array.from(bytes));
    return { name: found.name, size: of([]).length, of };
  }
  const close = nearest(name.toUpperCase(), [...MODELS.values()].map((each) => each.name));
  throw new InputError({
    cause: `there is no CRC "${name}"`,
    mend: close
      ? `Did you mean "${close}"?`
      : `Give a name from the RevEng catalogue, such as ${DEFAULT_CRC} or CRC-32/ISO-HDLC, or "none".`,
  });
}
