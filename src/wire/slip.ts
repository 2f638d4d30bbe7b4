import { type Crc, crcNamed, DEFAULT_CRC } from "./crc.ts";

export const END = 0xc0;
export const ESC = 0xdb;
const ESC_END = 0xdc;
const ESC_ESC = 0xdd;

/** Of a longer frame the rest is only counted, and it is never good. */
export const MAX_FRAME_BYTES = 1 << 20;

/** How frames are checked. The defaults are those of SLIPStreamCRC's examples. */
export interface SlipOptions {
  /** A name from the RevEng catalogue, or "none". CRC-16/CCITT-FALSE by default. */
  crc?: string;
  /** Which byte of the checksum is sent first. The high one by default. */
  crcOrder?: "high-first" | "low-first";
}

/** Options for {@link SlipDecoder}. */
export interface SlipDecoderOptions extends SlipOptions {
  /** The most of a payload that is kept, as by a device with a buffer of this size. */
  bufferSize?: number;
}

/** A frame as it was received. Bad ones are delivered too. */
export interface SlipFrame {
  payload: Uint8Array;
  /** Its checksum is right, and nothing was cut off. */
  isGood: boolean;
  /** The CRC of payload and checksum together, as SLIPStreamCRC gives it: 0 with the default CRC. */
  checksum: number;
  /** Bytes of the payload that did not fit the buffer. */
  truncated: number;
  /** Bytes of the stream up to and including its END. */
  consumed: number;
}

function trailer(crc: Crc, { crcOrder }: SlipOptions, payload: ArrayLike<number>): number[] {
  return crcOrder === "low-first" ? crc.of(payload).reverse() : crc.of(payload);
}

function escaped(byte: number): number | number[] {
  if (byte === END) return [ESC, ESC_END];
  return byte === ESC ? [ESC, ESC_ESC] : byte;
}

/** What a byte stands for after an ESC. */
function unescaped(byte: number): number {
  if (byte === ESC_END) return END;
  return byte === ESC_ESC ? ESC : byte;
}

/** Some bytes as one frame, with no checksum added. */
export function slipFramed(bytes: readonly number[]): number[] {
  return [END, ...bytes.flatMap(escaped), END];
}

/** A payload followed by its checksum, not yet framed. */
export function withChecksum(payload: Iterable<number>, options: SlipOptions = {}): number[] {
  const bytes = [...payload];
  return bytes.concat(trailer(crcNamed(options.crc ?? DEFAULT_CRC), options, bytes));
}

/**
 * Frames a payload: END, the escaped payload and checksum, END.
 *
 * @throws {InputError} for an unknown CRC.
 */
export function encodeSlip(payload: Iterable<number>, options: SlipOptions = {}): Uint8Array {
  return Uint8Array.from(slipFramed(withChecksum(payload, options)));
}

/**
 * Finds the frames in a stream, however it is split. It agrees with SLIPStreamCRC byte for byte,
 * except that a frame which overflows the buffer does not spoil the next one.
 *
 * @example
 * ```ts
 * const [{ payload, isGood }] = new SlipDecoder().push(encodeSlip([1, 2, 3]));
 * ```
 */
export class SlipDecoder {
  readonly #options: SlipDecoderOptions;
  readonly #crc: Crc;
  /** An ordinary field, so that it is saved with an emulated machine. */
  private readonly decoding = {
    held: [] as number[],
    length: 0,
    consumed: 0,
    isEscaped: false,
  };

  /** @throws {InputError} for an unknown CRC. */
  constructor(options: SlipDecoderOptions = {}) {
    this.#options = options;
    this.#crc = crcNamed(options.crc ?? DEFAULT_CRC);
  }

  /** Takes more bytes, and returns the frames that they end. One with no payload is not a frame. */
  push(bytes: Iterable<number>): SlipFrame[] {
    const frames: SlipFrame[] = [];
    for (const byte of bytes) {
      this.decoding.consumed++;
      if (byte === END) this.#end(frames);
      else if (byte !== ESC) this.#hold(byte);
      this.decoding.isEscaped = byte === ESC;
    }
    return frames;
  }

  #hold(byte: number): void {
    this.decoding.length++;
    if (this.decoding.length > MAX_FRAME_BYTES) return;
    this.decoding.held.push(this.decoding.isEscaped ? unescaped(byte) : byte);
  }

  #end(frames: SlipFrame[]): void {
    const { held, length } = this.decoding;
    this.decoding.held = [];
    this.decoding.length = 0;

    const crc = this.#crc;
    const { bufferSize = MAX_FRAME_BYTES } = this.#options;
    if (Math.min(length, bufferSize) <= crc.size) return;

    const whole = held.slice(0, length - crc.size);
    const payload = Uint8Array.from(whole.slice(0, bufferSize));
    const truncated = length - crc.size - payload.length;
    const isRight = trailer(crc, this.#options, whole)
      .every((byte, index) => byte === held[whole.length + index]);

    frames.push({
      payload,
      isGood: isRight && truncated === 0,
      checksum: crc.of(held).reduce((sum, byte) => 256 * sum + byte, 0),
      truncated,
      consumed: this.decoding.consumed,
    });
  }
}
