import { existsSync, realpathSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve } from "node:path";

/** A path that a file names, with either kind of slash, counted from that file's folder. */
export function pathFrom(folder: string, written: string): string {
  const path = written.replaceAll("\\", "/");
  return isAbsolute(path) ? path : join(folder, path);
}

/** One name for a file, however it is reached, and whether or not it exists yet. */
export function identityOf(path: string): string {
  if (existsSync(path)) return realpathSync(path);
  return dirname(path) === path ? resolve(path) : join(identityOf(dirname(path)), basename(path));
}

/** A name that every file system takes. */
export function safeName(name: string): string {
  const plain = name.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/[^a-z0-9.]+/g, "-").replace(/^[.-]+|[.-]+$/g, "").slice(0, 80);
}

/** A path as a file in some folder should name it. */
export function pathSeenFrom(folder: string, path: string): string {
  return relative(folder, path).replaceAll("\\", "/");
}

/** What is at a path, if it can be reached. If not, whoever opens it learns why, and can say so. */
export function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Whether a path is that of a folder, or of a link to one. */
export function isFolder(path: string): boolean {
  return statsOf(path)?.isDirectory() ?? false;
}
