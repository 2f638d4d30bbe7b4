import type { Gesture, MessageBinding, Setup } from "./setup.ts";
import type { Cancel, Timeline } from "./timeline.ts";

/** A gesture has been made out. `sinceMs` is when its On came. */
export type Recognised = (gesture: Gesture, value: number, sinceMs: number) => void;

/** A tap that is deferred until these have been ruled out. */
interface Waiting {
  value: number;
  sinceMs: number;
  mayBeHold: boolean;
  mayBeDouble: boolean;
}

/**
 * Tells tap, hold and double-tap apart on one message.
 *
 * ```text
 * message        ‾‾|___    ‾‾‾‾‾‾‾‾‾‾‾‾‾‾|__    ‾‾|__|‾‾|__
 * not deferred   tap       tap      hold        tap  tap, double-tap
 * deferred          tap             hold             double-tap
 * ```
 */
export class GestureReader {
  readonly #timeline: Timeline;
  readonly #times: Pick<Setup, "holdMs" | "doubleTapMs">;
  readonly #bindings: MessageBinding[];
  readonly #recognised: Recognised;
  #waiting: Waiting | undefined;
  #cancelHold: Cancel | undefined;
  /** Set while another On would make a double-tap. */
  #cancelWindow: Cancel | undefined;

  constructor(
    timeline: Timeline,
    times: Pick<Setup, "holdMs" | "doubleTapMs">,
    bindings: MessageBinding[],
    recognised: Recognised,
  ) {
    this.#timeline = timeline;
    this.#times = times;
    this.#bindings = bindings;
    this.#recognised = recognised;
  }

  on(value: number): void {
    const timeline = this.#timeline;
    const sinceMs = timeline.nowMs;
    const isSecond = this.#cancelWindow !== undefined;
    const defersHold = this.#defers("hold");
    const defersDouble = this.#defers("double-tap");
    this.#cancelWindow?.();
    this.#cancelWindow = undefined;
    if (isSecond && defersDouble) this.#waiting = undefined;
    // An On with no Off before it ends the last press all the same.
    this.#endPress();

    if (!(isSecond && defersDouble)) {
      this.#waiting = { value, sinceMs, mayBeHold: defersHold, mayBeDouble: defersDouble };
      this.#ruleOut({});
    }
    if (isSecond) this.#recognised("double-tap", value, sinceMs);
    else if (this.#bindings.some(({ gesture }) => gesture === "double-tap")) {
      this.#cancelWindow = timeline.at(sinceMs + this.#times.doubleTapMs, () => {
        this.#cancelWindow = undefined;
        this.#ruleOut({ mayBeDouble: false });
      });
    }
    if (!this.#bindings.some(({ gesture }) => gesture === "hold")) return;
    this.#cancelHold = timeline.at(sinceMs + this.#times.holdMs, () => {
      if (defersHold) this.#waiting = undefined;
      this.#recognised("hold", value, sinceMs);
    });
  }

  off(): void {
    this.#endPress();
    this.#recognised("release", 0, this.#timeline.nowMs);
  }

  #defers(gesture: Gesture): boolean {
    return this.#bindings.some((binding) => binding.gesture === gesture && binding.defers);
  }

  #endPress(): void {
    this.#cancelHold?.();
    this.#ruleOut({ mayBeHold: false });
  }

  #ruleOut(what: Partial<Waiting>): void {
    if (!this.#waiting) return;
    const { value, sinceMs, mayBeHold, mayBeDouble } = Object.assign(this.#waiting, what);
    if (mayBeHold || mayBeDouble) return;
    this.#waiting = undefined;
    this.#recognised("tap", value, sinceMs);
  }
}
