// One pass over a recording, in memory that does not grow with its length.

import { firstWhere } from "../../maths/ordered.ts";
import type { Evidence } from "../../result/result.ts";
import type { Address } from "../../wire/address.ts";
import { DIN_BYTE_US } from "../../wire/midi.ts";
import { type Recording, splitter } from "../formats/recording.ts";
import { Lane, type Symptom } from "./lane.ts";

const RECENT = 32;
const MOST_EVIDENCE = 100;
const MOST_BINS = 512;
const MOST_CLOCKS = 4_000_000;
const MOST_STALLS = 100_000;
/** After Active Sensing, a longer silence means that the line is dead: 300 ms, and the tenth that receivers allow. */
const SENSING_MS = 330;
const KINDS: (Address["kind"] | undefined)[] = [
  "note",
  "note",
  undefined,
  "cc",
  "program",
  undefined,
  "pitchBend",
];

export class PortTally {
  /** By status and number. */
  readonly lanes: (Lane | undefined)[] = new Array(0x4000).fill(undefined);
  /** The times of its clocks, with NaN at a Start, a Continue or a Stop. */
  readonly clocksMs: number[] = [];
  readonly silences: { fromMs: number; toMs: number }[] = [];
  endedNotes = 0;
  sensings = 0;
  lastMs = 0;
}

export class Tally {
  readonly ports: PortTally[] = [];
  readonly lanes: Lane[] = [];
  readonly stalls: { fromMs: number; toMs: number }[] = [];
  /** Messages in each `binMs`. */
  bins: number[] = [];
  binMs = 100;
  messages = 0;
  nowMs = 0;

  readonly #recentMs = new Float64Array(RECENT);
  readonly #recent = new Int32Array(RECENT);
  #evidence = 0;
  #clocks = 0;

  constructor(readonly recording: Recording) {
    recording.play({
      bytes: splitter((atMs, port, status, a, b) => this.#add(atMs, port, status, a, b)),
      stall: (fromMs, toMs) =>
        void (this.stalls.length < MOST_STALLS && this.stalls.push({ fromMs, toMs })),
    });
    this.stalls.sort((a, b) => a.toMs - b.toMs);
    if (this.#clocks > MOST_CLOCKS) {
      recording.notes.push(`Only the first ${MOST_CLOCKS} clocks are judged.`);
    }
  }

  get isTimed(): boolean {
    return this.recording.resolutionMs !== undefined;
  }

  /** Whether the recorder was held up at some time in a stretch. */
  wasStalled(fromMs: number, toMs: number): boolean {
    const { stalls } = this;
    return stalls[firstWhere(stalls.length, (index) => stalls[index].toMs >= fromMs)]?.fromMs <=
      toMs;
  }

  #add(atMs: number, index: number, status: number, a: number, b: number): void {
    const port = this.ports[index] ??= new PortTally();
    if (
      port.sensings > 1 && atMs - port.lastMs > SENSING_MS && port.silences.length < MOST_STALLS
    ) port.silences.push({ fromMs: port.lastMs, toMs: atMs });
    port.lastMs = this.nowMs = atMs;
    this.#count(atMs);
    if (status >= 0xf0) {
      port.sensings += Number(status === 0xfe);
      if (status >= 0xf8 && status <= 0xfc && ++this.#clocks <= MOST_CLOCKS) {
        port.clocksMs.push(status === 0xf8 ? atMs : NaN);
      }
      return;
    }
    this.#recentMs[this.messages % RECENT] = atMs;
    this.#recent[this.messages % RECENT] = index << 22 | status << 14 | a << 7 | b;
    const kind = KINDS[status >> 4 & 7];
    if (!kind) return;
    const channel = status & 15;
    const isBend = kind === "pitchBend";
    if (kind === "cc" && (a === 120 || a >= 123)) {
      for (let note = 0; note < 128; note++) port.lanes[(0x10 | channel) << 7 | note]?.silence();
    }
    const key = (kind === "note" ? 0x10 | channel : status & 0x7f) << 7 | (isBend ? 0 : a);
    let lane = port.lanes[key];
    if (!lane) {
      this.lanes.push(
        lane = port.lanes[key] = new Lane(index, {
          kind,
          channel: channel + 1,
          number: isBend ? 0 : a,
        }, this.#note),
      );
    }
    const wasOn = lane.isOn;
    lane.add(atMs, status < 0x90 ? 0 : kind === "program" ? 127 : b, this.isTimed);
    if (kind !== "note" || wasOn === lane.isOn) return;
    lane.endedBefore = wasOn ? ++port.endedNotes : port.endedNotes;
    lane.onIndex = this.messages;
  }

  #count(atMs: number): void {
    this.messages++;
    while (atMs >= this.binMs * MOST_BINS) {
      this.bins = Array.from(
        { length: Math.ceil(this.bins.length / 2) },
        (_, bin) => (this.bins[2 * bin] ?? 0) + (this.bins[2 * bin + 1] ?? 0),
      );
      this.binMs *= 2;
    }
    const bin = Math.floor(atMs / this.binMs);
    while (this.bins.length <= bin) this.bins.push(0);
    this.bins[bin]++;
  }

  readonly #note = (lane: Lane, symptom: Symptom, figure: number): void => {
    const incidents = lane.incidents[symptom] ??= {
      count: 0,
      atMs: this.nowMs,
      index: this.messages,
      figure,
      evidence: symptom === "restruck"
        ? undefined
        : this.#excerpt(lane.port, symptom === "chatter" ? 2000 : 200),
    };
    incidents.count++;
  };

  /** The port's last few messages. */
  #excerpt(port: number, withinMs: number): Evidence | undefined {
    if (!this.isTimed || this.#evidence++ >= MOST_EVIDENCE) return undefined;
    const markUs = 1000 * this.nowMs;
    const observations = Array.from(
      { length: RECENT },
      (_, back) => (this.messages + 1 + back) % RECENT,
    )
      .filter((at) =>
        this.#recent[at] && this.#recent[at] >>> 22 === port &&
        this.nowMs - this.#recentMs[at] < withinMs
      )
      .sort((a, b) => this.#recentMs[a] - this.#recentMs[b])
      .flatMap((at) => {
        const packed = this.#recent[at];
        const atUs = 1000 * this.#recentMs[at];
        const status = packed >> 14 & 0xff;
        return [status, packed >> 7 & 0x7f, packed & 0x7f].slice(0, status >> 5 === 6 ? 2 : 3).map((
          byte,
        ) => ({ kind: "midi-out" as const, atUs, byte }));
      });
    return {
      startUs: observations[0].atUs - 5000,
      endUs: markUs + 5000,
      byteUs: DIN_BYTE_US,
      markUs,
      observations,
    };
  }
}
