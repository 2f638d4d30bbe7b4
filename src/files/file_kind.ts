import { documentOf } from "./document.ts";
import { InputError } from "./input_error.ts";

/** A kind of file. A file is replaced only by one of its own kind. */
export interface FileKind {
  /** For messages, without an article: "MIDI file". */
  name: string;
  recognises(bytes: Uint8Array, file: string): boolean;
}

const START_BYTES = 4096;

/** The first few lines of a file, as text. */
export function startOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.subarray(0, START_BYTES));
}

/** A kind of JSON or YAML file, which is known by what it holds. */
export function documentKind(name: string, fits: (value: object) => boolean): FileKind {
  return {
    name,
    recognises(bytes, file) {
      try {
        const { value } = documentOf(bytes, file, name, { isExact: true });
        return typeof value === "object" && value !== null && fits(value);
      } catch (error) {
        if (error instanceof InputError) return false;
        throw error;
      }
    },
  };
}
