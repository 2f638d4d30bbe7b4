import {
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  realpathSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tempFolder } from "../testing/files.ts";
import { linecheck, type Running } from "../testing/live.ts";

/** Stands for the workspace's own path, in a history and in what is expected. */
const PLACEHOLDER = "{folder}";

/** The arguments of a command line. One with a space in it is in double quotes. */
export function argumentsOf(line: string): string[] {
  return [...line.matchAll(/"([^"]*)"|\S+/g)].map(([whole, quoted]) => quoted ?? whole);
}

/** A temporary copy of what a release stored. Its `home` folder is `LINECHECK_HOME`. */
export class Workspace {
  readonly folder: string = realpathSync(tempFolder());

  constructor(release: string) {
    const stored = fileURLToPath(new URL(`./${release}/stored`, import.meta.url));
    cpSync(stored, this.folder, { recursive: true });

    const history = this.path("home/history");
    for (const name of existsSync(history) ? readdirSync(history) : []) {
      const file = `home/history/${name}`;
      writeFileSync(this.path(file), this.filledIn(this.read(file)));
    }
  }

  path(file: string): string {
    return join(this.folder, file);
  }

  read(file: string): string {
    return readFileSync(this.path(file), "utf8");
  }

  /** JSON text, with this folder in place of the placeholder. */
  filledIn(json: string): string {
    return json.replaceAll(PLACEHOLDER, JSON.stringify(this.folder).slice(1, -1));
  }

  /** Starts the command here. */
  start(line: string, env: Record<string, string> = {}): Running {
    return linecheck(argumentsOf(line), {
      cwd: this.folder,
      env: { ...env, LINECHECK_HOME: this.path("home") },
    });
  }
}
