import { basename } from "node:path";
import { count, duration } from "../../maths/wording.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, plainResult } from "../../result/finding.ts";
import type { CheckResult, Evidence, Run } from "../../result/result.ts";
import { recordRun } from "../../result/run_record.ts";
import { openRecording } from "../open.ts";
import { ClockJudge, type ClockLimits } from "./clock.ts";
import { ControlJudge } from "./controls.ts";
import { Tally } from "./tally.ts";

export interface AnalysisOptions extends ClockLimits {
  /** Names the controls, and says which are encoders and which latch. */
  profile?: Profile;
  rate?: number;
}

/** Judges a capture, a MIDI file or a monitor's log. @throws {InputError} */
export function analyzeRecording(file: string, options: AnalysisOptions = {}): Run {
  const started = new Date();
  const recording = openRecording(file, options.rate);
  const tally = new Tally(recording);
  const controls = new ControlJudge(tally, options.profile);
  const clock = new ClockJudge(tally, options);
  const found: Record<string, (Finding & { excerpt?: Evidence })[]> = {
    "double-trigger": controls.doubleTriggers(),
    "chatter": controls.chatter(),
    "stuck-note": controls.stuckNotes(),
    "feedback-loop": controls.feedbackLoops(),
    "dropout": clock.dropouts(),
    "clock-jitter": clock.jitter(),
    "clock-drift": clock.drift(),
  };
  const results = Object.entries(found).flatMap(([name, findings]) =>
    findings.map((finding): CheckResult => ({
      ...plainResult(`capture.${name}`, basename(file), finding),
      ...(finding.excerpt && { evidence: finding.excerpt }),
    }))
  );
  const { bins, binMs, messages, isTimed, nowMs } = tally;
  const timed = results.find(({ check }) => check === "capture.feedback-loop")!;
  if (isTimed && bins.length > 1) {
    timed.chart = {
      kind: "lines",
      x: "s",
      y: "messages a second",
      series: [{
        name: "all ports",
        isStepped: true,
        points: bins.map((all, bin) => [bin * binMs / 1000, Math.round(1000 * all / binMs)]),
      }],
    };
  }
  const what = `This is ${recording.format}, with ${count(messages, "message")}${
    isTimed ? ` in ${duration(Math.max(nowMs, recording.endMs ?? 0) / 1000)}` : " and no times"
  }.`;
  return {
    ...recordRun(started, { seed: 1, simulatedMs: 0, results, devices: [] }),
    notes: [what, ...recording.notes],
  };
}
