import { PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore } from "../../trace/trace.ts";
import { hex } from "../../wire/midi.ts";
import { atMost, type Finding, notMeasured, type Playing } from "../check.ts";
import { count } from "../wording.ts";
import { brokenLight, isLitAt, type LightSurvey, onOrOff } from "./light.ts";

/** Some bytes to send to a light that is in a known state. */
export interface Trial {
  /** For a failure: "under running status". */
  what: string;
  /** The state to start from. */
  from: boolean;
  /** Sent in turn, with a pause after each that the device can keep up with. */
  send: number[][];
  /** The state to end in. If it is the same, the light must not change at all. */
  to: boolean;
  /** The mend if this one fails. */
  mend: string;
}

/** Makes the same trials for both states of a light. */
export function bothWays(trials: (lit: boolean) => Trial[]): Trial[] {
  return [true, false].flatMap(trials);
}

interface Fault {
  trial: Trial;
  bytes: number[];
  evidence: Finding["evidence"];
}

function* play(
  light: LightSurvey,
  trials: Trial[],
  slowness: number,
): Playing<{ faults: Fault[]; tried: number }> {
  const { byteUs } = light.trace;
  const holdMs = slowness * light.holdMs;
  const plan = new PlanBuilder();
  const played = trials.map((trial) => {
    // Twice, so that a parser that the last trial put out of step can find its place again.
    plan.send(light.bytes(trial.from)).wait(holdMs / 2).send(light.bytes(trial.from)).wait(holdMs);
    const sent = trial.send.map((bytes) => {
      const atUs = plan.nowUs;
      const pauseMs = slowness * (1 + light.responseMs * Math.max(1.2, bytes.length / 3));
      plan.send(bytes).wait(bytes.length * byteUs / 1000 + pauseMs);
      return { atUs, bytes };
    });
    return { trial, sent, endUs: plan.wait(holdMs).nowUs };
  });
  const trace = yield plan.build();
  const switches = light.switches(trace);
  const tried = played.filter(({ trial, sent }) => isLitAt(switches, sent[0].atUs) === trial.from);
  const faults = tried.flatMap(({ trial, sent, endUs }): Fault[] => {
    const stray = trial.to === trial.from
      ? between(switches, sent[0].atUs, endUs).at(0)
      : undefined;
    if (!stray && isLitAt(switches, endUs) === trial.to) return [];
    const { atUs, bytes } = lastBefore(sent, stray?.atUs ?? endUs) ?? sent[0];
    const toUs = (stray?.atUs ?? atUs + bytes.length * byteUs) + 5000 + 2000 * light.responseMs;
    const fromUs = (sent.length > 2 ? atUs : sent[0].atUs) - 2000;
    return [{ trial, bytes, evidence: { trace, markUs: atUs, fromUs, toUs } }];
  });
  return { faults, tried: tried.length };
}

/**
 * Plays trials on a light, and reports the first that goes wrong.
 *
 * @param passed the message if none does.
 */
export function* runTrials(light: LightSurvey, trials: Trial[], passed: string): Playing<Finding> {
  if (!light.works) return brokenLight(light);
  let { faults, tried } = yield* play(light, trials, 1);
  // Lateness is for feedback.latency to judge: a fault must show with time to spare as well.
  if (faults.length || tried < trials.length) ({ faults, tried } = yield* play(light, trials, 6));
  const figures = {
    measurements: {
      trials: tried,
      wrong: faults.length,
      messages: trials.flatMap(({ send }) => send).length,
    },
    margin: atMost("wrong trials", faults.length, 0),
  };
  if (faults.length === 0) {
    return tried === trials.length ? { status: "pass", message: passed, ...figures } : notMeasured(
      `it missed plain messages before ${
        count(trials.length - tried, "trial")
      } (see feedback.latency)`,
    );
  }
  const [{ trial, bytes, evidence }] = faults;
  const effect = trial.to === trial.from
    ? `turned it ${onOrOff(!trial.to)}`
    : `did not turn it ${onOrOff(trial.to)}`;
  return {
    status: "fail",
    message: `${hex(bytes)} (${trial.what}) ${effect}; ${faults.length} of ${
      count(tried, "trial")
    } went wrong`,
    mend: trial.mend,
    ...figures,
    evidence,
  };
}
