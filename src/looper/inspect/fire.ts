// Tries a project's triggers on the model.

import { InputError } from "../../files/input_error.ts";
import { bytesFor, fullScale } from "../../wire/address.ts";
import type { LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import { modelled, namesOf } from "../lpproj/setup_of.ts";
import { Looper } from "../model/looper.ts";
import { edgesMs } from "../model/playing.ts";
import type { Setup } from "../model/setup.ts";
import type { LogEntry } from "../model/timeline.ts";
import { describeBinding } from "./problems.ts";

export interface Firing {
  binding: number;
  trigger: string;
  log: LogEntry[];
}

/** The rest before each, so that it is not on the bar line and is no part of the last. */
const REST_MS = 1100;

/** A binding by its number or its stored trigger, with a MIDI value after "=". */
function chosen(
  { file, bindings }: LoopyProject,
  asked: string,
  deviceId?: string,
): [LoopyBinding, number | undefined] {
  const [, name, value] = /^\s*(.*?)\s*(?:=\s*(\d+))?\s*$/s.exec(asked)!;
  const refuse = (cause: string, mend: string): InputError => new InputError({ file, cause, mend });
  const byText = bindings.filter(({ trigger }) =>
    trigger.text.toLowerCase() === name.toLowerCase()
  );
  const found = byText.length ? byText : bindings.filter(({ number }) => String(number) === name);
  if (!found.length) {
    throw refuse(
      `there is no binding "${name}"`,
      'Give its number, or its trigger as inspect shows it, such as "h:b014" or "217:Value=64".',
    );
  }
  const active = found.filter(({ isActive }) => isActive);
  if (!active.length) {
    throw refuse(
      `the profile "${found[0].profile}" of binding ${found[0].number} is switched off`,
      "Choose a binding that is in force.",
    );
  }
  const own = active.find((each) => each.deviceId === deviceId);
  if (!own && new Set(active.map((each) => each.deviceId)).size > 1) {
    throw refuse(
      `several devices have the trigger "${name}"`,
      `Give its number: ${active.map(({ number }) => number).join(", ")}.`,
    );
  }
  if (Number(value) > 127) throw refuse(`a value cannot be ${value}`, "Give one from 0 to 127.");
  return [own ?? active[0], value === undefined ? undefined : Number(value)];
}

/** Fires triggers one after another, on one model. @throws {InputError} */
export function testFire(project: LoopyProject, setup: Setup, asked: string[]): Firing[] {
  const looper = new Looper(setup);
  const names = namesOf(project);
  const { timeline } = looper;
  return asked.map((each) => {
    const [binding, given] = chosen(project, each, setup.device);
    const { trigger, deviceId, actions } = binding;
    timeline.advance(timeline.nowMs + REST_MS);
    const startMs = timeline.nowMs;
    const value = (given ?? 127) / 127;
    if (trigger.kind === "message") {
      const { address, gesture } = trigger;
      const on = given === undefined && trigger.value
        ? trigger.value
        : Math.round(value * fullScale(address));
      edgesMs(gesture, setup).forEach((atMs, index) => {
        timeline.advance(startMs + atMs);
        if (index % 2 === 0 || address.kind !== "program") {
          looper.receiveBytes(bytesFor(address, index % 2 ? 0 : on), deviceId);
        }
      });
    } else if (trigger.kind === "event" && names.has(trigger.object)) {
      looper.happen(names.get(trigger.object)!, trigger.event, value);
    } else if (trigger.kind === "other") {
      looper.act(actions.flatMap((action) => modelled(project, names, action)), {
        value,
        sinceMs: startMs,
      });
    }
    looper.settle();
    return {
      binding: binding.number,
      trigger: describeBinding(project, binding),
      log: timeline.log.splice(0),
    };
  });
}
