// A project as a set-up for the model.

import { groupBy } from "../../maths/ordered.ts";
import { member } from "../../template/tree.ts";
import { fromHex } from "../../wire/midi.ts";
import {
  type Action,
  type Binding,
  type ClipState,
  type ClipVerb,
  emptySetup,
  type Setup,
  type Widget,
} from "../model/setup.ts";
import type { LoopyObject } from "./database.ts";
import { type LoopyAction, type LoopyBinding, type LoopyProject, titleOf } from "./project.ts";
import { itemsOf, numberIn, textIn } from "./values.ts";

/** By the `Type` of "Track Play/Stop". Only the first has been seen; the others are as for effects. */
const PLAY_STOP: ClipVerb[] = ["toggle", "play", "stop"];
const VERBS = new Map<string, ClipVerb>([
  ["Clear Track", "clear"],
  ["Track Record/Stop", "record"],
]);
const MAX_STEPS = 1024;

/** A name for each clip and widget that no other has: its own, with its id where that is needed. */
export function namesOf({ labels }: LoopyProject): Map<number, string> {
  const played = [...labels].filter(([, { role }]) => role === "clip" || role === "widget");

  const names = new Map<number, string>();
  for (const [name, alike] of groupBy(played, ([, { name }]) => name)) {
    // A clip keeps the name that it took from its label.
    const claimants = alike.length === 1 ? alike : alike.filter(([, { role }]) => role === "clip");
    const owner = claimants.length === 1 && !/ #\d+$/.test(name) ? claimants[0][0] : undefined;
    for (const [id] of alike) names.set(id, id === owner ? name : `${name} #${id}`);
  }
  return names;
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
  const whom = target === undefined
    ? subject
    : titleOf(project, target) + subject!.replace(/^[^:]*/, "");
  return [whatOf(action), whom].filter(Boolean).join(" → ");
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

/** The clips that an action works: one, those of a colour group, or all. */
function clipsOf(project: LoopyProject, { subject, target = NaN }: LoopyAction): LoopyObject[] {
  const object = project.objects.get(target);
  if (object?.type === "Track") return [object];

  return [...project.objects.values()].filter(({ id, type }) =>
    type === "Track" && (subject === "All Tracks" || project.labels.get(id)!.group === target)
  );
}

function widgetAction(
  action: LoopyAction,
  event: string,
  widget: LoopyObject,
  target: string,
): Action {
  const step = stepOf(action);
  const steps = stepsOf(widget);
  if (step !== undefined && (steps || event === "Value")) {
    return { kind: "set", target, to: steps ? step / (steps - 1) : step };
  }
  if (event !== "Value") return { kind: "trigger", target, event };

  const range = itemsOf(action.settings["Value Range"]).filter((each) => typeof each === "number");
  return { kind: "set", target, ...(range.length === 2 && { range: [range[0], range[1]] }) };
}

function bytesSentBy({ identifier, parameters }: LoopyAction): number[] | undefined {
  if (identifier !== "Send MIDI") return undefined;

  const bytes = fromHex(textIn(parameters, "Message") ?? "");
  // One with no value byte takes it from its trigger, in a way that has not been seen.
  return bytes && (bytes.length > 2 || bytes[0] >> 5 === 6) ? bytes : undefined;
}

/** An action for the model. What it does not know, it only logs. */
export function modelled(
  project: LoopyProject,
  names: Map<number, string>,
  action: LoopyAction,
): Action[] {
  const verb = verbOf(action);
  if (verb) {
    const clips = clipsOf(project, action);
    if (clips.length) return clips.map((clip) => ({ kind: verb, target: names.get(clip.id)! }));
  }

  const { target: id = NaN } = action;
  const event = widgetEventOf(action);
  const object = project.objects.get(id);
  const name = names.get(id);
  if (event && name && /(?<!Text)Widget$/.test(object!.type)) {
    return [widgetAction(action, event, object!, name)];
  }

  const bytes = bytesSentBy(action);
  if (bytes) return [{ kind: "send", bytes }];
  return [{ kind: "other", what: describeLoopyAction(project, action) }];
}

function clipStateOf({ contents }: LoopyObject): ClipState {
  if (!itemsOf(contents.layers).length) return "empty";
  return contents.playing ? "playing" : "stopped";
}

function widgetOf(object: LoopyObject, name: string): Widget {
  const steps = stepsOf(object);
  if (!steps) return { name, value: numberIn(object.contents, "value") ?? 0 };

  const index = numberIn(object.contents, "selectedIndex") ?? 0;
  return { name, value: index / (steps - 1), steps };
}

/** A binding for the model, if that knows its trigger. */
function modelledBinding(
  project: LoopyProject,
  names: Map<number, string>,
  binding: LoopyBinding,
): Binding[] {
  const { trigger, deviceId: device } = binding;
  const actions = binding.actions.flatMap((action) => modelled(project, names, action));

  if (trigger.kind === "message") {
    const { text: _, ...message } = trigger;
    return [{ ...message, device, actions }];
  }
  if (trigger.kind === "event" && names.has(trigger.object)) {
    return [{ kind: "event", object: names.get(trigger.object)!, event: trigger.event, actions }];
  }
  return [];
}

function assumptionsOf({ tempo, quantizeBeats }: Setup, inForce: LoopyBinding[]): string[] {
  const assumptions = [];
  if (tempo && quantizeBeats) {
    assumptions.push(
      'The project\'s clips are taken to start and stop on the bar. To change that, set "quantize".',
    );
  }

  const mayDefer = inForce.some(({ trigger }) =>
    trigger.kind === "message" && /^(hold|double-tap)$/.test(trigger.gesture)
  );
  if (mayDefer) {
    assumptions.push(
      'How a project stores "Defer Other Actions" is not known, so it is taken to be off. If it is on, set "defer".',
    );
  }
  return assumptions;
}

/** The clips, widgets and active bindings of a project; with a device's id, only that one's MIDI bindings. */
export function setupOf(project: LoopyProject, deviceId?: string): Setup {
  const setup = emptySetup();
  const defaults = project.root.contents.storedUserDefaults;
  const tempo = numberIn(project.clock, "tempo") ?? 0;
  setup.tempo = tempo >= 20 && tempo <= 1000 ? tempo : 0;
  setup.quantizeBeats = member(defaults, "playQuantization") === 0 ? 0 : beatsPerBarOf(project);
  setup.recordsIfEmpty = member(defaults, "recordTracksIfEmpty") !== false;

  const names = namesOf(project);
  for (const [id, name] of names) {
    const object = project.objects.get(id)!;
    if (object.type === "Track") setup.clips.push({ name, state: clipStateOf(object) });
    else if (object.type === "TextWidget") setup.texts.push({ name });
    else setup.widgets.push(widgetOf(object, name));
  }

  const inForce = project.bindings.filter((each) =>
    each.isActive && (each.source !== "midi" || (deviceId ?? each.deviceId) === each.deviceId)
  );
  setup.bindings = inForce.flatMap((binding) => modelledBinding(project, names, binding));
  setup.assumptions = assumptionsOf(setup, inForce);
  return setup;
}
