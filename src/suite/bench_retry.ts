// On the bench a failure may not be the device's: the host can stall, and a cable can come out. And
// a device that stays on may have been left hanging by an earlier plan. So failures get a second look.

import type { CheckContext, Playing } from "../checks/base/check.ts";
import { surveyRunning, whatHasStopped } from "../checks/surveys/running.ts";
import type { Finding } from "../result/finding.ts";
import { RigError, RigLost } from "../trace/rig.ts";
import { isHarmful, stallsIn, type Trace } from "../trace/trace.ts";

/** How often a job is run when the rig stalls just where it fails. */
const TRIES = 3;
/** A stall this near to a failure may have caused it. */
const NEAR_US = 300_000;
/** A failure that comes back within this of the same place is the device's. */
const SAME_PLACE_US = 250_000;

function mayBeTheRigs({ status, evidence, allowsForStalls }: Finding): boolean {
  if (status !== "fail" || !evidence || allowsForStalls) return false;
  const { trace, markUs, toUs = markUs } = evidence;
  return stallsIn(trace, markUs - NEAR_US, toUs + NEAR_US)
    .some(isHarmful);
}

/** One job, and the means to run it again. */
export interface BenchJob extends Pick<CheckContext, "profile" | "rig" | "once"> {
  judge(): Promise<Finding[]>;
  drive<T>(work: Playing<T>): Promise<T>;
  /** How many plans have worked the controls. */
  played(): number;
  /** Drop shared work, so that it is done afresh. */
  forgetWorkOf(trace: Trace): void;
  forgetWorkSince(played: number): void;
}

async function retriedPastStalls(
  { judge, forgetWorkOf }: BenchJob,
  findings: Finding[],
): Promise<Finding[]> {
  const marksUs: number[] = [];
  for (let tried = 1;; tried++) {
    const doubted = findings.filter(mayBeTheRigs).map(({ evidence }) => evidence!);
    if (
      doubted.every(({ markUs }) => marksUs.some((each) => Math.abs(each - markUs) < SAME_PLACE_US))
    ) return findings;
    if (tried === TRIES) {
      throw new RigError(
        `it went wrong in ${TRIES} tries, each time elsewhere and just as the host stalled. Close other ` +
          "programs, or give JACK a longer period",
      );
    }
    for (const { markUs, trace } of doubted) {
      marksUs.push(markUs);
      forgetWorkOf(trace);
    }
    findings = await judge();
  }
}

/** Runs the job. If the device no longer answers after it, says what has stopped, and resets it. */
async function judgeAndRevive(
  job: BenchJob,
): Promise<{ findings: Finding[]; stopped?: string }> {
  const { profile, rig, judge, drive, played } = job;
  const before = played();
  const findings = await judge();
  const isAmiss = findings.some(({ status }) => status === "fail" || status === "skip");
  if (!isAmiss || played() === before) return { findings };
  const running = await drive(surveyRunning(job));
  const stopped = await drive(whatHasStopped(profile, running));
  if (!stopped) return { findings };
  if (!rig.capabilities.includes("power")) {
    throw new RigLost(
      `${stopped} in this check: it has hung, or a MIDI cable is out. Switch it off and on`,
    );
  }
  job.forgetWorkSince(before);
  await drive((function* () {
    yield { startupUs: 0, durationUs: 0, stimuli: [] };
  })());
  const { signs } = await drive(surveyRunning(job));
  if ((running.signs?.sends && !signs?.sends) || (running.signs?.lights && !signs?.lights)) {
    throw new RigLost(`${stopped}, and a reset does not bring that back: check the MIDI cables`);
  }
  return { findings, stopped };
}

/** Runs a job on a device that stays on, and makes sure of a failure before it stands. */
export async function judgeOnTheBench(job: BenchJob): Promise<Finding[]> {
  const first = await judgeAndRevive(job);
  if (!first.stopped) return retriedPastStalls(job, first.findings);
  const { findings, stopped } = await judgeAndRevive(job);
  const mend = "Look for a loop that waits for ever, or a parser that some message leaves stuck.";
  return findings.map((finding) => {
    if (stopped && (finding.status === "skip" || finding.status === "fail")) {
      const seen = finding.status === "fail" ? `: ${finding.message}` : "";
      return {
        ...finding,
        status: "fail",
        message: `${stopped} in this check, twice, until it was reset${seen}`,
        mend,
      };
    }
    if (finding.status !== "pass") return finding;
    return {
      ...finding,
      status: "marginal",
      message: `${finding.message}; but at first ${first.stopped} until it was reset`,
      mend,
    };
  });
}
