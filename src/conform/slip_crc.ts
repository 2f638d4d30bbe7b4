import type { InputError } from "../files/input_error.ts";
import { crcNamed, DEFAULT_CRC } from "../wire/crc.ts";
import { encodeSlip, MAX_FRAME_BYTES, SlipDecoder, type SlipOptions } from "../wire/slip.ts";
import { type Fields, fromHex, type GoldenKind, HEX, listOf, toHex, whole } from "./kind.ts";

const options = { crc: { type: "string" }, crcOrder: { enum: ["high-first", "low-first"] } };

function contradiction({ crc = DEFAULT_CRC }: Fields): string | undefined {
  try {
    crcNamed(String(crc));
    return undefined;
  } catch (error) {
    return (error as InputError).problems[0].cause;
  }
}

/** A payload, and its frame on the wire. */
export const slipEncode: GoldenKind = {
  inputs: { payload: HEX },
  options,
  outputs: { wire: HEX },
  contradiction,
  reference: (input) => ({ wire: toHex(encodeSlip(fromHex(input.payload), input as SlipOptions)) }),
};

const packet = {
  payload: HEX,
  checksum: { type: "number" },
  truncated: { type: "integer" },
  consumed: { type: "integer" },
};

/** A stream, and the frames that a fresh receiver finds in it. */
export const slipDecode: GoldenKind = {
  inputs: { bufferSize: whole(0, MAX_FRAME_BYTES), wire: HEX },
  options,
  outputs: {
    packets: listOf({ type: "object", properties: packet, required: Object.keys(packet) }),
  },
  contradiction,
  reference: (input) => ({
    packets: new SlipDecoder(input as SlipOptions).push(fromHex(input.wire))
      .map(({ payload, checksum, truncated, consumed }) => (
        { payload: toHex(payload), checksum, truncated, consumed }
      )),
  }),
};
