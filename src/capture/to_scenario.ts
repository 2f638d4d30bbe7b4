import { Document, isMap, type YAMLSeq } from "yaml";
import { InputError } from "../files/input_error.ts";
import { isInput } from "../profile/controls.ts";
import type { Profile } from "../profile/profile.ts";
import { MOST_STEPS } from "../profile/scenario.ts";
import { isFor, valueOf } from "../wire/address.ts";
import { hasOneDataByte, hex } from "../wire/midi.ts";
import { MidiParser } from "../wire/midi_parser.ts";
import { type Recording, splitter } from "./formats/recording.ts";
import { replayOf } from "./kinds/all.ts";
import type { Steps } from "./kinds/replay.ts";

/** From one message to the next, in a recording with no times. */
const UNTIMED_MS = 100;
const LONGEST_WAIT_MS = 600_000;
/** Messages that were this far apart stay at least so far apart. */
const KEPT_GAP_MS = 5;

class ScenarioSteps implements Steps {
  readonly all: object[] = [];
  readonly closed = new Set<string>();
  /** The time of the recording that the steps so far have got to. */
  #nowMs = NaN;
  #lastMessageMs = 0;

  add(step: object, takesMs = 0): void {
    this.all.push(step);
    this.#nowMs += takesMs;
  }

  /** An expectation takes its whole time, so what comes sooner is put off, and the next pause is that much shorter. */
  waitUntil(atMs: number): void {
    const leastMs = Math.min(atMs - this.#lastMessageMs, KEPT_GAP_MS);
    const waitMs = Math.round(
      Math.min(LONGEST_WAIT_MS, Math.max(atMs - this.#nowMs, leastMs)) || 0,
    );
    if (waitMs) this.add({ wait: waitMs }, waitMs);

    this.#nowMs = Math.max(atMs, this.#nowMs || 0);
    this.#lastMessageMs = atMs;
  }
}

function textOf(steps: object[]): string {
  const document = new Document({ version: 1, steps });
  for (const step of (document.get("steps") as YAMLSeq).items) {
    if (isMap(step)) step.flow = true;
  }
  document.commentBefore = " Made from a recording. A double trigger in it is here as two presses.";
  return document.toString({ lineWidth: 0 });
}

/** The presses and moves that would send what a recording holds, as the text of a scenario. @throws {InputError} */
export function scenarioFrom(
  recording: Recording,
  file: string,
  profile: Profile,
  [fromMs, toMs]: number[],
): { text: string; steps: number; left: number } {
  const inputs = profile.controls.filter(isInput).filter(({ sends }) => sends.kind !== "nrpn");
  const steps = new ScenarioSteps();
  let left = 0;

  const take = (atMs: number, bytes: number[], isToDevice?: boolean): void => {
    if (isToDevice) {
      steps.waitUntil(atMs);
      return steps.add({ send: hex(bytes) });
    }

    const [{ message }] = new MidiParser().push(bytes);
    const control = inputs.find(({ sends }) => isFor(sends, message));
    if (!control) {
      left++;
      return;
    }

    const replay = replayOf(control);
    if (replay.passesOver?.(control, bytes)) return;
    steps.waitUntil(atMs);
    replay.write(steps, control, valueOf(message));
  };

  let index = 0;
  recording.play({
    bytes: splitter((timeMs, port, status, a, b) => {
      const atMs = recording.resolutionMs === undefined ? UNTIMED_MS * index++ : timeMs;
      if (status >= 0xf0 || atMs < fromMs || atMs > toMs) return;

      const length = hasOneDataByte(status) ? 2 : 3;
      take(atMs, [status, a, b].slice(0, length), recording.ports[port].isToDevice);
      if (steps.all.length <= MOST_STEPS) return;

      const mend = "Take a part of it, with --from and --to.";
      throw new InputError({ file, cause: `this makes over ${MOST_STEPS} steps`, mend });
    }),
  });

  if (!steps.all.length) {
    throw new InputError({
      file,
      cause: `nothing in it is sent by a button or a pot of ${profile.name}`,
      mend: "Check the profile, and --from and --to.",
    });
  }
  return { text: textOf(steps.all), steps: steps.all.length, left };
}
