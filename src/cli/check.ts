import process from "node:process";
import { openRig } from "../../hil/open_rig.ts";
import { loadProfile } from "../profile/load.ts";
import { progressLine } from "../report/terminal.ts";
import { prepareFolder } from "../report/write_reports.ts";
import { type Device, prepare, runSuite } from "../suite/suite.ts";
import { DEFAULT_FOLDER, deliver, type OutputFlags, screenOf } from "./output.ts";

export interface CheckFlags extends OutputFlags {
  rig?: string;
  only?: string[];
  seed?: number;
}

/** `linecheck check`. */
export async function check(files: string[], flags: CheckFlags): Promise<number> {
  const { only, seed } = flags;
  const { stderr } = process;
  // On a terminal each line of progress replaces the last; in a log they all stay.
  const wipe = stderr.isTTY ? "\r\x1b[K" : "";
  const devices: Device[] = [];
  try {
    for (const profile of files.map(loadProfile)) {
      prepare(profile, { only, seed });
      devices.push({ profile, rig: await openRig(profile, flags.rig) });
    }
    prepareFolder(flags.out ?? DEFAULT_FOLDER);
    stderr.write(`Switching on${wipe ? "…" : "\n"}`);
    const run = await runSuite(devices, {
      only,
      seed,
      onResult(result, { done, total }) {
        stderr.write(
          wipe + progressLine(screenOf(stderr), result, done, total) + (wipe ? "" : "\n"),
        );
      },
    });
    stderr.write(wipe || "\n");
    return await deliver(run, flags);
  } finally {
    for (const { rig } of devices) await rig.close();
  }
}
