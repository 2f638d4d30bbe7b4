import { groupBy } from "../../maths/ordered.ts";
import { some } from "../../maths/wording.ts";
import { stringify } from "../../template/tree.ts";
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
  return [
    ...new Set([
      ...trigger.kind === "event" ? [trigger.object] : [],
      ...actions.flatMap(({ target }) => target ?? []),
    ]),
  ];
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

/** What an action is, whatever was left empty or at its default in storing it. */
export function essenceOf(action: LoopyAction): string {
  const given = Object.entries({ ...action.parameters, ...action.settings }).map((
    [key, value],
  ) => [key, stringify(value)])
    .filter(([key, value]) =>
      value !== "{}" && !/^(Widget Action|Parameter|Message)$/.test(key) &&
      !/^(Timing "Sequential"|(Type|Action) 0|Value Range \[0,1\])$/.test(`${key} ${value}`)
    );
  const what = action.identifier === "Send MIDI"
    ? whatOf(action).replace(/\(.*/, (hex) => hex.toLowerCase())
    : whatOf(action);
  return [what, action.subject, ...given.map((each) => each.join("=")).sort()].filter(Boolean).join(
    " ",
  );
}

function duplicates(project: LoopyProject): ProjectProblem[] {
  // A profile that is switched off can clash only with itself.
  const rivals = groupBy(
    project.bindings,
    ({ isActive, profile, source, deviceId, trigger }) =>
      stringify([isActive || profile, source, deviceId, trigger.text]),
  );
  return [...rivals.values()].flatMap((bindings) => {
    const actions = bindings.flatMap((binding) => binding.actions);
    // One binding may well repeat an action after a wait.
    const isTimed = actions.some(({ settings }) =>
      Object.keys(settings).some((key) => /Delay|Quant/.test(key)) ||
      (settings.Timing ?? "Sequential") !== "Sequential"
    );
    const twice = [...groupBy(actions, essenceOf).values()].find((alike) =>
      alike.length > 1 && alike[0].identifier !== "Send MIDI"
    )?.[0];
    if (bindings.length === 1 && (!twice || isTimed)) return [];
    const profiles = [...new Set(bindings.flatMap(({ profile }) => profile ?? []))];
    const where = bindings.length > 1
      ? ` is bound ${bindings.length} times${
        profiles.length > 1 ? `, in the profiles ${some(profiles)}` : ""
      }${twice ? ", and" : ""}`
      : "";
    const effect = twice
      ? ` does ${describeLoopyAction(project, twice)} more than once${
        verbOf(twice) === "toggle" ? ": a second toggle undoes the first" : ""
      }`
      : "";
    return [
      problemOf("duplicate", bindings, describeBinding(project, bindings[0]) + where + effect),
    ];
  });
}

function loops(project: LoopyProject): ProjectProblem[] {
  return circlesIn(followersOf(project)).map((circle) => {
    const names = circle.toSorted((a, b) => a.number - b.number).map((binding) =>
      describeBinding(project, binding)
    );
    return problemOf(
      "loop",
      circle,
      names.length === 1
        ? `${names[0]} sets itself off`
        : `these set one another off: ${some(names, 6)}`,
    );
  });
}

function missing(project: LoopyProject): ProjectProblem[] {
  const { objects, bindings, profiles } = project;
  const ofBindings = bindings.flatMap((binding) => {
    const { trigger, actions } = binding;
    const name = describeBinding(project, binding);
    return [
      ...trigger.kind === "event" && !objects.has(trigger.object)
        ? [problemOf("missing-trigger", [binding], `${name} can never happen`)]
        : [],
      ...actions.filter(({ target }) => target !== undefined && !objects.has(target))
        .map((action) =>
          problemOf(
            "missing-target",
            [binding],
            `${name} does ${describeLoopyAction(project, action)}`,
          )
        ),
    ];
  });
  const ofObjects = [...objects.values()].flatMap(({ id, contents, damage }): ProjectProblem[] => [
    ...damage
      ? [{
        kind: "damaged-object" as const,
        message: `${titleOf(project, id)} cannot be read: ${damage}`,
        bindings: [],
        objects: [id],
      }]
      : [],
    // A weak reference is meant to outlive what it names.
    ...referencesIn(contents).filter((each) => !each.isWeak && !objects.has(each.id)).map((
      each,
    ) => (
      {
        kind: "missing-reference" as const,
        message: `${titleOf(project, id)} names the ${each.type} ${titleOf(project, each.id)}`,
        bindings: [],
        objects: [id, each.id],
      }
    )),
  ]);
  const absent = profiles.filter(({ isStored }) => !isStored).map(({ name }) =>
    problemOf(
      "missing-profile",
      [],
      `the profile "${name}" is active, and the project holds no bindings for it`,
    )
  );
  return [...ofBindings, ...ofObjects, ...absent];
}

export function problemsIn(project: LoopyProject): ProjectProblem[] {
  return [...loops(project), ...duplicates(project), ...missing(project)];
}
