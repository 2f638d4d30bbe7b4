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

function judgeTally(tally: Tally, file: string, options: AnalysisOptions): CheckResult[] {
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

  return Object.entries(found).flatMap(([name, findings]) =>
    findings.map((finding): CheckResult => ({
      ...plainResult(`capture.${name}`, basename(file), finding),
      ...(finding.excerpt && { evidence: finding.excerpt }),
    }))
  );
}

function messageRateChart({ bins, binMs }: Tally): CheckResult["chart"] {
  const points = bins.map((messages, bin): [number, number] => {
    const perSecond = Math.round(1000 * messages / binMs);
    return [bin * binMs / 1000, perSecond];
  });

  return {
    kind: "lines",
    x: "s",
    y: "messages a second",
    series: [{ name: "all ports", isStepped: true, points }],
  };
}

function describeRecording({ recording, messages, isTimed, endMs }: Tally): string {
  const length = isTimed ? `in ${duration(endMs / 1000)}` : "and no times";
  return `This is ${recording.format}, with ${count(messages, "message")} ${length}.`;
}

/** Judges a capture, a MIDI file or a monitor's log. @throws {InputError} */
export function analyzeRecording(file: string, options: AnalysisOptions = {}): Run {
  const started = new Date();
  const recording = openRecording(file, options.rate);
  const tally = new Tally(recording);
  const results = judgeTally(tally, file, options);

  if (tally.isTimed && tally.bins.length > 1) {
    const feedbackLoop = results.find(({ check }) => check === "capture.feedback-loop")!;
    feedbackLoop.chart = messageRateChart(tally);
  }

  return {
    ...recordRun(started, { seed: 1, simulatedMs: 0, results, devices: [] }),
    notes: [describeRecording(tally), ...recording.notes],
  };
}
