import { FULL_COUNTS } from "../../../../src/maths/counts.ts";
import type { MotorFader } from "../../../../src/profile/kinds/motor_fader.ts";
import { alphaFor, Pid } from "../../../../src/reference/pid.ts";
import { bytesFor, fullScale, isFor, valueOf } from "../../../../src/wire/address.ts";
import type { MidiMessage } from "../../../../src/wire/midi.ts";
import { Fader, STEP_US } from "../../../parts/fader.ts";
import type { Loop, Model } from "./loop.ts";

const STEPS_A_SAMPLE = 4;
/** The motor is let go this long after it was last told where to go. */
const STALL_US = 2_000_000;

const TS = STEPS_A_SAMPLE * STEP_US / 1e6;

const GAINS = {
  kp: 6,
  ki: 2,
  kd: 0.035,
  Ts: TS,
  emaAlpha: alphaFor(60, TS),
  maxOutput: 255,
  timeout: 2,
};

/** A fader under the reference controller. */
class ModelFader {
  readonly fader: Fader;
  readonly #loop: Loop;
  readonly #control: MotorFader;
  readonly #pid = new Pid(GAINS);
  #setpoint: number;
  #toldAtUs = 0;
  #coarse = 0;
  #steps = 0;
  #drive = 0;
  #wasTouched = false;

  constructor(loop: Loop, control: MotorFader) {
    this.#loop = loop;
    this.#control = control;
    this.fader = new Fader(control.id, (seen) => loop.observe(seen));
    this.#setpoint = this.fader.counts;
  }

  hear(message: MidiMessage): void {
    const { follows } = this.#control;
    if (!follows || !isFor(follows, message)) return;

    const isWide = follows.kind === "cc14";
    const isFine = isWide && message.kind === "cc" && message.controller !== follows.number;
    if (!isFine) this.#coarse = valueOf(message) << (isWide ? 7 : 0);
    if (this.#wasTouched) return;

    const value = this.#coarse + (isFine ? valueOf(message) : 0);
    this.#setpoint = Math.round(value / fullScale(follows) * FULL_COUNTS);
    this.#toldAtUs = this.#loop.nowUs;
  }

  catchUp(): void {
    const { nowUs } = this.#loop;
    for (; this.#steps * STEP_US <= nowUs; this.#steps++) {
      const counts = Math.round(this.fader.counts);
      if (this.#steps % STEPS_A_SAMPLE === 0) {
        this.#drive = Math.trunc(this.#pid.update(this.#setpoint, counts)) / GAINS.maxOutput;
      }

      const isLetGo = this.#wasTouched || nowUs - this.#toldAtUs > STALL_US;
      this.fader.step(this.#steps * STEP_US, isLetGo ? 0 : this.#drive);
      this.#report(counts);
    }
  }

  /** Sends its touch, and its place while it is touched. */
  #report(counts: number): void {
    const { sends, touch } = this.#control;
    const { isTouched } = this.fader;
    const loop = this.#loop;

    if (touch && isTouched !== this.#wasTouched) loop.send(bytesFor(touch, isTouched ? 127 : 0));
    this.#wasTouched = isTouched;
    if (!isTouched || counts === this.#setpoint || !loop.isLineFree) return;

    this.#setpoint = counts;
    if (sends) loop.send(bytesFor(sends, Math.round(counts / FULL_COUNTS * fullScale(sends))));
  }
}

export const FADER_MODEL: Model<MotorFader> = {
  obstacle: ({ via }) => via === "midi" ? undefined : "the model's faders speak only MIDI",

  add(loop, control) {
    const model = new ModelFader(loop, control);
    loop.faders.set(control.id, model.fader);
    loop.listen((message) => model.hear(message));
    loop.poll(() => model.catchUp());
  },
};
