import { isInput } from "../../profile/controls.ts";
import type { Button } from "../../profile/kinds/button.ts";
import type { Pot } from "../../profile/kinds/pot.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { described, MATCH_PROFILE } from "../../result/wording.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import type { Prompt, Stimulus } from "../../trace/plan.ts";
import { RigLost } from "../../trace/rig.ts";
import { type Answer, between, extend, type Trace } from "../../trace/trace.ts";
import { describeAddress, isFor } from "../../wire/address.ts";
import { FIRST_REALTIME } from "../../wire/midi.ts";
import type { CheckContext, Playing } from "../base/check.ts";

/** How often the prompt is renewed and the messages are looked at. */
const GLANCE_US = 50_000;
/** A step in which nothing comes for this long is given up; and any step after the second time. */
export const PATIENCE_MS = 30_000;
const LONGEST_STEP_MS = 180_000;
/** After this many such steps in a row, nobody is there. */
const ABSENCES = 2;
/** Other messages and none of its own, for this long, are asked about. */
const STRANGE_MS = 1200;

/** Why a step ended: it had seen enough, a key was pressed, no key can come, or nothing happened. */
export type Ending = "done" | Answer | "absent";

/** One thing to ask of the person. */
export interface Step extends Omit<Prompt, "progress"> {
  progress?(): string;
  isDone?(): boolean;
  /** Sent as the step begins. */
  send?: number[][];
}

/** A person working the device, and one trace of all that it sends meanwhile. */
export class Session {
  readonly trace: Trace;
  /** What has come since the session began, real-time messages aside. */
  messages: TimedMessage[] = [];
  /** When the step under way began. */
  stepUs = 0;
  readonly #context: CheckContext;
  readonly #attendance: { absences: number };

  private constructor(context: CheckContext, trace: Trace, attendance: { absences: number }) {
    this.#context = context;
    this.trace = trace;
    this.#attendance = attendance;
  }

  static *begin(context: CheckContext): Playing<Session> {
    const attendance = yield* context.once("attendance", function* () {
      return { absences: 0 };
    });
    return new Session(context, yield { durationUs: 0, stimuli: [], follows: true }, attendance);
  }

  get nowUs(): number {
    return this.trace.endUs;
  }

  /** How long it is since the last of some messages, or since the step began. */
  quietMs(messages: readonly { atUs: number }[] = this.messages): number {
    return (this.nowUs - Math.max(this.stepUs, messages.at(-1)?.atUs ?? 0)) / 1000;
  }

  /** Shows a prompt and listens, until the step has seen enough or the person has answered. */
  *ask({ progress, isDone, send = [], ...prompt }: Step): Playing<Ending> {
    this.stepUs = this.nowUs;
    let stimuli = send.map((bytes): Stimulus => ({ kind: "midi", atUs: 0, bytes }));

    while (true) {
      const next = yield {
        durationUs: GLANCE_US,
        stimuli,
        follows: true,
        prompt: { ...prompt, progress: progress?.() },
      };
      stimuli = [];
      this.#append(next);

      if (isDone?.()) return this.#end("done");
      if (next.answer && next.answer !== "nobody") return this.#end(next.answer);
      // A question that only a key can answer needs no waiting for, once no key can come.
      if (next.answer && !isDone) return "nobody";

      const isTooLong = this.nowUs - this.stepUs > 1000 * LONGEST_STEP_MS;
      if (this.quietMs() > PATIENCE_MS || isTooLong) return this.#end("absent");
    }
  }

  /**
   * Asks for a control to be worked. If other messages come in place of its own, the person is asked
   * whether they had the right one, since that is the likelier slip.
   *
   * @returns a finding if the control sent nothing or the wrong thing, or if it was passed over.
   */
  *work(control: Button | Pot, step: Step): Playing<Finding | "done" | "yes"> {
    const { id, sends, also } = control;
    const own = describeAddress(sends);
    const hasSentOwn = (): boolean => this.messages.some(({ message }) => isFor(sends, message));
    const strangeMessages = (): TimedMessage[] => {
      if (hasSentOwn()) return [];
      return between(this.messages, this.stepUs, Infinity)
        .filter(({ message }) => !also.some((each) => isFor(each, message)));
    };
    const isStrange = (): boolean => strangeMessages().length > 0 && this.quietMs() > STRANGE_MS;

    while (true) {
      const ending = yield* this.ask({ ...step, isDone: () => step.isDone!() || isStrange() });
      if (ending === "skip" || ending === "absent" || ending === "nobody") {
        return unanswered(ending);
      }
      if (hasSentOwn()) return ending === "no" ? "yes" : ending;

      const others = strangeMessages();
      if (others.length === 0) {
        const message = `it was worked by hand and sent nothing; expected ${own}`;
        return this.#failure(message, "Check its wiring, and the MIDI port.", this.stepUs);
      }

      const answer = yield* this.ask({
        text: `That sent ${this.#describeStrange(others[0])}, and not ${own}. ` +
          `Was it "${id}" that you worked?`,
        yes: "yes, it was",
        no: "no, let me try again",
        // Going on with the right control is an answer too.
        isDone: hasSentOwn,
      });
      if (answer === "yes") {
        const message = `it sent ${described(others)} in place of ${own}`;
        return this.#failure(message, MATCH_PROFILE, others[0].startUs);
      }
      if (answer === "skip" || answer === "absent") return unanswered(answer);
    }
  }

  #append(next: Trace): void {
    const countBefore = this.trace.observations.length;
    extend(this.trace, next);

    const hasNewBytes = this.trace.observations.slice(countBefore)
      .some((each) => each.kind === "midi-out" && each.byte < FIRST_REALTIME);
    if (!hasNewBytes) return;

    this.messages = between(midiMessages(this.trace), 0, Infinity)
      .filter(({ message }) => message.kind !== "realtime");
  }

  /** @throws {RigLost} once too many steps in a row have found nobody there. */
  #end(ending: Ending): Ending {
    this.#attendance.absences = ending === "absent" ? this.#attendance.absences + 1 : 0;
    if (this.#attendance.absences < ABSENCES) return ending;
    throw new RigLost(`nothing happened at ${ABSENCES} prompts in a row`);
  }

  /** A message in words, with the control that it belongs to, if any. */
  #describeStrange(strange: TimedMessage): string {
    const owner = this.#context.profile.controls
      .find((each) => isInput(each) && isFor(each.sends, strange.message));
    return described([strange]) + (owner ? `, which is "${owner.id}"` : "");
  }

  #failure(message: string, mend: string, markUs: number): Finding {
    return { status: "fail", message, mend, evidence: { trace: this.trace, markUs } };
  }
}

/** The finding for a step that was not done. A run that its person has left must not end as a pass. */
export function unanswered(ending: Ending): Finding {
  if (ending === "skip") return notMeasured("it was skipped at the prompt");
  if (ending === "nobody") return notMeasured("it takes an answer, and standard input has ended");
  return {
    status: "error",
    message: "nothing happened at the prompt",
    mend: "Run it again. If the control was worked and nothing came, answer n; to leave it out, s.",
  };
}
