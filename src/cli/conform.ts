import { conform as hold } from "../conform/conform.ts";
import { prepareFolder } from "../report/write_reports.ts";
import { DEFAULT_FOLDER, deliver, type OutputFlags } from "./output.ts";

export interface ConformFlags extends OutputFlags {
  subject?: string;
  timeout?: number;
}

/** `linecheck conform`. */
export async function conform(paths: string[], flags: ConformFlags): Promise<number> {
  const run = await hold(paths, { subject: flags.subject, timeoutMs: flags.timeout });
  prepareFolder(flags.out ?? DEFAULT_FOLDER);
  return await deliver(run, flags);
}
