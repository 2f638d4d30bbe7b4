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

/** Two presses nearer than this are one that bounced. */
const DOUBLE_MS = 30;
/** The same on a pad with velocity, where they may be a drum roll. */
const ROLL_MS = 12;
/** No finger lets go and presses again in this time. */
const BREAK_MS = 12;
/** A pot chatters if it turns back so often within {@link CHATTER_STEPS}. */
const CHATTER_TURNS = 6;
const CHATTER_STEPS = 3;
/** A loop is so many messages of at most two values, each within {@link LOOP_MS} of the last. */
const LOOP_MESSAGES = 24;
const LOOP_MS = 25;

/** What a relative encoder sends, in any of its modes. */
const isStep = (value: number): boolean => value !== 0 && value !== 64 && (value + 16 & 63) < 32;

export class Lane {
  readonly incidents: Partial<Record<Symptom, Incidents>> = {};
  messages = 0;
  ons = 0;
  offs = 0;
  isOn = false;
  /** While it is on: since when, and since which message. */
  onMs = -Infinity;
  onIndex = 0;
  /** While it is on: how many notes its port had ended before. */
  endedBefore = 0;
  longestMs = 0;
  highest = 0;
  /** It has had a value that is neither 0 nor 127. */
  isContinuous = false;
  /** It has had a value that no encoder sends. */
  isAbsolute = false;
  /** It has had the same value twice in a row. */
  hasRepeats = false;
  /** The longest run that may be a loop, and its mean gap. */
  loop = { messages: 0, gapMs: 0 };

  #lastValue = -1;
  #lastMs = -Infinity;

  // As a switch.
  #offMs = -Infinity;
  #velocity = 0;
  #velocityVaries = false;
  #mayBeReleaseBounce = false;

  // As a loop.
  #otherValue = -1;
  #runLength = 0;
  #runStartMs = 0;

  // As a pot.
  #low = 0;
  #high = 0;
  #direction = 0;
  #turns = 0;

  constructor(
    readonly port: number,
    readonly address: Address,
    readonly report: (lane: Lane, symptom: Symptom, figure: number) => void,
  ) {}

  /** Pitch bend comes in steps of 128. */
  add(atMs: number, value: number, isTimed: boolean): void {
    const { kind } = this.address;
    this.messages++;

    if (isTimed) this.#watchForLoop(atMs, value);
    if (kind === "cc" || kind === "pitchBend") this.#watchForChatter(value);
    if (kind === "program" && isTimed && atMs - this.#lastMs < DOUBLE_MS) {
      this.report(this, "double", atMs - this.#lastMs);
    }

    const isSwitch = kind === "cc" && !this.isContinuous;
    if (kind === "note" || (isSwitch && (value > 0) !== this.isOn)) {
      if (value === 0) this.#release(atMs);
      else this.#press(atMs, value, isTimed);
    }

    this.#lastValue = value;
    this.#lastMs = atMs;
  }

  /** Takes a note for ended, as All Notes Off does. */
  silence(): void {
    this.isOn = false;
    this.offs = Math.max(this.offs, this.ons);
  }

  #release(atMs: number): void {
    if (this.isOn) {
      const heldMs = atMs - this.onMs;
      if (this.#mayBeReleaseBounce && heldMs < DOUBLE_MS) {
        this.report(this, "double", this.onMs - this.#offMs);
      }
      this.longestMs = Math.max(this.longestMs, heldMs);
    }

    if (this.offs < this.ons) this.offs++;
    this.isOn = false;
    this.#offMs = atMs;
  }

  #press(atMs: number, velocity: number, isTimed: boolean): void {
    const isNote = this.address.kind === "note";
    const sinceOnMs = atMs - this.onMs;
    const sinceOffMs = atMs - this.#offMs;
    this.#velocityVaries ||= this.ons > 0 && velocity !== this.#velocity;

    const isDouble = isTimed && sinceOnMs < (this.#velocityVaries ? ROLL_MS : DOUBLE_MS);
    if (isDouble) this.report(this, "double", sinceOnMs);
    else if (isTimed && !isNote && sinceOffMs < BREAK_MS) this.report(this, "double", sinceOffMs);
    else if (this.isOn) this.report(this, "restruck", sinceOnMs);

    // A release that bounced: a blip just after a real press. A sequencer's repeated note lasts.
    const isJustAfter = sinceOffMs < DOUBLE_MS && (isNote || sinceOffMs >= BREAK_MS);
    const wasRealPress = sinceOnMs - sinceOffMs > DOUBLE_MS;
    this.#mayBeReleaseBounce = isTimed && !isDouble && isJustAfter && wasRealPress &&
      !this.#velocityVaries;

    if (!isDouble || !this.isOn) this.ons++;
    this.isOn = true;
    this.onMs = atMs;
    this.#velocity = velocity;
  }

  #watchForLoop(atMs: number, value: number): void {
    const isKnown = value === this.#lastValue || value === this.#otherValue || this.#runLength < 2;
    if (value !== this.#lastValue) this.#otherValue = this.#lastValue;
    if (atMs - this.#lastMs > LOOP_MS || !isKnown) {
      this.#runLength = 0;
      this.#runStartMs = atMs;
    }

    this.#runLength++;
    if (this.#runLength < LOOP_MESSAGES) return;
    if (this.#runLength === LOOP_MESSAGES) this.report(this, "loop", value);

    if (this.#runLength <= this.loop.messages) return;
    this.loop.messages = this.#runLength;
    this.loop.gapMs = (atMs - this.#runStartMs) / (this.#runLength - 1);
  }

  #watchForChatter(value: number): void {
    this.isContinuous ||= value !== 0 && value !== 127;
    this.isAbsolute ||= !isStep(value);
    this.highest = Math.max(this.highest, value);

    const direction = Math.sign(value - this.#lastValue);
    if (direction === 0) {
      this.hasRepeats = true;
      return;
    }

    this.#low = Math.min(this.#low, value);
    this.#high = Math.max(this.#high, value);
    if (this.#high - this.#low > CHATTER_STEPS || this.messages === 1) {
      this.#low = value;
      this.#high = value;
      this.#turns = 0;
      this.#direction = 0;
      return;
    }

    if (direction === -this.#direction) {
      this.#turns++;
      if (this.#turns >= CHATTER_TURNS) this.report(this, "chatter", this.#low);
    }
    this.#direction = direction;
  }
}
