// A ZIP archive, read by its central directory and one entry at a time: a project may hold
// gigabytes of audio, of which nothing is wanted.

import { Buffer } from "node:buffer";
import zlib from "node:zlib";
import { InputError } from "./input_error.ts";

/** Bytes that can be read from any place. */
export interface Bytes {
  size: number;
  /** Fewer than were asked for where they end. */
  read(offset: number, length: number): Buffer;
}

/** A file in an archive or a folder. */
export interface Entry {
  name: string;
  size: number;
  /** @throws {InputError} if it is damaged. The caller is to look at `size` first. */
  read(): Uint8Array;
  /** Set if it is not packed, and so can be read where it lies. */
  inPlace?(): Bytes;
}

const SIGNATURES = {
  local: 0x04034b50,
  central: 0x02014b50,
  end: "PK\x05\x06",
  locator: 0x07064b50,
  end64: 0x06064b50,
};
const SIZES = { local: 30, central: 46, end: 22, locator: 20, end64: 56 };
const STORED = 0;
const DEFLATED = 8;
/** A field that is all ones has its value among the 64-bit ones. */
const SEE_ZIP64 = 0xffffffff;
const MAX_ENTRIES = 100_000;
const MAX_DIRECTORY_BYTES = 32 << 20;

export function inMemory(bytes: Uint8Array): Bytes {
  const all = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { size: all.length, read: (offset, length) => all.subarray(offset, offset + length) };
}

function zip64Values(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const field = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from(
      { length: field.length >> 3 },
      (_, index) => Number(field.readBigUInt64LE(8 * index)),
    );
  }
  return [];
}

/** What the central directory says of a file. */
interface Listing {
  name: string;
  size: number;
  packedSize: number;
  /** Of its local header. */
  offset: number;
  method: number;
  isLocked: boolean;
  crc: number;
}

function listingOf(head: Buffer, name: string, extra: Buffer): Listing {
  const wide = zip64Values(extra);
  const [size, packedSize, offset] = [24, 20, 42]
    .map((at) => head.readUInt32LE(at))
    .map((value) => value === SEE_ZIP64 ? wide.shift() ?? value : value);

  const method = head.readUInt16LE(10);
  const isLocked = (head.readUInt16LE(8) & 1) === 1;
  return { name, size, packedSize, offset, method, isLocked, crc: head.readUInt32LE(16) };
}

class Archive {
  constructor(readonly bytes: Bytes, readonly file: string, readonly mend: string) {}

  refuse(cause: string, offset?: number): InputError {
    return new InputError({ file: this.file, offset, cause, mend: this.mend });
  }

  /** All of a stretch, which starts with the signature if one is given. */
  take(offset: number, length: number, what: string, signature?: number): Buffer {
    const taken = offset >= 0 && offset + length <= this.bytes.size
      ? this.bytes.read(offset, length)
      : undefined;
    if (taken?.length === length && (!signature || taken.readUInt32LE(0) === signature)) {
      return taken;
    }
    throw this.refuse(
      `the archive is damaged: ${what} is not where it should be`,
      Math.max(0, Math.min(offset, this.bytes.size)),
    );
  }

  /** The archive's last bytes, and where the end record is among them. */
  #endRecord(): { tail: Buffer; at: number } {
    const { size } = this.bytes;
    const tailAt = Math.max(0, size - SIZES.end - 0xffff);
    const tail = this.bytes.read(tailAt, size - tailAt);

    const lastPlace = tail.length - SIZES.end;
    const at = lastPlace < 0 ? -1 : tail.lastIndexOf(SIGNATURES.end, lastPlace, "latin1");
    if (at >= 0) return { tail, at };

    if (this.bytes.read(0, 2).toString("latin1") === "PK") {
      throw this.refuse("the archive is cut short: its list of contents is missing", size);
    }
    throw this.refuse(size ? "this is no ZIP archive" : "this file is empty");
  }

  directory(): { count: number; length: number; offset: number } {
    const { tail, at } = this.#endRecord();

    const isZip64 = at >= SIZES.locator &&
      tail.readUInt32LE(at - SIZES.locator) === SIGNATURES.locator;
    if (!isZip64) {
      return {
        count: tail.readUInt16LE(at + 10),
        length: tail.readUInt32LE(at + 12),
        offset: tail.readUInt32LE(at + 16),
      };
    }

    const endAt = Number(tail.readBigUInt64LE(at - 12));
    const end = this.take(endAt, SIZES.end64, "its list of contents", SIGNATURES.end64);
    const [count, length, offset] = [32, 40, 48].map((place) => Number(end.readBigUInt64LE(place)));
    return { count, length, offset };
  }

  #dataOffset({ name, offset }: Listing): number {
    const local = this.take(offset, SIZES.local, name, SIGNATURES.local);
    return offset + SIZES.local + local.readUInt16LE(26) + local.readUInt16LE(28);
  }

  #unpack(listing: Listing): Uint8Array {
    const { name, size, packedSize, offset, method } = listing;
    const damaged = (how: string): InputError =>
      this.refuse(`the archive is damaged: ${name} ${how}`, offset);

    if (listing.isLocked) throw this.refuse(`${name} is locked with a password`, offset);
    if (method !== STORED && method !== DEFLATED) {
      throw this.refuse(`${name} is packed by method ${method}, and only deflate is read`, offset);
    }
    // Deflate adds a few bytes to a block at worst.
    if (packedSize > 2 * size + 1024) throw damaged("is longer packed than it can be");

    let data = this.take(this.#dataOffset(listing), packedSize, name);
    try {
      if (method === DEFLATED) data = zlib.inflateRawSync(data, { maxOutputLength: size + 1 });
    } catch (error) {
      throw damaged(
        error instanceof RangeError
          ? `unpacks to more than the ${size} bytes that it declares`
          : `cannot be unpacked: ${(error as Error).message}`,
      );
    }

    if (data.length !== size || zlib.crc32(data) !== listing.crc) {
      throw damaged("fails its checksum");
    }
    return data;
  }

  entry(listing: Listing): Entry {
    const { name, size, method, isLocked } = listing;
    const inPlace = (): Bytes => {
      const from = this.#dataOffset(listing);
      return {
        size,
        read: (at, length) => this.bytes.read(from + at, Math.max(0, Math.min(length, size - at))),
      };
    };

    return {
      name: name.replaceAll("\\", "/"),
      size,
      read: () => this.#unpack(listing),
      ...(method === STORED && !isLocked && { inPlace }),
    };
  }
}

/** The files of an archive. @throws {InputError} with the offset of any damage. */
export function zipEntries(bytes: Bytes, file: string, mend: string): Entry[] {
  const archive = new Archive(bytes, file, mend);
  const { count, length, offset } = archive.directory();
  if (count > MAX_ENTRIES || length > MAX_DIRECTORY_BYTES) {
    throw archive.refuse(
      `the archive lists ${count} files in ${length} bytes, and the limits are ${MAX_ENTRIES} and ${
        MAX_DIRECTORY_BYTES >> 20
      } MiB`,
    );
  }

  const list = archive.take(offset, length, "its list of contents");
  const entries: Entry[] = [];
  for (let at = 0; entries.length < count;) {
    const head = list.subarray(at, at + SIZES.central);
    if (head.length < SIZES.central || head.readUInt32LE(0) !== SIGNATURES.central) {
      throw archive.refuse("the archive is damaged: its list of contents breaks off", offset + at);
    }

    const nameEnd = at + SIZES.central + head.readUInt16LE(28);
    const extraEnd = nameEnd + head.readUInt16LE(30);
    const name = list.toString("utf8", at + SIZES.central, nameEnd);
    entries.push(archive.entry(listingOf(head, name, list.subarray(nameEnd, extraEnd))));
    at = extraEnd + head.readUInt16LE(32);
  }
  return entries.filter(({ name }) => !name.endsWith("/"));
}
