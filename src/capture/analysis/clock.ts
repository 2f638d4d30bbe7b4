// What a port's MIDI clock and Active Sensing show.

import { percentile } from "../../maths/statistics.ts";
import { count, duration, figure, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { NO_TIMES } from "./controls.ts";
import type { PortTally, Tally } from "./tally.ts";

const BEAT = 24;
/** A beat this much unlike its neighbour, as a share, is a change of tempo. */
const TEMPO_CHANGE = 0.015;
const JITTER_MS = 2;
const DRIFT_PERCENT = 0.1;
const MOST_POINTS = 500;

export interface ClockLimits {
  /** The tempo that it should have. */
  bpm?: number;
  jitterMs?: number;
}

interface Beat {
  atMs: number;
  /** By a straight line through its clocks, and how far each is off it. */
  clockMs: number;
  offsMs: number[];
}

const median = (values: number[]): number => percentile(values.toSorted((a, b) => a - b), 50);

function beatOf(clocks: number[]): Beat {
  const middle = (BEAT - 1) / 2;
  const mean = clocks.reduce((sum, atMs) => sum + atMs, 0) / BEAT;
  const clockMs = clocks.reduce((sum, atMs, index) => sum + (index - middle) * (atMs - mean), 0) /
    (BEAT * (BEAT ** 2 - 1) / 12);
  return {
    atMs: mean,
    clockMs,
    offsMs: clocks.map((atMs, index) => Math.abs(atMs - mean - (index - middle) * clockMs)),
  };
}

/** A port's clock, cut into unbroken runs. A late clock that the next ones make up for is jitter, and no gap. */
function runsOf(
  { clocksMs }: PortTally,
): { runs: Beat[][]; gaps: { fromMs: number; toMs: number }[] } {
  const runs = [[]] as Beat[][];
  const gaps = [] as { fromMs: number; toMs: number }[];
  const gapAt = (at: number): number => clocksMs[at] - clocksMs[at - 1];
  const paceFrom = (at: number): number =>
    median(
      Array.from({ length: 9 }, (_, index) =>
        (clocksMs[at + index + 1] - clocksMs[at + index - 1]) / 2).filter(Number.isFinite),
    );
  for (let at = 1, from = 0, usualMs = 0; at < clocksMs.length; at++) {
    const gapMs = gapAt(at);
    let isBreak = Number.isNaN(gapMs);
    if (gapMs > 1.5 * usualMs) {
      const before = paceFrom(at - 11);
      const after = paceFrom(at + 1);
      const paceMs = Math.max(before, after ?? 0);
      const lateMs = Math.min(
        ...[0, 1, 2, 3].map((more) => clocksMs[at + more] - clocksMs[at - 1] - (more + 1) * paceMs)
          .filter(Number.isFinite),
      );
      isBreak = lateMs > 0.6 * paceMs;
      if (isBreak) gaps.push({ fromMs: clocksMs[at - 1], toMs: clocksMs[at] });
    }
    if (isBreak) {
      from = at;
      if (runs.at(-1)!.length) runs.push([]);
    } else usualMs += (gapMs - usualMs) / 8;
    if (at - from === BEAT) runs.at(-1)!.push(beatOf(clocksMs.slice(from, from = at)));
  }
  return { runs: runs.filter(({ length }) => length), gaps };
}

export class ClockJudge {
  readonly #ports: ({ port: PortTally; control?: string } & ReturnType<typeof runsOf>)[];

  constructor(readonly tally: Tally, readonly limits: ClockLimits) {
    const { ports } = tally.recording;
    this.#ports = tally.ports.flatMap((port, index) =>
      tally.isTimed
        ? [{ port, ...(ports.length > 1 && { control: ports[index].name }), ...runsOf(port) }]
        : []
    );
  }

  dropouts(): Finding[] {
    const { recording: { lost, endMs = 0 } } = this.tally;
    const findings = this.#ports.filter(({ port }) =>
      port.sensings > 1 || port.clocksMs.length > BEAT
    ).map(({ port, control, gaps }): Finding => {
      const last = port.sensings > 1 && endMs - port.lastMs > 1000
        ? [{ fromMs: port.lastMs, toMs: endMs }]
        : [];
      const silences = [...port.silences, ...last];
      const all = [
        ...silences,
        ...gaps.filter((gap) =>
          !silences.some(({ fromMs, toMs }) => fromMs < gap.toMs && toMs > gap.fromMs)
        ),
      ].filter(({ fromMs, toMs }) => !this.tally.wasStalled(fromMs, toMs)).sort((a, b) =>
        a.fromMs - b.fromMs
      );
      const longestMs = all.reduce((most, { fromMs, toMs }) => Math.max(most, toMs - fromMs), 0);
      const figures = {
        control,
        measurements: { count: all.length, longestMs, atMs: all[0]?.fromMs },
        margin: atMost("drop-outs", all.length, 0),
      };
      return all.length
        ? {
          status: "fail",
          message: `it dropped out ${count(all.length, "time")}, for ${
            ms(longestMs)
          } at the longest; first at ${duration(all[0].fromMs / 1000)}`,
          mend:
            "Look at the cable, the hub's power and USB power saving, and at what else the host did then.",
          ...figures,
        }
        : {
          status: "pass",
          message: `its ${port.sensings > 1 ? "Active Sensing" : "clock"} never broke off`,
          ...figures,
        };
    });
    if (lost) {
      findings.push({
        status: "fail",
        message: `recording ended at ${duration(endMs / 1000)}: ${lost}`,
        mend: "Look at the cable and the hub's power.",
        measurements: { atMs: endMs },
      });
    }
    return findings.length ? findings : [notMeasured(
      this.tally.isTimed ? "with no clock or Active Sensing, a silence may be a rest" : NO_TIMES,
    )];
  }

  jitter(): Finding[] {
    const { jitterMs = JITTER_MS } = this.limits;
    return this.#forEachClock((runs) => {
      const steady = runs.flatMap((beats) =>
        beats.filter((beat, index) => {
          // Jitter tilts a beat's line too, so only a change between its two neighbours is one of tempo.
          const [before, after] = [beats[index - 1] ?? beat, beats[index + 1] ?? beat];
          return Math.abs(after.clockMs / before.clockMs - 1) < 2 * TEMPO_CHANGE &&
            !this.tally.wasStalled(beat.atMs - 12 * beat.clockMs, beat.atMs + 12 * beat.clockMs);
        })
      );
      if (!steady.length) return notMeasured("its tempo is never steady for a beat");
      const offsMs = Float64Array.from(steady.flatMap((beat) => beat.offsMs))
        .sort() as unknown as number[];
      const p99 = percentile(offsMs, 99);
      const step = Math.ceil(offsMs.length / 2000);
      const isOver = p99 - this.tally.recording.resolutionMs! / 2 > jitterMs;
      return {
        status: isOver ? "fail" : "pass",
        message: `99% of ${offsMs.length} clocks are within ${ms(p99)} of their place, limit ${
          ms(jitterMs)
        }`,
        ...(isOver &&
          {
            mend:
              "Give the clock a port of its own, or send it from hardware. The recorder's own jitter is in this too.",
          }),
        measurements: {
          count: offsMs.length,
          p50: percentile(offsMs, 50),
          p99,
          max: offsMs.at(-1),
        },
        margin: atMost("p99", p99, jitterMs, "ms"),
        chart: {
          kind: "latency",
          limitMs: jitterMs,
          series: [{
            name: "off its place",
            samplesMs: Array.from(offsMs).filter((_, index) =>
              (offsMs.length - 1 - index) % step === 0
            ).map((offMs) => Math.round(1000 * offMs) / 1000),
          }],
        },
      };
    });
  }

  drift(): Finding[] {
    const { bpm } = this.limits;
    const tempoOf = (beats: Beat[]): number =>
      60_000 * (beats.length - 1) / (beats.at(-1)!.atMs - beats[0].atMs);
    return this.#forEachClock((runs) => {
      // Stretches with no jump of tempo. The beat that has the jump in it belongs to neither.
      const stretches = runs.flatMap((beats) => {
        const lengthMs = (index: number): number => beats[index + 1]?.atMs - beats[index]?.atMs;
        const cuts = [...beats.keys()].filter((index) =>
          Math.abs(lengthMs(index + 1) / lengthMs(index - 2) - 1) > TEMPO_CHANGE / 2
        );
        return [-1, ...cuts].map((cut, index) => beats.slice(cut + 1, cuts[index]));
      }).filter(({ length }) => length >= 8);
      if (!stretches.length) return notMeasured("it takes eight beats at one tempo");
      const judged = stretches.map((beats) => {
        const part = Math.max(4, Math.floor(beats.length / 4));
        const early = tempoOf(beats.slice(0, part));
        const late = tempoOf(beats.slice(-part));
        const doubtMs = median(beats.map(({ offsMs }) => Math.max(...offsMs))) +
          this.tally.recording.resolutionMs!;
        const offPercent = 100 *
          (bpm
            ? Math.max(Math.abs(early / bpm - 1), Math.abs(late / bpm - 1))
            : Math.abs(late / early - 1));
        return {
          early,
          late,
          offPercent,
          limit: DRIFT_PERCENT + 100 * doubtMs / ((part - 1) * 60_000 / early),
          beats,
        };
      });
      const { early, late, offPercent, limit, beats } = judged.reduce((a, b) =>
        b.offPercent - b.limit > a.offPercent - a.limit ? b : a
      );
      const stride = Math.max(4, Math.ceil(stretches.flat().length / MOST_POINTS));
      const tempo = (value: number): string => value.toFixed(2);
      const isOff = offPercent > limit;
      return {
        status: !isOff ? "pass" : bpm ? "fail" : "marginal",
        message: `from ${duration(beats[0].atMs / 1000)} on it goes from ${tempo(early)} to ${
          tempo(late)
        } BPM${bpm ? `, ${figure(offPercent)}% off ${bpm}` : ""}`,
        ...(isOff &&
          {
            mend: bpm
              ? "Look at the tempo that is set, and at how the sender rounds the time of a clock."
              : "If the tempo was meant to hold, say so with --bpm, and this fails.",
          }),
        measurements: {
          bpm: tempoOf(beats),
          earlyBpm: early,
          lateBpm: late,
          driftPercent: offPercent,
        },
        margin: atMost("drift", offPercent, Math.round(1000 * limit) / 1000, "%"),
        chart: {
          kind: "lines",
          x: "s",
          y: "BPM",
          series: [{
            name: "tempo",
            points: stretches.flatMap((all) =>
              all.flatMap(({ atMs }, index): [number, number][] =>
                index % stride || index + stride >= all.length ? [] : [[
                  Math.round(atMs) / 1000,
                  Number(tempo(tempoOf(all.slice(index, index + stride + 1)))),
                ]]
              )
            ),
          }],
        },
      };
    });
  }

  #forEachClock(judge: (runs: Beat[][]) => Finding): Finding[] {
    const findings = this.#ports.filter(({ runs }) => runs.length).map(({ runs, control }) => ({
      ...judge(runs),
      control,
    }));
    return findings.length
      ? findings
      : [notMeasured(this.tally.isTimed ? "it has no whole beat of clock" : NO_TIMES)];
  }
}
