// A project as a set-up for the model.

import { groupBy } from "../../maths/ordered.ts";
import { member } from "../../template/tree.ts";
import { fromHex } from "../../wire/midi.ts";
import {
  type Action,
  type Binding,
  type ClipVerb,
  emptySetup,
  type Setup,
} from "../model/setup.ts";
import type { LoopyObject } from "./database.ts";
import { type LoopyAction, type LoopyProject, titleOf } from "./project.ts";
import { itemsOf, numberIn, textIn } from "./values.ts";

/** By the `Type` of "Track Play/Stop". Only the first has been seen; the others are as for effects. */
const PLAY_STOP: ClipVerb[] = ["toggle", "play", "stop"];
const VERBS = new Map<string, ClipVerb>([["Clear Track", "clear"], [
  "Track Record/Stop",
  "record",
]]);
const MAX_STEPS = 1024;

/** A name for each clip and widget that no other has: its own, with its id where that is needed. */
export function namesOf({ labels }: LoopyProject): Map<number, string> {
  const played = [...labels].filter(([, { role }]) => role === "clip" || role === "widget");
  return new Map([...groupBy(played, ([, { name }]) => name)].flatMap(([name, alike]) => {
    // A clip keeps the name that it took from its label.
    const clips = alike.filter(([, { role }]) => role === "clip");
    const [[owner] = []] = alike.length === 1 ? alike : clips.length === 1 ? clips : [];
    return alike.map(([id]) =>
      [id, id === owner && !/ #\d+$/.test(name) ? name : `${name} #${id}`] as const
    );
  }));
}

export function beatsPerBarOf({ clock }: LoopyProject): number {
  return Math.max(1, Math.min(32, numberIn(clock, "beatsPerBar") ?? 4));
}

/** What an action does to a clip, if it is of a kind that is known. */
export function verbOf({ identifier, parameters }: LoopyAction): ClipVerb | undefined {
  return identifier === "Track Play/Stop"
    ? PLAY_STOP[numberIn(parameters, "Type") ?? 0]
    : VERBS.get(identifier);
}

/** What "Trigger Widget" does: the name of an event, of which "Value" sets the widget. */
export function widgetEventOf({ identifier, parameters }: LoopyAction): string | undefined {
  if (identifier !== "Trigger Widget") return undefined;
  const event = textIn(parameters, "Widget Action") ?? "Press";
  return event === "Select Continuous" ? "Value" : event;
}

/** The step that an action always picks on a dial, if it does. */
export function stepOf(action: LoopyAction): number | undefined {
  const event = widgetEventOf(action);
  if (event === "Value" && action.parameters.Action === 1) {
    return numberIn(action.parameters, "Constant") ?? 0;
  }
  return /^Select#\d+$/.test(event ?? "") ? Number(event!.slice(7)) : undefined;
}

/** An action in words: "Clear Track Drums #8". */
export function describeLoopyAction(project: LoopyProject, action: LoopyAction): string {
  const { subject, target } = action;
  return [
    whatOf(action),
    target === undefined ? subject : titleOf(project, target) + subject!.replace(/^[^:]*/, ""),
  ].filter(Boolean).join(" → ");
}

/** An action without its subject. */
export function whatOf({ identifier, parameters }: LoopyAction): string {
  const detail = ["Widget Action", "Parameter", "Message"].map((key) => textIn(parameters, key))
    .find(Boolean);
  return (identifier || "(no action)") + (detail ? ` (${detail})` : "");
}

function stepsOf({ contents }: LoopyObject): number | undefined {
  const count = numberIn(contents, "count") ?? 0;
  return Number.isInteger(count) && count > 1 && count <= MAX_STEPS ? count : undefined;
}

/** An action for the model. What it does not know, it only logs. */
export function modelled(
  project: LoopyProject,
  names: Map<number, string>,
  action: LoopyAction,
): Action[] {
  const { identifier, parameters, settings, subject, target: id = NaN } = action;
  const object = project.objects.get(id);
  const target = names.get(id);
  const verb = verbOf(action);
  const event = widgetEventOf(action);
  if (verb) {
    const isMeant = ({ id: each, type }: LoopyObject): boolean =>
      type === "Track" && (subject === "All Tracks" || project.labels.get(each)!.group === id);
    const clips = object?.type === "Track"
      ? [object]
      : [...project.objects.values()].filter(isMeant);
    if (clips.length) return clips.map((clip) => ({ kind: verb, target: names.get(clip.id)! }));
  }
  if (event && target && /(?<!Text)Widget$/.test(object!.type)) {
    const step = stepOf(action);
    const steps = stepsOf(object!);
    if (step !== undefined && (steps || event === "Value")) {
      return [{ kind: "set", target, to: steps ? step / (steps - 1) : step }];
    }
    if (event !== "Value") return [{ kind: "trigger", target, event }];
    const range = itemsOf(settings["Value Range"]).filter((each) => typeof each === "number");
    return [{ kind: "set", target, ...(range.length === 2 && { range: [range[0], range[1]] }) }];
  }
  const bytes = identifier === "Send MIDI"
    ? fromHex(textIn(parameters, "Message") ?? "")
    : undefined;
  // One with no value byte takes it from its trigger, in a way that has not been seen.
  if (bytes && (bytes.length > 2 || bytes[0] >> 5 === 6)) return [{ kind: "send", bytes }];
  return [{ kind: "other", what: describeLoopyAction(project, action) }];
}

/** The clips, widgets and active bindings of a project; with a device's id, only that one's MIDI bindings. */
export function setupOf(project: LoopyProject, deviceId?: string): Setup {
  const setup = emptySetup();
  const names = namesOf(project);
  const defaults = project.root.contents.storedUserDefaults;
  const tempo = numberIn(project.clock, "tempo") ?? 0;
  setup.tempo = tempo >= 20 && tempo <= 1000 ? tempo : 0;
  setup.quantizeBeats = member(defaults, "playQuantization") === 0 ? 0 : beatsPerBarOf(project);
  setup.recordsIfEmpty = member(defaults, "recordTracksIfEmpty") !== false;
  for (const [id, name] of names) {
    const object = project.objects.get(id)!;
    const { type, contents } = object;
    if (type === "Track") {
      setup.clips.push({
        name,
        state: !itemsOf(contents.layers).length
          ? "empty"
          : contents.playing
          ? "playing"
          : "stopped",
      });
    } else if (type === "TextWidget") setup.texts.push({ name });
    else {
      const steps = stepsOf(object);
      setup.widgets.push({
        name,
        value: steps
          ? (numberIn(contents, "selectedIndex") ?? 0) / (steps - 1)
          : numberIn(contents, "value") ?? 0,
        ...(steps && { steps }),
      });
    }
  }
  const inForce = project.bindings.filter((each) =>
    each.isActive && (each.source !== "midi" || (deviceId ?? each.deviceId) === each.deviceId)
  );
  setup.bindings = inForce.flatMap(({ trigger, deviceId: device, actions: stored }): Binding[] => {
    const actions = stored.flatMap((action) => modelled(project, names, action));
    if (trigger.kind === "message") {
      const { text: _, ...message } = trigger;
      return [{ ...message, device, actions }];
    }
    return trigger.kind === "event" && names.has(trigger.object)
      ? [{ kind: "event", object: names.get(trigger.object)!, event: trigger.event, actions }]
      : [];
  });
  setup.assumptions = [
    setup.tempo && setup.quantizeBeats &&
    'The project\'s clips are taken to start and stop on the bar. To change that, set "quantize".',
    inForce.some(({ trigger }) =>
      trigger.kind === "message" && /^(hold|double-tap)$/.test(trigger.gesture)
    ) &&
    'How a project stores "Defer Other Actions" is not known, so it is taken to be off. If it is on, set "defer".',
  ].filter((each) => typeof each === "string");
  return setup;
}
