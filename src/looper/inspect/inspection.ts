import { groupBy } from "../../maths/ordered.ts";
import { type ChosenDevice, deviceFor } from "../lpproj/devices.ts";
import type { LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import { describeLoopyAction, setupOf } from "../lpproj/setup_of.ts";
import { referencesIn } from "../lpproj/values.ts";
import type { ClipState, Setup } from "../model/setup.ts";
import type { Controller } from "./controller.ts";
import { type Filters, narrowed } from "./filters.ts";
import { type Firing, testFire } from "./fire.ts";
import { misfits } from "./fit.ts";
import type { InspectedBinding, InspectedObject, Inspection } from "./inspected.ts";
import { describeBinding, MENDS, problemsIn } from "./problems.ts";

export interface InspectionOptions extends Filters {
  /** What to hold the bindings against. */
  controller?: Controller;
  fire?: string[];
  /** The state that every clip is in before the first is fired. */
  clips?: ClipState;
  defer?: boolean;
}

function objectsIn({ objects, labels, bindings }: LoopyProject): InspectedObject[] {
  const references = [...objects.values()].flatMap(({ id, contents }) =>
    Object.entries(contents).flatMap(([key, value]) =>
      referencesIn(value).map((used) => ({ id, key, used: used.id }))
    )
  );
  const uses = groupBy(references, ({ used }) => used);

  const triggers = groupBy(
    bindings,
    ({ trigger }) => trigger.kind === "event" ? trigger.object : undefined,
  );

  const targeting = bindings.flatMap(({ number, actions }) =>
    [...new Set(actions.map(({ target }) => target))].map((target) => ({ number, target }))
  );
  const targets = groupBy(targeting, ({ target }) => target);

  const numbers = (list: { number: number }[] = []): number[] => list.map(({ number }) => number);
  return [...objects.values()].map(({ id, type }) => ({
    id,
    type,
    ...labels.get(id)!,
    triggers: numbers(triggers.get(id)),
    targetOf: numbers(targets.get(id)),
    usedBy: (uses.get(id) ?? []).map(({ id, key }) => ({ id, key })),
  }));
}

function inspected(project: LoopyProject, binding: LoopyBinding): InspectedBinding {
  const { trigger, actions } = binding;
  return {
    ...binding,
    trigger: trigger.text,
    description: describeBinding(project, binding),
    ...(trigger.kind === "message" && { on: trigger.gesture, message: trigger.address }),
    ...(trigger.kind === "event" && { on: trigger.event, object: trigger.object }),
    actions: actions.map((action) => ({
      ...action,
      description: describeLoopyAction(project, action),
    })),
  };
}

/** The project's set-up, with what the options change in it. */
function setupToFire(project: LoopyProject, options: InspectionOptions, device?: string): Setup {
  const setup = { ...setupOf(project), device };

  const looper = options.controller?.looper;
  if (looper) {
    setup.holdMs = looper.holdMs;
    setup.doubleTapMs = looper.doubleTapMs;
  }
  if (options.clips) {
    for (const clip of setup.clips) clip.state = options.clips;
  }
  for (const binding of setup.bindings) {
    if (binding.kind === "message") binding.defers = options.defer;
  }
  return setup;
}

function fire(
  project: LoopyProject,
  options: InspectionOptions,
  device?: string,
): { fired: Firing[]; assumptions: string[] } {
  const { fire: asked = [], defer } = options;
  if (!asked.length) return { fired: [], assumptions: [] };

  const setup = setupToFire(project, options, device);
  const fired = testFire(project, setup, asked);

  // They are worded for a profile, and here there are flags in its place.
  const assumptions = setup.assumptions
    .filter((text) => !(defer && text.includes('"defer"')))
    .map((text) => text.replace('set "defer"', "give --defer").replace(/ To change that.*/, ""));
  return { fired, assumptions };
}

function chooseDevice(project: LoopyProject, options: InspectionOptions): ChosenDevice {
  const { controller } = options;
  const known = project.bindings.find(({ deviceId }) => deviceId === controller?.looper?.device);
  const wanted = options.device ?? known?.deviceId;
  if (!controller && !wanted) return {};

  const senders = controller?.controls.filter(({ does }) => does === "sends") ?? [];
  return deviceFor(project, senders.map(({ address }) => address), wanted);
}

/** In the order of their kinds in `MENDS`. */
function allProblems(
  project: LoopyProject,
  controller: Controller | undefined,
  deviceId: string | undefined,
): Inspection["problems"] {
  const ofProject = problemsIn(project);
  const ofController = controller ? misfits(project, controller.controls, deviceId) : [];

  const order = Object.keys(MENDS);
  return [...ofProject, ...ofController]
    .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind))
    .map((problem) => ({ ...problem, mend: MENDS[problem.kind] }));
}

/**
 * Every object and binding of a project, and what is wrong with them.
 *
 * @throws {InputError} for a filter or a trigger that names nothing.
 */
export function inspectProject(project: LoopyProject, options: InspectionOptions = {}): Inspection {
  const { controller } = options;
  const device = chooseDevice(project, options);
  const problems = allProblems(project, controller, device.id);
  const objects = objectsIn(project);
  const bindings = project.bindings.map((binding) => inspected(project, binding));

  const { fired, assumptions } = fire(project, options, device.id);
  if (device.assumption) {
    assumptions.unshift(device.assumption.replace('name the "device"', "give --device"));
  }

  const filters = { ...options, device: options.device && device.id };
  return {
    project: project.file,
    build: project.build,
    profiles: project.profiles,
    totals: { objects: objects.length, bindings: bindings.length, problems: problems.length },
    device: controller && device.name,
    assumptions,
    ...narrowed({ objects, bindings, problems }, filters),
    fired,
  };
}
