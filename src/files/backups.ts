// The copies that keep a file's former bytes beside it:
//
//   song.json.3.bak              from before a command changed the user's own file
//   take.mid.1.5f1c09ab.bak      from before it was replaced, when linecheck may not have made it
//   take.mid.last.77e0d2c4.bak   from before it was replaced, when it was just as linecheck had left it
//
// Only the last form is ever removed, by the next of that form. The hex digits are a checksum of
// what took the file's place, and are how a later write knows that nobody has touched it since.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";

const COPY = /^(link\.)?(\d+|last)(?:\.([0-9a-f]{8}))?\.bak$/;

interface Copy {
  path: string;
  /** A rolling copy has none. */
  number?: number;
  checksum?: string;
  /** It is of the file's template link, whose copies are numbered along with the file's own. */
  isOfLink: boolean;
}

/** Where a file's former bytes go, and the copies that are then no longer needed. */
export interface Backup {
  path: string;
  isThereAlready?: boolean;
  outdated: string[];
}

function checksumOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 8);
}

function allCopies(file: string): Copy[] {
  const folder = dirname(file);
  const start = `${basename(file)}.`;
  const names = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.startsWith(start))
    : [];

  return names.flatMap((name) => {
    const [isCopy, link, turn, checksum] = COPY.exec(name.slice(start.length)) ?? [];
    const number = turn === "last" ? undefined : Number(turn);
    return isCopy ? [{ path: join(folder, name), number, checksum, isOfLink: Boolean(link) }] : [];
  });
}

function ownCopies(file: string): Copy[] {
  return allCopies(file).filter(({ isOfLink }) => !isOfLink);
}

/** A copy that `last` alone names is not linecheck's. */
function isRolling({ number, checksum }: Copy): boolean {
  return number === undefined && checksum !== undefined;
}

function keptCopyWith(file: string, bytes: Uint8Array): Copy | undefined {
  return ownCopies(file).find(({ path, number }) => {
    const info = statSync(path, { throwIfNoEntry: false });
    const mayBeSame = number !== undefined && info?.isFile() && info.size === bytes.length;
    return mayBeSame && Buffer.compare(readFileSync(path), bytes) === 0;
  });
}

/** The paths of all the copies of a file. */
export function backupsOf(file: string): string[] {
  return ownCopies(file).map(({ path }) => path);
}

/** Whether a file's name is that of a copy which the next write will remove. */
export function isRollingBackup(name: string): boolean {
  return /\.last\.[0-9a-f]{8}\.bak$/.test(name);
}

/** The number of a file's next copy. */
export function nextBackup(file: string): number {
  return allCopies(file).reduce((most, { number = 0 }) => Math.max(most, number), 0) + 1;
}

/** Whether a file's bytes are those that linecheck wrote when it last replaced it. */
export function isAsWritten(file: string, bytes: Uint8Array): boolean {
  const checksum = checksumOf(bytes);
  return ownCopies(file).some((copy) => copy.checksum === checksum);
}

/** The copy of a user's own file that is about to be changed. Without a number, one with the same bytes will do. */
export function backupForEdit(file: string, former: Uint8Array, number?: number): Backup {
  const same = number === undefined ? keptCopyWith(file, former) : undefined;
  if (same) return { path: same.path, isThereAlready: true, outdated: [] };
  return { path: `${file}.${number ?? nextBackup(file)}.bak`, outdated: [] };
}

/**
 * The copy of a file that is about to be replaced.
 *
 * @param isForGood overrules the usual choice, which is to keep for good what linecheck did not write.
 */
export function backupForReplacing(
  file: string,
  former: Uint8Array,
  next: Uint8Array,
  isForGood = !isAsWritten(file, former),
): Backup {
  const turn = isForGood && !keptCopyWith(file, former) ? nextBackup(file) : "last";
  const path = `${file}.${turn}.${checksumOf(next)}.bak`;

  const rolling = ownCopies(file).filter(isRolling).map((copy) => copy.path);
  return { path, outdated: rolling.filter((each) => basename(each) !== basename(path)) };
}

/** The name under which a copy of a file is kept for good. */
export function lastingBackupName(file: string, copy: string): string {
  return copy.replace(/\.last(?=\.[0-9a-f]{8}\.bak$)/, `.${nextBackup(file)}`);
}
