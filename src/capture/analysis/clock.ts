// What a port's MIDI clock and Active Sensing show.

import { count, duration, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { CLOCKS_PER_BEAT } from "../../wire/midi.ts";
import { type Beat, type ClockRuns, clockRuns } from "./beats.ts";
import { judgeDrift } from "./clock_drift.ts";
import { judgeJitter } from "./clock_jitter.ts";
import { NO_TIMES } from "./controls.ts";
import type { PortTally, Span, Tally } from "./tally.ts";

/** A longer silence between Active Sensing and the end of a recording is a drop-out. */
const LAST_SILENCE_MS = 1000;

export interface ClockLimits {
  /** The tempo that it should have. */
  bpm?: number;
  jitterMs?: number;
}

interface PortClock extends ClockRuns {
  port: PortTally;
  /** The port's name, if there are several. */
  control?: string;
}

function overlap(a: Span, b: Span): boolean {
  return a.fromMs < b.toMs && a.toMs > b.fromMs;
}

export class ClockJudge {
  readonly #clocks: PortClock[];

  constructor(readonly tally: Tally, readonly limits: ClockLimits) {
    const { ports } = tally.recording;
    const timedPorts = tally.isTimed ? tally.ports : [];

    // A port that sent nothing is a hole in the array, which flatMap leaves out.
    this.#clocks = timedPorts.flatMap((port, index) => ({
      port,
      control: ports.length > 1 ? ports[index].name : undefined,
      ...clockRuns(port.clocksMs),
    }));
  }

  dropouts(): Finding[] {
    const findings = this.#clocks
      .filter(({ port }) => port.hasSensing || port.clocksMs.length > CLOCKS_PER_BEAT)
      .map((clock) => this.#judgeDropouts(clock));

    const { lost, endMs = 0 } = this.tally.recording;
    if (lost) {
      findings.push({
        status: "fail",
        message: `recording ended at ${duration(endMs / 1000)}: ${lost}`,
        mend: "Look at the cable and the hub's power.",
        measurements: { atMs: endMs },
      });
    }

    return this.#orNotMeasured(
      findings,
      "with no clock or Active Sensing, a silence may be a rest",
    );
  }

  jitter(): Finding[] {
    return this.#forEachClock((runs) => judgeJitter(runs, this.tally, this.limits.jitterMs));
  }

  drift(): Finding[] {
    const { resolutionMs } = this.tally.recording;
    return this.#forEachClock((runs) => judgeDrift(runs, resolutionMs!, this.limits.bpm));
  }

  /** In order of time, and without those that the recorder itself may have caused. */
  #findDropouts({ port, gaps }: PortClock): Span[] {
    const { endMs = 0 } = this.tally.recording;
    const silences = [...port.silences];
    if (port.hasSensing && endMs - port.lastMs > LAST_SILENCE_MS) {
      silences.push({ fromMs: port.lastMs, toMs: endMs });
    }

    const otherGaps = gaps.filter((gap) => !silences.some((silence) => overlap(silence, gap)));
    return [...silences, ...otherGaps]
      .filter(({ fromMs, toMs }) => !this.tally.wasStalled(fromMs, toMs))
      .sort((a, b) => a.fromMs - b.fromMs);
  }

  #judgeDropouts(clock: PortClock): Finding {
    const dropouts = this.#findDropouts(clock);
    const longestMs = dropouts.reduce((most, { fromMs, toMs }) => Math.max(most, toMs - fromMs), 0);
    const figures = {
      control: clock.control,
      measurements: { count: dropouts.length, longestMs, atMs: dropouts[0]?.fromMs },
      margin: atMost("drop-outs", dropouts.length, 0),
    };

    if (!dropouts.length) {
      const signal = clock.port.hasSensing ? "Active Sensing" : "clock";
      return { status: "pass", message: `its ${signal} never broke off`, ...figures };
    }

    const times = count(dropouts.length, "time");
    const first = duration(dropouts[0].fromMs / 1000);
    return {
      status: "fail",
      message: `it dropped out ${times}, for ${ms(longestMs)} at the longest; first at ${first}`,
      mend:
        "Look at the cable, the hub's power and USB power saving, and at what else the host did then.",
      ...figures,
    };
  }

  #forEachClock(judge: (runs: Beat[][]) => Finding): Finding[] {
    const findings = this.#clocks
      .filter(({ runs }) => runs.length)
      .map(({ runs, control }) => ({ ...judge(runs), control }));
    return this.#orNotMeasured(findings, "it has no whole beat of clock");
  }

  #orNotMeasured(findings: Finding[], reason: string): Finding[] {
    if (findings.length) return findings;
    return [notMeasured(this.tally.isTimed ? reason : NO_TIMES)];
  }
}
