import type { SchemaObject } from "ajv";
import { firstWhere } from "../maths/ordered.ts";
import { CLOCKS_PER_BEAT, type MidiMessage } from "../wire/midi.ts";
import { ranged } from "./groove.ts";
import { type Note, type Placed, Quantizer } from "./quantize.ts";
import { type GrooveSettings, SETTINGS, SETTINGS_SCHEMA, verifySettings } from "./settings.ts";

/** How notes are quantized as they are played. */
export interface LiveSettings extends GrooveSettings {
  /** Beats by which everything is held back, so that a note can also move earlier. 0 by default. */
  delay?: number;
  /** A note whose place has passed goes out `now` (the default), or waits for the `next` point. */
  late?: "now" | "next";
}

export const LIVE_SETTINGS = {
  ...SETTINGS,
  delay: ranged(0, 64, "The delay is in beats"),
  late: { enum: ["now", "next"], description: "What becomes of a note whose place has passed." },
} satisfies Record<keyof LiveSettings, SchemaObject>;

const LIVE_SCHEMA = { ...SETTINGS_SCHEMA, properties: LIVE_SETTINGS };

export const STREAM_PPQ = 960;
const CLOCK_TICKS = STREAM_PPQ / CLOCKS_PER_BEAT;
/** The tempo is that of the last so many clocks: enough to even out a USB host's jitter. */
const TEMPO_CLOCKS = 6;
/** Longer than between two clocks at 5 BPM. After it, nothing more is waited for. */
const SILENCE_MS = 500;

/** Where a live quantizer sends a note: never before it came. */
export function liveAim(quantizer: Quantizer, note: Note, ppq: number): Placed {
  const { delay = 0, late = "now" } = quantizer.settings as LiveSettings;
  const earliest = note.tick - delay * ppq;
  let placed = quantizer.aim(note);
  if (late === "next" && placed.tick < earliest - 0.5) {
    placed = quantizer.aim(note, quantizer.pattern.next(earliest));
  }
  return { tick: Math.max(earliest, placed.tick) + delay * ppq, velocity: placed.velocity };
}

/** A message that has come and not yet gone, or a note that has not yet ended. */
interface Held {
  message: MidiMessage;
  played: number;
  due: number;
  /** For a note: its key, and the velocity to go out with. */
  key?: number;
  velocity?: number;
  /** For a note-off: its note. */
  on?: Held;
  isSent?: boolean;
}

/**
 * A quantizer that follows MIDI clock. It reads no clock itself: give it each message with its time,
 * and ask what is due. Every message but the real-time ones and song position comes out exactly once.
 *
 * @example
 * ```ts
 * const stream = new GrooveStream({ swing: 58, delay: 1 });
 * stream.receive(message, performance.now());
 * for (const due of stream.take(performance.now())) send(due);
 * ```
 */
export class GrooveStream {
  #quantizer!: Quantizer;
  /** In order of `due`. */
  #held: Held[] = [];
  /** Notes whose note-off has not come, by key. */
  readonly #open = new Map<number, Held[]>();
  #isPlaying = false;
  /** The tick of the next clock, and the times of the last few. */
  #nextTick = 0;
  #clocksMs: number[] = [];
  #heardMs = -Infinity;
  #nowMs = -Infinity;

  /** @throws {InputError} for bad settings. */
  constructor(settings: LiveSettings = {}) {
    this.settings = settings;
  }

  get settings(): LiveSettings {
    return this.#quantizer.settings;
  }

  /** Takes effect at once: notes that are being held back move to their new places. */
  set settings(settings: LiveSettings) {
    verifySettings(settings, LIVE_SCHEMA);
    this.#quantizer = new Quantizer(structuredClone(settings), STREAM_PPQ);
    const waiting = this.#held.filter(({ due }) => due > -Infinity).sort((a, b) =>
      a.played - b.played
    );
    for (const held of waiting) this.#time(held);
    this.#held = [
      ...this.#held.filter(({ due }) => due === -Infinity),
      ...waiting.sort((a, b) => a.due - b.due),
    ];
  }

  /** When `take` should next be called, if no message comes first. Infinite when nothing is held. */
  get nextDueMs(): number {
    const [first] = this.#held;
    if (!first) return Infinity;
    if (first.due <= this.#reached(this.#nowMs)) return this.#nowMs;
    const share = (first.due - this.#nextTick) / CLOCK_TICKS + 1;
    return share < 1 && this.#periodMs < Infinity
      ? this.#heardMs + share * this.#periodMs
      : this.#heardMs + SILENCE_MS;
  }

  receive(message: MidiMessage, atMs: number): void {
    this.#advance(atMs);
    if (message.kind === "realtime") return this.#follow(message.name, atMs);
    if (message.kind === "song-position") return this.#jumpTo(message.value * STREAM_PPQ / 4);

    const isTimed = this.#isPlaying && atMs - this.#heardMs < SILENCE_MS;
    const played = this.#clocksMs.length ? this.#reached(atMs) : this.#nextTick;
    const held: Held = { message, played, due: -Infinity };
    if (message.kind === "note-on" || message.kind === "note-off") {
      const key = 128 * message.channel + message.note;
      held.key = key;
      const open = this.#open.get(key) ?? [];
      this.#open.set(key, open);
      if (message.kind === "note-on" && message.velocity) open.push(held);
      else held.on = open.shift();
    }
    if (isTimed) this.#time(held);
    this.#held.splice(firstWhere(this.#held.length, (i) => this.#held[i].due > held.due), 0, held);
  }

  /** The messages that are due by this time, in order. */
  take(nowMs: number): MidiMessage[] {
    this.#advance(nowMs);
    const reached = this.#reached(nowMs) + 1e-6;
    const messages = [] as MidiMessage[];
    while (this.#held[0]?.due <= reached) {
      const held = this.#held.shift()!;
      const { message, key, velocity } = held;
      held.isSent = true;
      if (message.kind !== "note-on" || !message.velocity) {
        messages.push(message);
        continue;
      }
      // The last note of this key ends first, or its note-off would cut this one short.
      const ending = this.#held.findIndex(({ on }) => on !== held && on?.isSent && on.key === key);
      if (ending >= 0) messages.push(this.#held.splice(ending, 1)[0].message);
      messages.push({ ...message, velocity: velocity ?? message.velocity });
    }
    return messages;
  }

  get #periodMs(): number {
    const clocks = this.#clocksMs;
    return (clocks.at(-1)! - clocks[0]) / (clocks.length - 1) || Infinity;
  }

  /** The song's position. It waits short of the next clock, however late that is. */
  #reached(atMs: number): number {
    if (this.#clocksMs.length === 0) return -Infinity;
    const share = Math.min(0.999, Math.max(0, atMs - this.#heardMs) / this.#periodMs);
    return this.#nextTick + (share - 1) * CLOCK_TICKS;
  }

  #time(held: Held): void {
    const { message, played, on } = held;
    const reached = this.#reached(this.#nowMs);
    let due = played + (this.settings.delay ?? 0) * STREAM_PPQ;
    if (on) due = on.due === -Infinity ? played : Math.max(on.due, played + on.due - on.played);
    else if (message.kind === "note-on" && message.velocity) {
      const placed = liveAim(this.#quantizer, { ...message, tick: played }, STREAM_PPQ);
      due = placed.tick;
      held.velocity = placed.velocity;
    }
    held.due = Math.max(due, reached);
  }

  #advance(atMs: number): void {
    this.#nowMs = atMs;
    if (atMs - this.#heardMs >= SILENCE_MS) this.#jumpTo(this.#nextTick);
  }

  #follow(name: string, atMs: number): void {
    if (name === "clock" && this.#isPlaying) {
      this.#nextTick += CLOCK_TICKS;
      this.#heardMs = atMs;
      this.#clocksMs = [...this.#clocksMs.slice(-TEMPO_CLOCKS), atMs];
    } else if (name !== "clock" && name !== "active-sensing") {
      this.#jumpTo(name === "start" || name === "reset" ? 0 : this.#nextTick);
      this.#isPlaying = name === "start" || name === "continue";
      this.#heardMs = atMs;
    }
  }

  /** The time that was being waited for will not come, so all that is held goes out. */
  #jumpTo(tick: number): void {
    for (const held of [this.#held, ...this.#open.values()].flat()) held.due = -Infinity;
    this.#nextTick = tick;
    this.#clocksMs = [];
  }
}
