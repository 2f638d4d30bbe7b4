import { InputError } from "../../../../src/files/input_error.ts";
import { hex } from "../../../../src/wire/midi.ts";
import type { Segment } from "./segment.ts";

const RECORD = { data: 0, end: 1, segment: 2, startSegment: 3, linear: 4, startLinear: 5 };
/** The count, two of address, the type and the checksum. */
const OVERHEAD_BYTES = 5;
const REBUILD = "The file is damaged: build or copy it again.";

/** The bytes of a record, once its length and its checksum are found right. */
function bytesOf(record: string, refuse: (cause: string) => InputError): Uint8Array {
  const stray = record.slice(1).match(/[^0-9a-f]/i);
  if (stray) throw refuse(`${JSON.stringify(stray[0])} is not a hex digit`);

  const bytes = Uint8Array.from(record.match(/\w\w/g) ?? [], (pair) => parseInt(pair, 16));
  const digits = 2 * ((bytes[0] ?? 0) + OVERHEAD_BYTES);
  if (record.length - 1 !== digits) {
    throw refuse(`the record should have ${digits} digits, and has ${record.length - 1}`);
  }

  const sum = -bytes.subarray(0, -1).reduce((total, byte) => total + byte, 0) & 0xff;
  if (sum !== bytes.at(-1)) {
    throw refuse(`the checksum is ${hex([bytes.at(-1)!])}, but the bytes give ${hex([sum])}`);
  }
  return bytes;
}

/**
 * Reads Intel HEX, in either letter case and with blank lines anywhere.
 *
 * @throws {InputError} naming the line.
 */
export function parseIntelHex(text: string, file: string): Segment[] {
  const segments: Segment[] = [];
  const lines = text.trimEnd().split("\n");
  let base = 0;
  let hasEnded = false;

  for (const [index, untrimmed] of lines.entries()) {
    const line = index + 1;
    const refuse = (cause: string, mend = REBUILD): InputError =>
      new InputError({ file, line, cause, mend });

    const record = untrimmed.trim();
    // Old tools end a file with Ctrl-Z.
    if (record === "" || record === "\x1a") continue;
    if (record[0] !== ":") {
      throw refuse(
        'this is not Intel HEX: the line does not start with ":"',
        "Name the compiled .hex or .elf. In the Arduino IDE: Sketch > Export Compiled Binary.",
      );
    }
    if (hasEnded) {
      throw refuse("a record follows the end record", "Two files were joined: use one of them.");
    }

    const bytes = bytesOf(record, refuse);
    const [, high, low, type] = bytes;
    const data = bytes.subarray(4, -1);
    if (type === RECORD.data) {
      segments.push({ address: base + high * 256 + low, bytes: data, line });
    } else if (type === RECORD.end) {
      hasEnded = true;
    } else if (type === RECORD.segment || type === RECORD.linear) {
      if (data.length !== 2) throw refuse("an address record must hold two bytes");
      base = (data[0] * 256 + data[1]) * (type === RECORD.segment ? 0x10 : 0x10000);
    } else if (type > RECORD.startLinear) {
      throw refuse(`there is no record type ${hex([type])}`);
    }
  }

  if (hasEnded) return segments;
  const cause = "the file stops before its end record (:00000001FF)";
  throw new InputError({ file, line: lines.length, cause, mend: REBUILD });
}
