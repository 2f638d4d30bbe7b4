import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import type { DatabaseSync } from "node:sqlite";
import { InputError } from "../../files/input_error.ts";
import { isObject, type JsonObject } from "../../template/tree.ts";
import { DATABASE, type Files, SHARE_AGAIN } from "./container.ts";
import { bounded } from "./values.ts";

const MAX_OBJECTS = 200_000;
const MAGIC = "SQLite format 3\0";

/** A row of the table `objects`. */
export interface LoopyObject {
  id: number;
  type: string;
  contents: JsonObject;
  /** Why its contents could not be read. They are then empty. */
  damage?: string;
}

function objectOf({ id, type, contents }: Record<string, unknown>): LoopyObject {
  const row = { id: Number(id), type: String(type) };
  try {
    const text = contents instanceof Uint8Array
      ? new TextDecoder("utf-8", { fatal: true }).decode(contents)
      : String(contents);
    const value = JSON.parse(text);
    if (!isObject(value)) throw new Error("it is no JSON object");
    return { ...row, contents: bounded(value) as JsonObject };
  } catch (error) {
    return { ...row, contents: {}, damage: (error as Error).message.slice(0, 120) };
  }
}

/** A view or a computed column could run for ever. */
function hasPlainTable(database: DatabaseSync): boolean {
  const table = database.prepare(
    "SELECT rootpage FROM sqlite_master WHERE type = 'table' AND name = 'objects'",
  ).get();
  if (!table?.rootpage) return false;
  return !database.prepare("SELECT 1 FROM pragma_table_xinfo('objects') WHERE hidden").get();
}

function rowsOf(database: DatabaseSync): LoopyObject[] {
  if (!hasPlainTable(database)) throw new Error("it has no table of objects");

  const count = Number(database.prepare("SELECT count(*) AS count FROM objects").get()!.count);
  if (count > MAX_OBJECTS) {
    throw new Error(`it has ${count} objects, and the limit is ${MAX_OBJECTS}`);
  }
  return database.prepare("SELECT id, type, contents FROM objects ORDER BY id").all().map(objectOf);
}

/** Gives the path of the copy. */
function copyDatabase(files: Files, folder: string): string {
  if (String.fromCharCode(...files.get(DATABASE)!.subarray(0, MAGIC.length)) !== MAGIC) {
    throw new Error("it is no SQLite database");
  }

  // The last changes to a project that is open are in its log.
  for (const name of [DATABASE, `${DATABASE}-wal`]) {
    if (files.has(name)) writeFileSync(join(folder, name), files.get(name)!);
  }
  return join(folder, DATABASE);
}

/** The objects of a project. SQLite may write beside what it opens, so it is given a copy. @throws {InputError} */
export function readObjects(files: Files, file: string): LoopyObject[] {
  const sqlite = process.getBuiltinModule?.("node:sqlite");
  if (!sqlite) {
    throw new InputError({
      file,
      cause: "this runtime has no SQLite",
      mend: "Use the linecheck command, Deno, or Node 22.13 or later.",
    });
  }

  const folder = mkdtempSync(join(tmpdir(), "linecheck-"));
  try {
    const database = new sqlite.DatabaseSync(copyDatabase(files, folder));
    try {
      return rowsOf(database);
    } finally {
      database.close();
    }
  } catch (error) {
    throw new InputError({
      file,
      cause: `${DATABASE} cannot be read: ${(error as Error).message}`,
      mend: SHARE_AGAIN,
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
