import type { Doubt, Observation, Stall, Trace } from "../../../src/trace/trace.ts";
import { encodeMessage } from "../../../src/wire/midi_encoder.ts";
import { MidiParser } from "../../../src/wire/midi_parser.ts";
import type { Link, Traffic } from "../../links/link.ts";
import { STALL_US } from "../../links/noise_meter.ts";
import type { ProbeClient } from "../../probe/client.ts";
import type { Channels } from "./channels.ts";

/** A probe that is busy for longer than this has stalled; less is part of its usual error. */
const USUAL_BUSY_US = 1000;
/** Between two of its replies. */
const SILENCE_US = 100_000;
/** Drift counts against times of about this length: the longest default limit. */
const TYPICAL_US = 20_000;

/** Where a plan's observations come from. With a probe, its clock is the trace's; else the host's. */
export interface Sources {
  /** A port that the host itself stamps. Without one, the probe carries the MIDI. */
  line?: Link;
  probe?: ProbeClient;
  lights: Channels["lights"];
  byteUs: number;
}

/** The stretch of time that a trace is cut from. */
export interface Span {
  zeroUs: number;
  durationUs: number;
  /** Set if the device was reset: what came before is dropped. */
  powerOnUs?: number;
  /** The line's own delay is what is being measured, and so no doubt. */
  isEcho?: boolean;
}

/** From the level of a light's pin, 0 to 255, to its brightness from 0 to 1 in four decimals. */
function brightnessOf(level: number, isActiveLow: boolean): number {
  return Math.round((isActiveLow ? 255 - level : level) / 0.0255) / 10_000;
}

/** Keeps what a bench sees without a gap, and cuts it into one trace after another. */
export class Recorder {
  readonly sources: Sources;
  #traffic: Traffic[] = [];
  /** On the host's clock. */
  #stalls: Stall[] = [];
  #cutUs: number | undefined;
  readonly #levels = new Map<string, number>();
  /** The last message and the start of the next, from which running status can be picked up. */
  #leadIn: number[] = [];

  constructor(sources: Sources) {
    this.sources = sources;
  }

  /** A plan starts. The noise of making it ready is no noise of the measurement. */
  begin(): void {
    this.#stalls = this.#stalls.concat(this.sources.line?.takeTimekeeping().stalls ?? []);
  }

  add(traffic: Traffic): void {
    this.#traffic.push(traffic);
  }

  /** The trace from the last cut to the end of a span. `played` counts from its zero. */
  cut(span: Span, played: Observation[]): Trace {
    const { line, probe, byteUs } = this.sources;
    const { zeroUs, durationUs, powerOnUs } = span;
    const startUs = powerOnUs ?? Math.min(this.#cutUs ?? zeroUs, zeroUs);
    const endUs = zeroUs + durationUs;

    const driftUs = probe ? Math.abs(probe.sync.drift.share) * TYPICAL_US : 0;
    const doubt: Doubt = {
      overUs: 0,
      underUs: (probe?.hello?.tickUs ?? 0) + driftUs,
      stalls: [],
      noiseUs: [],
    };
    const seen = [...this.#fromLine(endUs, doubt), ...this.#fromProbe(endUs, doubt)]
      .sort((a, b) => a.atUs - b.atUs);

    // The host's noise counts up to the size of a stall; what is beyond that is kept with its time.
    const noiseUs = doubt.noiseUs.reduce((most, us) => Math.max(most, Math.min(us, STALL_US)), 0);
    doubt.overUs += doubt.underUs + noiseUs + (line && !span.isEcho ? line.transportUs : 0);

    // What a probe tells of late belongs to this trace; what came before a fresh start, to none.
    const isFresh = powerOnUs !== undefined || this.#cutUs === undefined;
    const isEarlier = ({ atUs }: Observation): boolean => isFresh && atUs <= startUs;
    this.#remember(seen.filter(isEarlier));
    if (powerOnUs !== undefined || span.isEcho) this.#leadIn = [];
    const before = this.#stateAt(startUs - 1);

    // What was sent to bring the device to rest is no part of the plan.
    const own = seen.filter((each) =>
      !isEarlier(each) && (each.kind !== "midi-in" || each.atUs > zeroUs - 5000)
    )
      .map((each) => ({ ...each, atUs: Math.max(each.atUs, startUs) }));
    this.#remember(own);
    this.#cutUs = endUs;

    const relative = (us: number): number => Math.round(us - zeroUs) + 0;
    doubt.stalls = doubt.stalls.filter(({ untilUs }) => untilUs >= startUs)
      .map((stall) => ({ ...stall, atUs: relative(stall.atUs), untilUs: relative(stall.untilUs) }));
    const observations = [...before, ...own].map((each) => ({ ...each, atUs: relative(each.atUs) }))
      .concat(played).sort((a, b) => a.atUs - b.atUs);
    return {
      startUs: relative(startUs),
      endUs: durationUs,
      byteUs,
      observations,
      clues: [],
      doubt,
    };
  }

  /** What is remembered, as observations to go ahead of a trace. */
  #stateAt(atUs: number): Observation[] {
    return [
      ...[...this.#levels].map(([control, level]) => ({
        kind: "light" as const,
        atUs,
        control,
        level,
      })),
      ...this.#leadIn.map((byte) => ({ kind: "midi-out" as const, atUs, byte })),
    ];
  }

  #remember(observations: Observation[]): void {
    const parser = new MidiParser();
    const bytes = [...this.#leadIn];
    for (const seen of observations) {
      if (seen.kind === "light") this.#levels.set(seen.control, seen.level);
      if (seen.kind === "midi-out") bytes.push(seen.byte);
    }

    const last = parser.push(bytes).findLast(({ message }) => message.kind !== "realtime")?.message;
    this.#leadIn = [
      ...last && "channel" in last ? encodeMessage(last) : [],
      ...parser.end()[0]?.bytes ?? [],
    ];
  }

  /**
   * What was sent is dated as early, and what came as late, as the two clocks allow. So no answer
   * seems to come before its cause, and the error of a latency is all on the long side.
   */
  #fromLine(endUs: number, doubt: Doubt): Observation[] {
    const { line, probe } = this.sources;
    if (!line) return [];
    const offsetAt = (hostUs: number): number[] => probe?.sync.offsetAt(hostUs) ?? [0, 0];

    const { stalls, noiseUs } = line.takeTimekeeping();
    doubt.noiseUs = noiseUs;
    this.#stalls = this.#stalls.concat(stalls).filter((stall) => {
      const [lowUs, highUs] = offsetAt(stall.atUs);
      if (stall.atUs + lowUs > endUs) return true;
      doubt.stalls.push({ ...stall, atUs: stall.atUs + lowUs, untilUs: stall.untilUs + highUs });
      return false;
    });

    const seen: Observation[] = [];
    const lastUs = { "midi-in": -Infinity, "midi-out": -Infinity };
    this.#traffic = this.#traffic.filter(({ atUs: hostUs, bytes, isSent }) => {
      const [lowUs, highUs] = offsetAt(hostUs);
      const kind = isSent ? "midi-in" : "midi-out";
      const atUs = Math.max(lastUs[kind], hostUs + (isSent ? lowUs : highUs));
      lastUs[kind] = atUs;
      if (atUs > endUs) return true;

      doubt.overUs = Math.max(doubt.overUs, highUs - lowUs);
      for (const byte of bytes) seen.push({ kind, atUs, byte });
      return false;
    });
    return seen;
  }

  #fromProbe(endUs: number, doubt: Doubt): Observation[] {
    const { line, probe, lights } = this.sources;
    const seen: Observation[] = [];
    let busyUs = 0;

    for (const sighting of probe?.sightings.splice(0) ?? []) {
      const { atUs } = sighting;
      if (atUs > endUs) probe!.sightings.push(sighting);
      else if (sighting.kind === "byte") {
        if (!line) seen.push({ kind: "midi-out", atUs, byte: sighting.byte });
      } else if (sighting.kind === "light") {
        const control = lights[sighting.slot]?.control;
        const level = brightnessOf(sighting.level, control?.active === "low");
        if (control) seen.push({ kind: "light", atUs, control: control.id, level });
      } else {
        const { untilUs, busyUs: heldUs } = sighting;
        if (heldUs > USUAL_BUSY_US) doubt.stalls.push({ atUs: atUs - heldUs, untilUs, heldUs });
        else busyUs = Math.max(busyUs, heldUs);
        // Whoever was silent, that excuses no time; but a failure next to it is worth a second try.
        if (untilUs - atUs > SILENCE_US) {
          doubt.stalls.push({ atUs, untilUs, heldUs: 0, isSuspect: true });
        }
      }
    }

    doubt.overUs += busyUs;
    return seen;
  }
}
