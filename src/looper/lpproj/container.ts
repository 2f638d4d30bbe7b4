// The files of a project, whether it is a ZIP, a folder, or either of those inside the other.

import { Buffer } from "node:buffer";
import { closeSync, existsSync, openSync, readdirSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError, type Place } from "../../files/input_error.ts";
import { readBytes } from "../../files/read_file.ts";
import { type Bytes, type Entry, inMemory, zipEntries } from "../../files/zip.ts";

export const SHARE_AGAIN = "Share the project from Loopy Pro again, and copy it whole.";
export const DATABASE = "Project.sqlite";

/** Real databases are under 1 MiB, and real control profiles under 0.2. Audio is never read. */
const MAX_MIB = { database: 128, plist: 16, plists: 64, inner: 512 };
/** How deep a project may lie in folders. */
const MAX_FOLDERS = 2;
/** How many archives may be around it, one inside the other. */
const MAX_ARCHIVES = 2;
const WANTED =
  /^(Project\.sqlite(-wal)?|Info\.plist|(Control Profiles\/)?[^/]+\.lpcontrolprofile\/[^/]+\.controllerprofile)$/i;
/** What a Mac adds, and a project's older copies of itself. */
const IGNORED = /(^|\/)(__MACOSX\/|\.[^/]|Save Points\/|Resources\/)/i;

/** A project's files by their names within it. */
export type Files = Map<string, Uint8Array>;

function onDisk(file: string, size: number): Bytes {
  return {
    size,
    read(offset, length) {
      const descriptor = openSync(file, "r");
      const bytes = Buffer.alloc(length);
      try {
        let filled = 0;
        while (filled < length) {
          const got = readSync(descriptor, bytes, filled, length - filled, offset + filled);
          if (!got) break;
          filled += got;
        }
        return bytes.subarray(0, filled);
      } finally {
        closeSync(descriptor);
      }
    },
  };
}

function folderEntries(root: string, below = ""): Entry[] {
  return readdirSync(join(root, below)).sort().flatMap((each): Entry[] => {
    const name = below + each;
    const path = join(root, below, each);
    const info = IGNORED.test(`${name}/`) ? undefined : statSync(path, { throwIfNoEntry: false });

    if (info?.isDirectory()) {
      return name.split("/").length <= MAX_FOLDERS + 2 ? folderEntries(root, `${name}/`) : [];
    }
    if (!info?.isFile()) return [];

    const bytes = onDisk(path, info.size);
    return [{ name, size: info.size, read: () => bytes.read(0, info.size), inPlace: () => bytes }];
  });
}

function verifySize(file: string, what: string, size: number, maxMib: number): void {
  if (size <= maxMib << 20) return;
  throw new InputError({
    file,
    cause: `${what} would take ${Math.ceil(size / 2 ** 20)} MiB, and the limit is ${maxMib} MiB`,
    mend: "No real project is so large: check that this is the right file, or unzip it first.",
  });
}

/** The least deep entry whose name fits. @throws {InputError} if several are as deep. */
function shallowest(entries: Entry[], pattern: RegExp, file: string): Entry | undefined {
  const depthOf = ({ name }: Entry): number => name.split("/").length;
  const found = entries.filter(({ name }) => pattern.test(name));
  found.sort((a, b) => depthOf(a) - depthOf(b));

  const tied = found.filter((each) => depthOf(each) === depthOf(found[0]));
  if (tied.length < 2) return found[0];
  throw new InputError({
    file,
    cause: `this holds ${tied.length} projects, such as ${tied[0].name} and ${tied[1].name}`,
    mend: "Name one of them, after unzipping if need be.",
  });
}

/** Reads the wanted files of the project whose names begin with `root`. */
function readWanted(entries: Entry[], root: string, file: string): Files {
  const wanted = entries
    .filter(({ name }) => name.startsWith(root) && WANTED.test(name.slice(root.length)))
    .map((entry) => ({
      ...entry,
      name: entry.name.slice(root.length).replace(/^project\.sqlite/i, DATABASE),
    }));

  for (const { name, size } of wanted) {
    verifySize(file, name, size, name.startsWith(DATABASE) ? MAX_MIB.database : MAX_MIB.plist);
  }
  const plists = wanted.filter(({ name }) => !name.startsWith(DATABASE));
  const plistBytes = plists.reduce((sum, { size }) => sum + size, 0);
  verifySize(file, "its control profiles", plistBytes, MAX_MIB.plists);

  return new Map(wanted.map((entry) => [entry.name, entry.read()]));
}

/** @param archives how many have been opened to get to these entries. */
function filesAmong(all: Entry[], file: string, archives: number): Files {
  const entries = all
    .map((entry) => ({ ...entry, name: entry.name.replace(/^\.\//, "").normalize() }))
    .filter(({ name }) => !IGNORED.test(name));

  const database = shallowest(entries, /(^|\/)Project\.sqlite$/i, file);
  if (database) return readWanted(entries, database.name.slice(0, -DATABASE.length), file);

  const inner = archives < MAX_ARCHIVES && shallowest(entries, /\.lpproj(\.zip)?$/i, file);
  if (!inner) {
    throw new InputError({
      file,
      cause: `this is no Loopy Pro project: it has no ${DATABASE}`,
      mend: "Name a .lpproj file or folder.",
    });
  }

  if (!inner.inPlace) verifySize(file, inner.name, inner.size, MAX_MIB.inner);
  const bytes = inner.inPlace?.() ?? inMemory(inner.read());
  const innerFile = `${file}/${inner.name}`;
  return filesAmong(zipEntries(bytes, innerFile, SHARE_AGAIN), innerFile, archives + 1);
}

/** Reads the files that describe a project, and opens none for writing. @throws {InputError} */
export function readContainer(path: string, namedAt?: Place): Files {
  try {
    const info = statSync(path, { throwIfNoEntry: false });
    if (info?.isDirectory()) return filesAmong(folderEntries(path), path, 0);

    const bytes = info?.isFile()
      ? onDisk(path, info.size)
      : inMemory(readBytes(path, "project", namedAt));
    return filesAmong(zipEntries(bytes, path, SHARE_AGAIN), path, 1);
  } catch (error) {
    if (!(error instanceof Error && "code" in error)) throw error;
    throw new InputError({
      file: path,
      cause: `the project cannot be read: ${error.message}`,
      mend: "Check its path and its permissions.",
    });
  }
}

export function isProject(path: string): boolean {
  return /\.lpproj(\.zip)?$/i.test(path.replace(/[\\/]+$/, "")) || existsSync(join(path, DATABASE));
}
