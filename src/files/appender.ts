import { closeSync, fdatasyncSync, openSync, writeFileSync } from "node:fs";
import { writing } from "./write_target.ts";

/** A new file that grows, for what must be on the disk before it is complete. */
export class Appender {
  readonly #file: string;
  readonly #descriptor: number;

  /** @param file an empty file that has been claimed. @throws {InputError} */
  constructor(file: string) {
    this.#file = file;
    this.#descriptor = writing(file, () => openSync(file, "a"));
  }

  append(bytes: Uint8Array): void {
    writing(this.#file, () => writeFileSync(this.#descriptor, bytes));
  }

  /** Has what was written outlast a power cut. */
  sync(): void {
    writing(this.#file, () => fdatasyncSync(this.#descriptor));
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}
