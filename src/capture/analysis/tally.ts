// One pass over a recording, in memory that does not grow with its length.

import { firstWhere } from "../../maths/ordered.ts";
import type { Evidence } from "../../result/result.ts";
import type { Observation } from "../../trace/trace.ts";
import type { Address } from "../../wire/address.ts";
import {
  CONTROL_CHANGE,
  DIN_BYTE_US,
  hasOneDataByte,
  NOTE_ON,
  REALTIME,
  SYSEX,
} from "../../wire/midi.ts";
import { type Recording, splitter } from "../formats/recording.ts";
import { Lane, type Symptom } from "./lane.ts";

const RECENT_MESSAGES = 32;
const MOST_EXCERPTS = 100;
const MOST_BINS = 512;
const MOST_CLOCKS = 4_000_000;
const MOST_STALLS = 100_000;
/** After Active Sensing, a longer silence means that the line is dead: 300 ms, and the tenth that receivers allow. */
const SENSING_MS = 330;
const ALL_SOUND_OFF = 120;
/** The modes above it end all notes too. */
const ALL_NOTES_OFF = 123;
/** By a status byte's upper half, from 8 on. Pressure is not judged. */
const KINDS: (Address["kind"] | undefined)[] = [
  "note",
  "note",
  undefined,
  "cc",
  "program",
  undefined,
  "pitchBend",
];

export interface Span {
  fromMs: number;
  toMs: number;
}

function laneKey(status: number, number: number): number {
  return (status & 0x7f) << 7 | number;
}

/** 0 for a Note Off and 127 for a program change, as if they were a button's. */
function laneValue(kind: Address["kind"], status: number, lastByte: number): number {
  if (status < NOTE_ON) return 0;
  return kind === "program" ? 127 : lastByte;
}

export class PortTally {
  /** By {@link laneKey}. A note is under its Note On. */
  readonly lanes: (Lane | undefined)[] = new Array(0x4000).fill(undefined);
  /** The times of its clocks, with NaN at a Start, a Continue or a Stop. */
  readonly clocksMs: number[] = [];
  readonly silences: Span[] = [];
  endedNotes = 0;
  sensings = 0;
  lastMs = 0;

  get hasSensing(): boolean {
    return this.sensings > 1;
  }

  /** @param channel from 1. */
  hasController(channel: number, controller: number): boolean {
    return this.lanes[laneKey(CONTROL_CHANGE | channel - 1, controller)] !== undefined;
  }

  /** @param channel from 1. */
  silenceNotes(channel: number): void {
    for (let note = 0; note < 128; note++) {
      this.lanes[laneKey(NOTE_ON | channel - 1, note)]?.silence();
    }
  }
}

export class Tally {
  readonly ports: PortTally[] = [];
  readonly lanes: Lane[] = [];
  readonly stalls: Span[] = [];
  /** Messages in each `binMs`. */
  bins: number[] = [];
  binMs = 100;
  messages = 0;
  nowMs = 0;

  readonly #recentMs = new Float64Array(RECENT_MESSAGES);
  /** A ring of channel messages, each packed as its port, its status and its two data bytes. */
  readonly #recent = new Int32Array(RECENT_MESSAGES);
  #excerpts = 0;
  #clocks = 0;

  constructor(readonly recording: Recording) {
    recording.play({
      bytes: splitter((atMs, port, status, a, b) => this.#add(atMs, port, status, a, b)),
      stall: (fromMs, toMs) => {
        if (this.stalls.length < MOST_STALLS) this.stalls.push({ fromMs, toMs });
      },
    });

    this.stalls.sort((a, b) => a.toMs - b.toMs);
    if (this.#clocks > MOST_CLOCKS) {
      recording.notes.push(`Only the first ${MOST_CLOCKS} clocks are judged.`);
    }
  }

  get isTimed(): boolean {
    return this.recording.resolutionMs !== undefined;
  }

  /** When recording stopped, or the last message came. */
  get endMs(): number {
    return Math.max(this.nowMs, this.recording.endMs ?? 0);
  }

  /** Whether the recorder was held up at some time in a stretch. */
  wasStalled(fromMs: number, toMs: number): boolean {
    const { stalls } = this;
    const first = firstWhere(stalls.length, (index) => stalls[index].toMs >= fromMs);
    return first < stalls.length && stalls[first].fromMs <= toMs;
  }

  #add(atMs: number, portIndex: number, status: number, a: number, b: number): void {
    this.ports[portIndex] ??= new PortTally();
    const port = this.ports[portIndex];

    const wasSilent = port.hasSensing && atMs - port.lastMs > SENSING_MS;
    if (wasSilent && port.silences.length < MOST_STALLS) {
      port.silences.push({ fromMs: port.lastMs, toMs: atMs });
    }
    port.lastMs = atMs;
    this.nowMs = atMs;
    this.#count(atMs);

    if (status >= SYSEX) return this.#addSystemMessage(port, status);

    const slot = this.messages % RECENT_MESSAGES;
    this.#recentMs[slot] = atMs;
    this.#recent[slot] = portIndex << 22 | status << 14 | a << 7 | b;
    this.#addToLane(portIndex, status, a, b);
  }

  #addSystemMessage(port: PortTally, status: number): void {
    if (status === REALTIME["active-sensing"]) port.sensings++;
    if (status < REALTIME.clock || status > REALTIME.stop) return;

    this.#clocks++;
    if (this.#clocks > MOST_CLOCKS) return;
    port.clocksMs.push(status === REALTIME.clock ? this.nowMs : NaN);
  }

  #addToLane(portIndex: number, status: number, a: number, b: number): void {
    const kind = KINDS[status >> 4 & 7];
    if (!kind) return;

    const port = this.ports[portIndex];
    const channel = (status & 15) + 1;
    if (kind === "cc" && (a === ALL_SOUND_OFF || a >= ALL_NOTES_OFF)) port.silenceNotes(channel);

    const number = kind === "pitchBend" ? 0 : a;
    const key = laneKey(kind === "note" ? NOTE_ON | status & 15 : status, number);
    const lane = port.lanes[key] ?? this.#newLane(portIndex, key, { kind, channel, number });

    const wasOn = lane.isOn;
    lane.add(this.nowMs, laneValue(kind, status, b), this.isTimed);
    if (kind !== "note" || wasOn === lane.isOn) return;

    if (wasOn) port.endedNotes++;
    lane.endedBefore = port.endedNotes;
    lane.onIndex = this.messages;
  }

  #newLane(portIndex: number, key: number, address: Address): Lane {
    const lane = new Lane(portIndex, address, this.#report);
    this.ports[portIndex].lanes[key] = lane;
    this.lanes.push(lane);
    return lane;
  }

  #count(atMs: number): void {
    this.messages++;
    while (atMs >= this.binMs * MOST_BINS) this.#widenBins();

    const bin = Math.floor(atMs / this.binMs);
    while (this.bins.length <= bin) this.bins.push(0);
    this.bins[bin]++;
  }

  #widenBins(): void {
    this.bins = Array.from(
      { length: Math.ceil(this.bins.length / 2) },
      (_, bin) => (this.bins[2 * bin] ?? 0) + (this.bins[2 * bin + 1] ?? 0),
    );
    this.binMs *= 2;
  }

  readonly #report = (lane: Lane, symptom: Symptom, figure: number): void => {
    const withinMs = symptom === "chatter" ? 2000 : 200;
    lane.incidents[symptom] ??= {
      count: 0,
      atMs: this.nowMs,
      index: this.messages,
      figure,
      evidence: symptom === "restruck" ? undefined : this.#excerpt(lane.port, withinMs),
    };
    lane.incidents[symptom].count++;
  };

  /** The port's last few messages. */
  #excerpt(port: number, withinMs: number): Evidence | undefined {
    if (!this.isTimed || this.#excerpts >= MOST_EXCERPTS) return undefined;
    this.#excerpts++;

    const oldestFirst = Array.from(
      { length: RECENT_MESSAGES },
      (_, index) => (this.messages + 1 + index) % RECENT_MESSAGES,
    );
    const observations = oldestFirst
      .filter((slot) => this.#recent[slot] && this.#recent[slot] >>> 22 === port)
      .filter((slot) => this.nowMs - this.#recentMs[slot] < withinMs)
      .sort((a, b) => this.#recentMs[a] - this.#recentMs[b])
      .flatMap((slot) => this.#observationsAt(slot));

    const markUs = 1000 * this.nowMs;
    return {
      startUs: observations[0].atUs - 5000,
      endUs: markUs + 5000,
      byteUs: DIN_BYTE_US,
      markUs,
      observations,
    };
  }

  #observationsAt(slot: number): Observation[] {
    const packed = this.#recent[slot];
    const status = packed >> 14 & 0xff;
    const bytes = [status, packed >> 7 & 0x7f];
    if (!hasOneDataByte(status)) bytes.push(packed & 0x7f);

    const atUs = 1000 * this.#recentMs[slot];
    return bytes.map((byte) => ({ kind: "midi-out", atUs, byte }));
  }
}
