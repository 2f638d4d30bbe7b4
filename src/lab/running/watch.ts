import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Profile } from "../../profile/profile.ts";

const LOOK_MS = 250;

/** Files are looked at, not subscribed to: a build replaces its output, and often its folder too. */
function stampOf(path: string): string {
  try {
    const info = statSync(path);
    if (!info.isDirectory()) return `${info.mtimeMs} ${info.size}`;
    return readdirSync(path, { recursive: true, encoding: "utf8" }).filter((name) =>
      /\.(py|sqlite|plist)$/.test(name)
    ).map((name) => stampOf(join(path, name))).join();
  } catch {
    return "";
  }
}

function firmwareFilesOf(rig: Profile["rigs"][string]): string[] {
  if (!("firmware" in rig)) return [];

  const isScript = rig.kind === "circuitpython" && /\.py$/i.test(rig.firmware);
  return isScript ? [rig.firmware, join(dirname(rig.firmware), "lib")] : [rig.firmware];
}

/** The files that a profile's results depend on. */
export function filesOf(
  { extends: masters = [], rigs, scenarios = [], looper }: Profile,
): string[] {
  return [
    ...masters,
    ...Object.values(rigs).flatMap(firmwareFilesOf),
    ...scenarios.map(({ file }) => file),
    ...looper?.project ? [looper.project] : [],
  ];
}

/** Some files, as they were when they were last read. */
export class Watched {
  readonly #stamps = new Map<string, string>();

  /** Notes how some files are now, and watches them from now on. */
  add(files: readonly string[]): void {
    for (const file of files) this.#stamps.set(file, stampOf(file));
  }

  /** Waits until one has changed and come to rest, or the signal comes. Then all count as read. */
  async changed(signal?: AbortSignal): Promise<void> {
    const files = [...this.#stamps.keys()];
    const read = [...this.#stamps.values()].join("\n");

    let before = read;
    while (!signal?.aborted) {
      const now = files.map(stampOf).join("\n");
      if (now !== read && now === before) break;
      before = now;
      await sleep(LOOK_MS);
    }
    this.add(files);
  }
}
