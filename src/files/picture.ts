// Pictures of one bit a pixel, and PNG files of them.

import { Buffer } from "node:buffer";
import { decode, encode } from "fast-png";
import { InputError, type Place } from "./input_error.ts";
import { readBytes } from "./read_file.ts";

export function pictureOf(
  width: number,
  height: number,
  isLit: (x: number, y: number) => boolean,
): Picture {
  const bytes = Buffer.alloc(Math.ceil(width * height / 8));
  for (let at = 0; at < width * height; at++) {
    if (isLit(at % width, Math.floor(at / width))) bytes[at >> 3] |= 0x80 >> at % 8;
  }
  return { width, height, bits: bytes.toString("base64") };
}

export function pixelsOf({ width, height, bits }: Picture): boolean[] {
  const bytes = Buffer.from(bits, "base64");
  return Array.from({ length: width * height }, (_, at) => (bytes[at >> 3] & 0x80 >> at % 8) > 0);
}

export function pngOf(picture: Picture): Uint8Array {
  return encode({
    width: picture.width,
    height: picture.height,
    channels: 1,
    data: Uint8Array.from(pixelsOf(picture), (isLit) => isLit ? 255 : 0),
  });
}

/** A pixel is lit if it is opaque, and some colour in it is over half. @throws {InputError} */
export function readPicture(file: string, width: number, height: number, namedAt: Place): Picture {
  const bytes = Buffer.from(readBytes(file, "picture", namedAt));
  const refuse = (cause: string): InputError =>
    new InputError({
      file,
      cause,
      mend: `Save it as a PNG of ${width} by ${height} pixels, white on black.`,
    });
  if (bytes.length < 24 || bytes.toString("latin1", 1, 4) !== "PNG") {
    throw refuse("this is no PNG file");
  }
  const size = [16, 20].map((at) => bytes.readUInt32BE(at)).join(" by ");
  if (size !== `${width} by ${height}`) throw refuse(`this picture is ${size} pixels`);

  try {
    const { data, depth, channels, palette } = decode(bytes, { checkCrc: true });
    const rowBytes = Math.ceil(width * depth / 8);
    return pictureOf(width, height, (x, y) => {
      const at = (y * width + x) * channels;
      const samples = depth < 8
        ? [data[y * rowBytes + (x * depth >> 3)] >> 8 - depth - x * depth % 8 & 2 ** depth - 1]
        : [...data.subarray(at, at + channels)];
      const parts = palette
        ? palette[samples[0]].map((part) => part / 255)
        : samples.map((part) => part / (2 ** depth - 1));
      const alpha = parts.length % 2 ? 1 : parts.pop()!;
      return alpha > 0.5 && Math.max(...parts) > 0.5;
    });
  } catch (error) {
    throw refuse(`bad PNG: ${(error as Error).message}`);
  }
}

/** One bit for each pixel, row by row from the top left, in base64. */
export interface Picture {
  width: number;
  height: number;
  bits: string;
}
