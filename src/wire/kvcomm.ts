/** One entry of a KVComm dictionary. A single value is an array of one. */
export type KvEntry =
  & { key: string }
  & (
    | { type: "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "f32" | "f64"; value: number[] }
    | { type: "i64" | "u64"; value: bigint[] }
    | { type: "bool"; value: boolean[] }
    | { type: "string"; value: string }
  );

/** The types in the order of their ids, from 1, each with its size and its name in a DataView. */
const TYPES = [
  ["i8", 1, "Int8"],
  ["u8", 1, "Uint8"],
  ["i16", 2, "Int16"],
  ["u16", 2, "Uint16"],
  ["i32", 4, "Int32"],
  ["u32", 4, "Uint32"],
  ["i64", 8, "BigInt64"],
  ["u64", 8, "BigUint64"],
  ["f32", 4, "Float32"],
  ["f64", 8, "Float64"],
  ["bool", 1, "Uint8"],
  ["string", 1, "Uint8"],
] as const;

/** The names of the types. */
export const KV_TYPES: readonly KvEntry["type"][] = TYPES.map(([name]) => name);

const HEADER_BYTES = 4;
const MAX_KEY_BYTES = 0xff;
const MAX_DATA_BYTES = 0xffff;

const padded = (bytes: number): number => 4 * Math.ceil(bytes / 4);
const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

function dataOf({ key, type, value }: KvEntry): Uint8Array {
  if (type === "string") return utf8(`${value}\0`);

  const [, size, view] = TYPES[KV_TYPES.indexOf(type)];
  const data = new DataView(new ArrayBuffer(size * value.length));
  value.forEach((given, index) => {
    const element = typeof given === "boolean" ? Number(given) : given;
    data[`set${view}`](size * index, element as never, true);
    if (!type.startsWith("f") && data[`get${view}`](size * index, true) !== element) {
      throw new RangeError(`${given}, in "${key}", is not of the type ${type}`);
    }
  });
  return new Uint8Array(data.buffer);
}

/**
 * Builds a dictionary as KVComm's `KV_Builder` does on a little-endian chip, with zeros for padding.
 *
 * @example
 * ```ts
 * const builder = new KvBuilder(64);
 * builder.add({ key: "gain", type: "f32", value: [0.5] }); // true
 * const frame = encodeSlip(builder.bytes());
 * ```
 */
export class KvBuilder {
  readonly #entries = new Map<string, Uint8Array>();
  #room: number;

  /** @param capacity the size of the buffer, in bytes. */
  constructor(capacity = Infinity) {
    this.#room = capacity;
  }

  /**
   * Adds an entry, or replaces one of the same type and length.
   *
   * @returns false, having changed nothing, for a bad key, another type or length, or lack of room.
   * @throws {RangeError} for a number that its type cannot hold.
   */
  add(entry: KvEntry): boolean {
    const key = utf8(entry.key);
    const data = dataOf(entry);
    const isBadKey = key.length === 0 || key.length > MAX_KEY_BYTES || key.includes(0);
    if (isBadKey || data.length > MAX_DATA_BYTES) return false;

    const header = [
      key.length,
      KV_TYPES.indexOf(entry.type) + 1,
      data.length & 0xff,
      data.length >> 8,
    ];
    const dataAt = HEADER_BYTES + padded(key.length + 1);
    const bytes = new Uint8Array(dataAt + padded(data.length));
    bytes.set([...header, ...key]);
    bytes.set(data, dataAt);

    const old = this.#entries.get(entry.key);
    if (old && header.some((byte, index) => byte !== old[index])) return false;
    if (!old && bytes.length > this.#room) return false;

    if (!old) this.#room -= bytes.length;
    this.#entries.set(entry.key, bytes);
    return true;
  }

  /** The used part of the buffer. */
  bytes(): Uint8Array {
    return Uint8Array.from([...this.#entries.values()].flatMap((bytes) => [...bytes]));
  }
}

/**
 * Reads a dictionary, up to its end or to a key of length 0. Padding may hold anything.
 *
 * @throws {RangeError} naming the offset of an entry that is cut short or makes no sense.
 */
export function decodeKv(bytes: Uint8Array): KvEntry[] {
  const entries: KvEntry[] = [];
  const all = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = (from: number, length: number): string =>
    new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(from, from + length));

  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const refuse = (fault: string): Error => new RangeError(`The entry at byte ${at} ${fault}.`);
    if (at + HEADER_BYTES > bytes.length) throw refuse("is cut short");

    const length = all.getUint16(at + 2, true);
    const dataAt = at + HEADER_BYTES + padded(bytes[at] + 1);
    if (dataAt + length > bytes.length) throw refuse("is cut short");

    const typeId = bytes[at + 1];
    if (!TYPES[typeId - 1]) throw refuse(`has the unknown type ${typeId}`);
    const [type, size, view] = TYPES[typeId - 1];
    if (length % size) throw refuse(`has ${length} bytes, which is no whole number of ${type}`);

    const value = type === "string"
      ? text(dataAt, length).replace(/\0$/, "")
      : Array.from({ length: length / size }, (_, index) => {
        const element = all[`get${view}`](dataAt + size * index, true);
        return type === "bool" ? element !== 0 : element;
      });
    entries.push({ key: text(at + HEADER_BYTES, bytes[at]), type, value } as KvEntry);
    at = dataAt + padded(length);
  }
  return entries;
}
