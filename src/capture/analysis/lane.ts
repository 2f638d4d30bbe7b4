// All that is kept of the messages for one note or controller of one port.

import type { Evidence } from "../../result/result.ts";
import type { Address } from "../../wire/address.ts";

export type Symptom = "double" | "chatter" | "loop" | "restruck";

/** How often something happened, and its first time. */
export interface Incidents {
  count: number;
  atMs: number;
  /** The number of the message, from 1. */
  index: number;
  /** A gap in ms, or a value. */
  figure: number;
  evidence?: Evidence;
}

/** Two presses nearer than this are one that bounced; on a pad with velocity they may be a drum roll. */
const [DOUBLE_MS, ROLL_MS] = [30, 12];
/** No finger lets go and presses again in this time. */
const BREAK_MS = 12;
/** A pot chatters if it turns back so often within so few steps. */
const [CHATTER_TURNS, CHATTER_STEPS] = [6, 3];
/** A loop is so many messages of at most two values, each this soon after the last. */
export const [LOOP_MESSAGES, LOOP_MS] = [24, 25];

/** What a relative encoder sends, in any of its modes. */
const isStep = (value: number): boolean => value !== 0 && value !== 64 && (value + 16 & 63) < 32;

export class Lane {
  readonly incidents: Partial<Record<Symptom, Incidents>> = {};
  messages = 0;
  ons = 0;
  offs = 0;
  /** While it is on: since when, and how many notes its port had ended by then. */
  isOn = false;
  onMs = -Infinity;
  onIndex = 0;
  endedBefore = 0;
  longestMs = 0;
  highest = 0;
  /** It has had a value that is neither 0 nor 127; one that no encoder sends; the same one twice. */
  isContinuous = false;
  isAbsolute = false;
  hasRepeats = false;
  /** The longest run that may be a loop, and its mean gap. */
  loop = { messages: 0, gapMs: 0 };

  #value = -1;
  #other = -1;
  #atMs = -Infinity;
  #offMs = -Infinity;
  #velocity = 0;
  #isDynamic = false;
  #isSuspect = false;
  #run = 0;
  #runMs = 0;
  #low = 0;
  #high = 0;
  #way = 0;
  #turns = 0;

  constructor(
    readonly port: number,
    readonly address: Address,
    readonly note: (lane: Lane, symptom: Symptom, figure: number) => void,
  ) {}

  /** Pitch bend comes in steps of 128. */
  add(atMs: number, value: number, isTimed: boolean): void {
    const { kind } = this.address;
    this.messages++;
    if (isTimed) this.#watchForLoop(atMs, value);
    if (kind === "cc" || kind === "pitchBend") this.#watchForChatter(value);
    if (kind === "program" && isTimed && atMs - this.#atMs < DOUBLE_MS) {
      this.note(this, "double", atMs - this.#atMs);
    }
    if (kind === "note" || (kind === "cc" && !this.isContinuous && value > 0 !== this.isOn)) {
      this.#switch(atMs, value, isTimed);
    }
    this.#value = value;
    this.#atMs = atMs;
  }

  /** Takes a note for ended, as All Notes Off does. */
  silence(): void {
    this.isOn = false;
    this.offs = Math.max(this.offs, this.ons);
  }

  #switch(atMs: number, value: number, isTimed: boolean): void {
    const sinceMs = atMs - this.onMs;
    if (value === 0) {
      if (this.isOn && this.#isSuspect && sinceMs < DOUBLE_MS) {
        this.note(this, "double", this.onMs - this.#offMs);
      }
      if (this.isOn) this.longestMs = Math.max(this.longestMs, sinceMs);
      this.offs += Number(this.offs < this.ons);
      this.isOn = false;
      this.#offMs = atMs;
      return;
    }
    const isNote = this.address.kind === "note";
    this.#isDynamic ||= this.ons > 0 && value !== this.#velocity;
    const isDouble = isTimed && sinceMs < (this.#isDynamic ? ROLL_MS : DOUBLE_MS);
    const gapMs = atMs - this.#offMs;
    if (isDouble) this.note(this, "double", sinceMs);
    else if (isTimed && !isNote && gapMs < BREAK_MS) this.note(this, "double", gapMs);
    else if (this.isOn) this.note(this, "restruck", sinceMs);
    // A release that bounced: a blip just after a real press. A sequencer's repeated note lasts.
    this.#isSuspect = isTimed && !isDouble && gapMs < DOUBLE_MS && (isNote || gapMs >= BREAK_MS) &&
      sinceMs - gapMs > DOUBLE_MS && !this.#isDynamic;
    this.ons += Number(!(isDouble && this.isOn));
    this.isOn = true;
    this.onMs = atMs;
    this.#velocity = value;
  }

  #watchForLoop(atMs: number, value: number): void {
    const isKnown = value === this.#value || value === this.#other || this.#run < 2;
    if (value !== this.#value) this.#other = this.#value;
    if (atMs - this.#atMs > LOOP_MS || !isKnown) {
      this.#run = 0;
      this.#runMs = atMs;
    }
    if (++this.#run < LOOP_MESSAGES) return;
    if (this.#run === LOOP_MESSAGES) this.note(this, "loop", value);
    if (this.#run <= this.loop.messages) return;
    this.loop.messages = this.#run;
    this.loop.gapMs = (atMs - this.#runMs) / (this.#run - 1);
  }

  #watchForChatter(value: number): void {
    this.isContinuous ||= value !== 0 && value !== 127;
    this.isAbsolute ||= !isStep(value);
    this.highest = Math.max(this.highest, value);
    const way = Math.sign(value - this.#value);
    if (way === 0) return void (this.hasRepeats = true);
    this.#low = Math.min(this.#low, value);
    this.#high = Math.max(this.#high, value);
    if (this.#high - this.#low > CHATTER_STEPS || this.messages === 1) {
      this.#low = this.#high = value;
      this.#turns = this.#way = 0;
      return;
    }
    if (way === -this.#way && ++this.#turns >= CHATTER_TURNS) this.note(this, "chatter", this.#low);
    this.#way = way;
  }
}
