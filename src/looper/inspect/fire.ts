// Tries a project's triggers on the model.

import { InputError } from "../../files/input_error.ts";
import { bytesFor, fullScale } from "../../wire/address.ts";
import type { LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import { modelled, namesOf } from "../lpproj/setup_of.ts";
import type { MessageTrigger } from "../lpproj/trigger.ts";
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

/** The active binding that has a stored trigger or a number, the given device's before any other. */
function bindingNamed(project: LoopyProject, name: string, deviceId?: string): LoopyBinding {
  const { file, bindings } = project;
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
  return own ?? active[0];
}

/** A binding by its number or its stored trigger, with a MIDI value after "=". */
function parseRequest(
  project: LoopyProject,
  asked: string,
  deviceId?: string,
): { binding: LoopyBinding; midiValue?: number } {
  const [, name, digits] = /^\s*(.*?)\s*(?:=\s*(\d+))?\s*$/s.exec(asked)!;
  const binding = bindingNamed(project, name, deviceId);
  if (digits === undefined) return { binding };

  const midiValue = Number(digits);
  if (midiValue <= 127) return { binding, midiValue };
  throw new InputError({
    file: project.file,
    cause: `a value cannot be ${digits}`,
    mend: "Give one from 0 to 127.",
  });
}

/** What a trigger's message carries for on. */
function onValue({ address, value }: MessageTrigger, midiValue: number | undefined): number {
  if (midiValue === undefined && value) return value;
  return Math.round((midiValue ?? 127) / 127 * fullScale(address));
}

function playGesture(
  looper: Looper,
  setup: Setup,
  { address, gesture }: MessageTrigger,
  on: number,
  deviceId: string,
): void {
  const startMs = looper.timeline.nowMs;

  for (const [index, atMs] of edgesMs(gesture, setup).entries()) {
    looper.timeline.advance(startMs + atMs);
    const isPress = index % 2 === 0;
    if (isPress) looper.receiveBytes(bytesFor(address, on), deviceId);
    else if (address.kind !== "program") looper.receiveBytes(bytesFor(address, 0), deviceId);
  }
}

/** Fires triggers one after another, on one model. @throws {InputError} */
export function testFire(project: LoopyProject, setup: Setup, asked: string[]): Firing[] {
  const looper = new Looper(setup);
  const names = namesOf(project);
  const { timeline } = looper;

  return asked.map((each) => {
    const { binding, midiValue } = parseRequest(project, each, setup.device);
    const { trigger, deviceId } = binding;
    const value = (midiValue ?? 127) / 127;
    timeline.advance(timeline.nowMs + REST_MS);

    if (trigger.kind === "message") {
      playGesture(looper, setup, trigger, onValue(trigger, midiValue), deviceId);
    } else if (trigger.kind === "event" && names.has(trigger.object)) {
      looper.happen(names.get(trigger.object)!, trigger.event, value);
    } else if (trigger.kind === "other") {
      const actions = binding.actions.flatMap((action) => modelled(project, names, action));
      looper.act(actions, { value, sinceMs: timeline.nowMs });
    }

    looper.settle();
    return {
      binding: binding.number,
      trigger: describeBinding(project, binding),
      log: timeline.log.splice(0),
    };
  });
}
