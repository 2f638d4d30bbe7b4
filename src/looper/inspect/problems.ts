import { groupBy } from "../../maths/ordered.ts";
import { some } from "../../maths/wording.ts";
import { stringify } from "../../template/tree.ts";
import type { LoopyObject } from "../lpproj/database.ts";
import {
  type LoopyAction,
  type LoopyBinding,
  type LoopyProject,
  titleOf,
} from "../lpproj/project.ts";
import { describeLoopyAction, verbOf, whatOf } from "../lpproj/setup_of.ts";
import { describeTrigger } from "../lpproj/trigger.ts";
import { referencesIn } from "../lpproj/values.ts";
import { circlesIn, followersOf } from "./graph.ts";

/** Each kind of problem, with what to do about it. */
export const MENDS = {
  "loop": "Remove one of these actions, unless the circle is meant.",
  "duplicate": "Delete one of them in Control Settings, or switch its profile off.",
  "missing-target": "Choose the action's target again, or delete the action.",
  "unbound-control":
    "Learn it in Loopy Pro, unless a global profile binds it: those are not stored in a project.",
  "unsent-binding": "Learn it again from this controller, or delete it.",
  "missing-profile":
    "It may be a global profile. Its bindings are then in force, and are not shown here.",
  "missing-reference": "Open the project in Loopy Pro and save it again.",
  "damaged-object": "Go back to a save point, or share the project again.",
  "missing-trigger": "They were left behind when their widgets were deleted, and never fire.",
} as const;

export interface ProjectProblem {
  kind: keyof typeof MENDS;
  message: string;
  /** The numbers of the bindings, and the ids of the objects, that it concerns. */
  bindings: number[];
  objects: number[];
  control?: string;
}

/** "tap of CC 20 on channel 1 from Pedal". */
export function describeBinding(
  project: LoopyProject,
  { trigger, source, device }: LoopyBinding,
): string {
  return describeTrigger(trigger, (id) => titleOf(project, id)) +
    (source === "internal" ? "" : ` from ${device}`);
}

/** The object that sets a binding off, and those that it works. */
export function objectsOf({ trigger, actions }: LoopyBinding): number[] {
  const sources = trigger.kind === "event" ? [trigger.object] : [];
  const targets = actions.flatMap(({ target }) => target ?? []);
  return [...new Set([...sources, ...targets])];
}

export function problemOf(
  kind: ProjectProblem["kind"],
  bindings: LoopyBinding[],
  message: string,
): ProjectProblem {
  return {
    kind,
    message,
    bindings: bindings.map(({ number }) => number),
    objects: [...new Set(bindings.flatMap(objectsOf))],
  };
}

/** Whether a stored setting is empty, at its default, or already told by {@link whatOf}. */
function addsNothing(key: string, json: string): boolean {
  return json === "{}" || /^(Widget Action|Parameter|Message)$/.test(key) ||
    /^(Timing "Sequential"|(Type|Action) 0|Value Range \[0,1\])$/.test(`${key} ${json}`);
}

/** What an action is, whatever was left empty or at its default in storing it. */
export function essenceOf(action: LoopyAction): string {
  const settings = Object.entries({ ...action.parameters, ...action.settings })
    .map(([key, value]) => [key, stringify(value)])
    .filter(([key, json]) => !addsNothing(key, json))
    .map(([key, json]) => `${key}=${json}`);

  const what = action.identifier === "Send MIDI"
    ? whatOf(action).replace(/\(.*/, (hex) => hex.toLowerCase())
    : whatOf(action);
  return [what, action.subject, ...settings.sort()].filter(Boolean).join(" ");
}

function isTimed({ settings }: LoopyAction): boolean {
  return Object.keys(settings).some((key) => /Delay|Quant/.test(key)) ||
    (settings.Timing ?? "Sequential") !== "Sequential";
}

function repeatedAction(actions: LoopyAction[]): LoopyAction | undefined {
  const groups = [...groupBy(actions, essenceOf).values()];
  return groups.find((alike) => alike.length > 1 && alike[0].identifier !== "Send MIDI")?.[0];
}

function describeRebinding(bindings: LoopyBinding[]): string {
  const profiles = [...new Set(bindings.flatMap(({ profile }) => profile ?? []))];
  const where = profiles.length > 1 ? `, in the profiles ${some(profiles)}` : "";
  return `is bound ${bindings.length} times${where}`;
}

function describeRepeat(project: LoopyProject, action: LoopyAction): string {
  const effect = verbOf(action) === "toggle" ? ": a second toggle undoes the first" : "";
  return `does ${describeLoopyAction(project, action)} more than once${effect}`;
}

function duplicates(project: LoopyProject): ProjectProblem[] {
  // A profile that is switched off can clash only with itself.
  const byTrigger = groupBy(
    project.bindings,
    ({ isActive, profile, source, deviceId, trigger }) =>
      stringify([isActive || profile, source, deviceId, trigger.text]),
  );

  return [...byTrigger.values()].flatMap((bindings) => {
    const actions = bindings.flatMap((binding) => binding.actions);
    const repeated = repeatedAction(actions);
    // One binding may well repeat an action after a wait.
    if (bindings.length === 1 && (!repeated || actions.some(isTimed))) return [];

    const faults = [];
    if (bindings.length > 1) faults.push(describeRebinding(bindings));
    if (repeated) faults.push(describeRepeat(project, repeated));

    const message = `${describeBinding(project, bindings[0])} ${faults.join(", and ")}`;
    return [problemOf("duplicate", bindings, message)];
  });
}

function loops(project: LoopyProject): ProjectProblem[] {
  return circlesIn(followersOf(project)).map((circle) => {
    const inOrder = circle.toSorted((a, b) => a.number - b.number);
    const names = inOrder.map((binding) => describeBinding(project, binding));
    const message = names.length === 1
      ? `${names[0]} sets itself off`
      : `these set one another off: ${some(names, 6)}`;
    return problemOf("loop", circle, message);
  });
}

function missingFromBinding(project: LoopyProject, binding: LoopyBinding): ProjectProblem[] {
  const { trigger, actions } = binding;
  const name = describeBinding(project, binding);
  const problems = [];

  if (trigger.kind === "event" && !project.objects.has(trigger.object)) {
    problems.push(problemOf("missing-trigger", [binding], `${name} can never happen`));
  }

  for (const action of actions) {
    if (action.target === undefined || project.objects.has(action.target)) continue;
    const message = `${name} does ${describeLoopyAction(project, action)}`;
    problems.push(problemOf("missing-target", [binding], message));
  }
  return problems;
}

function missingFromObject(project: LoopyProject, object: LoopyObject): ProjectProblem[] {
  const { id, contents, damage } = object;
  const problems: ProjectProblem[] = [];

  if (damage) {
    const message = `${titleOf(project, id)} cannot be read: ${damage}`;
    problems.push({ kind: "damaged-object", message, bindings: [], objects: [id] });
  }

  for (const named of referencesIn(contents)) {
    // A weak reference is meant to outlive what it names.
    if (named.isWeak || project.objects.has(named.id)) continue;
    const message = `${titleOf(project, id)} names the ${named.type} ${titleOf(project, named.id)}`;
    problems.push({ kind: "missing-reference", message, bindings: [], objects: [id, named.id] });
  }
  return problems;
}

function missingProfiles({ profiles }: LoopyProject): ProjectProblem[] {
  return profiles.filter(({ isStored }) => !isStored).map(({ name }) => {
    const message = `the profile "${name}" is active, and the project holds no bindings for it`;
    return problemOf("missing-profile", [], message);
  });
}

export function problemsIn(project: LoopyProject): ProjectProblem[] {
  return [
    ...loops(project),
    ...duplicates(project),
    ...project.bindings.flatMap((binding) => missingFromBinding(project, binding)),
    ...[...project.objects.values()].flatMap((object) => missingFromObject(project, object)),
    ...missingProfiles(project),
  ];
}
