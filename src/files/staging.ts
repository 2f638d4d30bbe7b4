// Bytes go to a temporary file beside their place, and are then renamed, so no file is ever half written.

import { randomUUID } from "node:crypto";
import {
  chmodSync,
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";

const TEMPORARY = /^\.linecheck-[0-9a-f-]{36}\.tmp$/;
/** No write takes this long, so an older temporary file is that of a process that was killed. */
const ABANDONED_MS = 60_000;

function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder).filter((name) => TEMPORARY.test(name))) {
    const path = join(folder, name);
    const changedMs = statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Date.now() - changedMs > ABANDONED_MS) rmSync(path, { force: true });
  }
}

/** Files that are on the disk, and not yet in their places. */
export class Staging {
  readonly #files: { temporary: string; path: string }[] = [];
  readonly #folders = new Set<string>();

  /** @param mode the permissions, if they are not to be the usual ones. */
  add(path: string, bytes: Uint8Array, mode?: number): void {
    const folder = dirname(path);
    if (!this.#folders.has(folder)) {
      mkdirSync(folder, { recursive: true });
      removeAbandoned(folder);
      this.#folders.add(folder);
    }

    const temporary = join(folder, `.linecheck-${randomUUID()}.tmp`);
    const descriptor = openSync(temporary, "wx", mode);
    this.#files.push({ temporary, path });
    try {
      writeFileSync(descriptor, bytes);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (mode !== undefined) chmodSync(temporary, mode);
  }

  /** Puts them in place, in the order that they were added. */
  commit(): void {
    for (const { temporary, path } of this.#files) renameSync(temporary, path);
  }

  /** Removes whatever has not been put in place. */
  discard(): void {
    for (const { temporary } of this.#files) rmSync(temporary, { force: true });
  }
}
