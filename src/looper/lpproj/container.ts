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
/** How deep a project may lie in folders, and in archives. */
const [MAX_FOLDERS, MAX_ARCHIVES] = [2, 2];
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
        for (let got = 1; got && filled < length; filled += got) {
          got = readSync(descriptor, bytes, filled, length - filled, offset + filled);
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

function filesAmong(all: Entry[], file: string, archives: number): Files {
  const refuse = (cause: string, mend: string): InputError => new InputError({ file, cause, mend });
  const within = (name: string, size: number, mib: number): void => {
    if (size <= mib << 20) return;
    throw refuse(
      `${name} would take ${Math.ceil(size / 2 ** 20)} MiB, and the limit is ${mib} MiB`,
      "No real project is so large: check that this is the right file, or unzip it first.",
    );
  };
  const entries = all.map((entry) => ({
    ...entry,
    name: entry.name.replace(/^\.\//, "").normalize(),
  })).filter(({ name }) => !IGNORED.test(name));
  const depthOf = ({ name }: Entry): number => name.split("/").length;
  const nearest = (pattern: RegExp): Entry | undefined => {
    const found = entries.filter(({ name }) => pattern.test(name)).sort((a, b) =>
      depthOf(a) - depthOf(b)
    );
    const rivals = found.filter((each) => depthOf(each) === depthOf(found[0]));
    if (rivals.length < 2) return found[0];
    throw refuse(
      `this holds ${rivals.length} projects, such as ${rivals[0].name} and ${rivals[1].name}`,
      "Name one of them, after unzipping if need be.",
    );
  };

  const database = nearest(/(^|\/)Project\.sqlite$/i);
  if (!database) {
    const inner = archives < MAX_ARCHIVES ? nearest(/\.lpproj(\.zip)?$/i) : undefined;
    if (!inner) {
      throw refuse(
        `this is no Loopy Pro project: it has no ${DATABASE}`,
        "Name a .lpproj file or folder.",
      );
    }
    if (!inner.inPlace) within(inner.name, inner.size, MAX_MIB.inner);
    const name = `${file}/${inner.name}`;
    return filesAmong(
      zipEntries(inner.inPlace?.() ?? inMemory(inner.read()), name, SHARE_AGAIN),
      name,
      archives + 1,
    );
  }
  const root = database.name.slice(0, -DATABASE.length);
  const wanted = entries.filter(({ name }) =>
    name.startsWith(root) && WANTED.test(name.slice(root.length))
  )
    .map((entry) => ({
      ...entry,
      name: entry.name.slice(root.length).replace(/^project\.sqlite/i, DATABASE),
    }));
  const plists = wanted.filter(({ name }) => !name.startsWith(DATABASE));
  for (const { name, size } of wanted) {
    within(name, size, name.startsWith(DATABASE) ? MAX_MIB.database : MAX_MIB.plist);
  }
  within("its control profiles", plists.reduce((sum, { size }) => sum + size, 0), MAX_MIB.plists);
  return new Map(wanted.map((entry) => [entry.name, entry.read()]));
}

/** Reads the files that describe a project, and opens none for writing. @throws {InputError} */
export function readContainer(path: string, namedAt?: Place): Files {
  try {
    const info = statSync(path, { throwIfNoEntry: false });
    const entries = info?.isDirectory() ? folderEntries(path) : zipEntries(
      info?.isFile() ? onDisk(path, info.size) : inMemory(readBytes(path, "project", namedAt)),
      path,
      SHARE_AGAIN,
    );
    return filesAmong(entries, path, Number(!info?.isDirectory()));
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
