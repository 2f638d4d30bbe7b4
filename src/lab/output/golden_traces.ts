// `check --update`: the golden traces of scenarios.

import { existsSync } from "node:fs";
import { documentKind } from "../../files/file_kind.ts";
import { InputError } from "../../files/input_error.ts";
import { goldenText } from "../../profile/scenario.ts";
import type { CheckResult, Run } from "../../result/result.ts";
import { revised } from "../../result/run_record.ts";
import { type Listeners, writeAndTell } from "./listeners.ts";

const GOLDEN_TRACE = documentKind("golden trace", (value) => "events" in value);

/** A scenario whose own expectations are not met gives no golden trace. */
function isToBeWritten({ golden, control, device }: CheckResult, run: Run): boolean {
  const isUnmet = run.results.some((each) =>
    each.check === "scenario.steps" && each.control === control && each.device === device &&
    each.status === "fail"
  );
  return golden !== undefined && !isUnmet;
}

/** A model only repeats the profile, so its trace says nothing of the device. @throws {InputError} */
function refuseModelOverDevice({ golden, device }: CheckResult, run: Run): void {
  const { rig, profile } = run.devices.find(({ name }) => name === device)!;
  const realRig = Object.entries(profile.rigs).find(([, { kind }]) => kind !== "model")?.[0];
  if (rig.kind !== "model" || realRig === undefined || !existsSync(golden!.file)) return;

  throw new InputError({
    file: golden!.file,
    cause: "the device's golden trace would be replaced by the model's, which runs no firmware",
    mend:
      `Update it with --rig ${realRig}. If the model's is what you want, remove this file first.`,
  });
}

/** Nothing was held against a trace that has just been written, so it does not pass. */
function asWritten({ check, control, device, golden }: CheckResult): CheckResult {
  return {
    check,
    control,
    device,
    status: "marginal",
    message: `its golden trace was written from this run, with ${golden!.events.length} events`,
    mend: "Read it through: it is what later runs are held against.",
    measurements: {},
  };
}

/** Writes the golden traces that are missing or differ. @throws {InputError} */
export function updateGoldenTraces(run: Run, listeners: Listeners): Run {
  const stale = run.results.filter((result) => isToBeWritten(result, run));
  for (const result of stale) refuseModelOverDevice(result, run);

  for (const { golden, status, message } of stale) {
    const { file, events } = golden!;
    if (status === "fail") listeners.onWarning?.(`${file} changes: ${message}`);
    writeAndTell(
      [{ file, kind: GOLDEN_TRACE, bytes: goldenText(events), keep: "for-good" }],
      listeners,
    );
  }

  const results = run.results.map((result) => stale.includes(result) ? asWritten(result) : result);
  return revised({ ...run, results }, []);
}
