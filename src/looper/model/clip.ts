import { round3 } from "../../maths/statistics.ts";
import type { Clip, ClipState, ClipVerb, Condition, Setup } from "./setup.ts";
import type { Cancel, Timeline } from "./timeline.ts";

/** Where each verb leads from each state. It does nothing in the others. */
const NEXT: Record<Exclude<ClipVerb, "mute" | "clear">, Partial<Record<ClipState, ClipState>>> = {
  toggle: {
    empty: "recording",
    recording: "playing",
    playing: "stopped",
    overdubbing: "stopped",
    stopped: "playing",
  },
  play: { empty: "recording", recording: "playing", stopped: "playing" },
  stop: { recording: "stopped", playing: "stopped", overdubbing: "stopped" },
  record: {
    empty: "recording",
    recording: "playing",
    playing: "overdubbing",
    stopped: "overdubbing",
    overdubbing: "playing",
  },
};

const isRecording = (state: ClipState): boolean => state === "recording" || state === "overdubbing";

/** One clip's state, and its launch on the clock. */
export class ClipPlayer {
  readonly name: string;
  state: ClipState;
  #isMuted = false;
  #queued: { state: ClipState; cancel: Cancel } | undefined;
  readonly #setup: Setup;
  readonly #timeline: Timeline;
  readonly #changed: (was: ClipState) => void;

  constructor(
    { name, state }: Clip,
    setup: Setup,
    timeline: Timeline,
    changed: (was: ClipState) => void,
  ) {
    this.name = name;
    this.state = state;
    this.#setup = setup;
    this.#timeline = timeline;
    this.#changed = changed;
  }

  is(condition: Condition): boolean {
    if (condition === "queued") return this.#queued !== undefined;
    if (condition === "muted") return this.#isMuted;
    return this.state === condition;
  }

  /** @param sinceMs when it was asked for, which for a deferred tap is a little while ago. */
  work(verb: ClipVerb, sinceMs: number): void {
    if (verb === "clear") return this.become("empty");
    if (verb === "mute") {
      this.#isMuted = !this.#isMuted;
      return this.#say(this.#isMuted ? "muted" : "unmuted");
    }

    const isIdle = this.state === "empty" && verb !== "record" && !this.#setup.recordsIfEmpty;
    const next = isIdle ? undefined : NEXT[verb][this.state];
    if (this.#queued) {
      if (next === this.#queued.state && (verb === "play" || verb === "stop")) return;
      const isUndone = verb === "toggle" || next === undefined || next === this.#queued.state;
      this.become(this.state);
      if (isUndone) return;
    }

    if (next) this.#launch(next, sinceMs);
  }

  /** At once, and in place of whatever was queued. */
  become(state: ClipState, asOfMs = this.#timeline.nowMs): void {
    const was = this.state;
    const queued = this.#queued;
    queued?.cancel();
    this.state = state;
    this.#queued = undefined;

    if (state !== was) {
      this.#say(asOfMs < this.#timeline.nowMs ? `${state} as of ${round3(asOfMs)}` : state, was);
    } else if (queued) {
      this.#say("cancelled");
    }
  }

  /** Goes to a state on the clock's next boundary, or at once if that has come. */
  #launch(next: ClipState, sinceMs: number): void {
    const timeline = this.#timeline;
    const fromMs = isRecording(this.state) || isRecording(next) ? sinceMs : timeline.nowMs;
    const dueMs = timeline.boundaryMs(this.#setup.quantizeBeats, fromMs);
    if (dueMs <= timeline.nowMs) return this.become(next, dueMs);

    this.#queued = { state: next, cancel: timeline.at(dueMs, () => this.become(next)) };
    this.#say("queued");
  }

  #say(what: string, was = this.state): void {
    this.#timeline.note("clip", this.name, what);
    this.#changed(was);
  }
}
