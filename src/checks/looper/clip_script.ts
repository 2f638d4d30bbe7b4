// The steps that put a clip through its states, for looper.sync.

import type { Looper } from "../../looper/model/looper.ts";
import type { ClipState, Gesture, Setup } from "../../looper/model/setup.ts";
import type { Random } from "../../maths/random.ts";
import type { ButtonSurvey } from "../surveys/button.ts";
import type { LightSurvey } from "../surveys/light.ts";
import { gesturesFor, type Input, type Rehearsal } from "./rehearsal.ts";

const STARTS: ClipState[] = ["stopped", "playing", "empty"];
/** A device may acknowledge a press with its light for this long. */
const GRACE_MS = 500;
/** At the end of a step, the light must have been still for this long. */
export const WATCH_MS = 150;

/** A clip, with the light that shows it and the buttons that work it. */
export interface ClipControls {
  setup: Setup;
  clip: string;
  light: LightSurvey;
  buttons: ButtonSurvey[];
}

/** Something done, and the time at which the light should have come to rest after it. */
export interface Step {
  what: string;
  /** It was done on the looper's screen, and not with a button. */
  isOnScreen: boolean;
  fromMs: number;
  atMs: number;
  /** Missing where no feedback is known: in a recording, or under a style that moves. */
  lit?: boolean;
  state?: string;
}

function recordState(step: Step, looper: Looper, { clip, light }: ClipControls): void {
  const player = looper.clips.get(clip)!;
  const style = looper.shownOn(light.led.follows)?.style;

  step.state = player.state;
  if (!style && player.state !== "recording" && !player.is("queued")) {
    step.lit = player.state === "playing" || player.state === "overdubbing";
  }
}

/** Works a clip from the screen, and by every gesture from every state. */
export class ClipScript {
  readonly steps: Step[] = [];
  /** Touches of the screen. Playing them to a looper also fills in the state of each step. */
  readonly screen: Input[] = [];

  readonly #controls: ClipControls;
  readonly #rehearsal: Rehearsal;
  readonly #random: Random;

  /** Writes its gestures into `rehearsal`. */
  constructor(controls: ClipControls, rehearsal: Rehearsal, random: Random) {
    this.#controls = controls;
    this.#rehearsal = rehearsal;
    this.#random = random;

    const { setup, clip, buttons } = controls;
    const all = setup.clips.map(({ name }) => name);
    this.#setOnScreen(all, "playing");
    this.#setOnScreen(all, "stopped");
    this.#setOnScreen([clip], "playing");
    this.#setOnScreen(all, "empty");

    for (const survey of buttons) {
      for (const gesture of gesturesFor(setup, survey.button)) {
        for (const state of STARTS) this.#tryGesture(survey, gesture, state);
      }
    }
    this.#setOnScreen(all, "stopped");
  }

  #tryGesture(survey: ButtonSurvey, gesture: Gesture, state: ClipState): void {
    const { id } = survey.button;
    this.#setOnScreen([this.#controls.clip], state);
    this.#perform(survey, gesture, `a ${gesture} of ${id} while it was ${state}`);

    // The second ends the recording that the first may have begun.
    if (gesture === "tap") this.#perform(survey, gesture, `a second tap of ${id}`);
  }

  #setOnScreen(clips: string[], state: ClipState): void {
    const fromMs = this.#beginStep();
    this.screen.push({
      atMs: fromMs,
      touch: (looper) => clips.forEach((each) => looper.clips.get(each)!.become(state)),
    });

    const subject = clips.length > 1 ? "every clip" : "it";
    this.#endStep({ what: `${subject} was made ${state} on the screen`, isOnScreen: true, fromMs });
  }

  #perform(survey: ButtonSurvey, gesture: Gesture, what: string): void {
    const rehearsal = this.#rehearsal;
    const paceMs = Math.max(0, ...this.#controls.buttons.map((each) => each.paceMs));

    // Just after a boundary, so that a few milliseconds either way change nothing.
    this.#waitForBoundary();
    const fromMs = this.#beginStep();
    rehearsal.perform(survey, gesture, this.#random.between(0, 0.5));

    rehearsal.plan.wait(rehearsal.restMs + paceMs);
    this.#waitForBoundary();
    this.#endStep({ what, isOnScreen: false, fromMs });
  }

  /** Waits for the next point at which a quantized looper acts. */
  #waitForBoundary(): void {
    const { tempo, quantizeBeats } = this.#controls.setup;
    const everyMs = tempo ? quantizeBeats * 60_000 / tempo : 0;
    if (everyMs) this.#rehearsal.plan.wait(everyMs - this.#rehearsal.nowMs % everyMs);
  }

  /** @returns when the step begins, in ms. */
  #beginStep(): number {
    this.#rehearsal.plan.wait(this.#random.between(20, 60));
    return this.#rehearsal.nowMs;
  }

  #endStep(done: Omit<Step, "atMs">): void {
    this.#rehearsal.plan.wait(this.#controls.light.holdMs + GRACE_MS + WATCH_MS);

    const atMs = this.#rehearsal.nowMs;
    const step: Step = { ...done, atMs };
    this.steps.push(step);
    this.screen.push({ atMs, touch: (looper) => recordState(step, looper, this.#controls) });
  }
}
