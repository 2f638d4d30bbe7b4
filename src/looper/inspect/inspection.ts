import { groupBy } from "../../maths/ordered.ts";
import { deviceFor } from "../lpproj/devices.ts";
import type { LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import { describeLoopyAction, setupOf } from "../lpproj/setup_of.ts";
import { referencesIn } from "../lpproj/values.ts";
import type { ClipState } from "../model/setup.ts";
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
  const uses = groupBy(
    [...objects.values()].flatMap(({ id, contents }) =>
      Object.entries(contents).flatMap(([key, value]) =>
        referencesIn(value).map((used) => ({ id, key, used: used.id }))
      )
    ),
    ({ used }) => used,
  );
  const triggers = groupBy(
    bindings,
    ({ trigger }) => trigger.kind === "event" ? trigger.object : undefined,
  );
  const targets = groupBy(
    bindings.flatMap(({ number, actions }) =>
      [...new Set(actions.map(({ target }) => target))].map((target) => ({ number, target }))
    ),
    ({ target }) => target,
  );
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

function fire(
  project: LoopyProject,
  { fire = [], clips, defer, controller }: InspectionOptions,
  device?: string,
): { fired: Firing[]; assumptions: string[] } {
  if (!fire.length) return { fired: [], assumptions: [] };
  const setup = { ...setupOf(project), device };
  const { looper } = controller ?? {};
  if (looper) { for (const key of ["holdMs", "doubleTapMs"] as const) setup[key] = looper[key]; }
  if (clips) { for (const clip of setup.clips) clip.state = clips; }
  for (const binding of setup.bindings) if (binding.kind === "message") binding.defers = defer;
  return {
    fired: testFire(project, setup, fire),
    assumptions: setup.assumptions.filter((text) => !(defer && text.includes('"defer"'))).map((
      text,
    ) => text.replace('set "defer"', "give --defer").replace(/ To change that.*/, "")),
  };
}

/** Every object and binding of a project, and what is wrong with them. @throws {InputError} for a filter or a trigger that names nothing. */
export function inspectProject(project: LoopyProject, options: InspectionOptions = {}): Inspection {
  const { controller } = options;
  const controls = controller?.controls ?? [];

  const known = project.bindings.find(({ deviceId }) => deviceId === controller?.looper?.device);
  const wanted = options.device ?? known?.deviceId;
  const sent = controls.filter(({ does }) => does === "sends").map(({ address }) => address);
  const device = controller || wanted ? deviceFor(project, sent, wanted) : {};

  const order = Object.keys(MENDS);
  const problems = [
    ...problemsIn(project),
    ...controller ? misfits(project, controls, device.id) : [],
  ]
    .sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind)).map((problem) => ({
      ...problem,
      mend: MENDS[problem.kind],
    }));
  const all = {
    objects: objectsIn(project),
    bindings: project.bindings.map((binding) => inspected(project, binding)),
    problems,
  };
  const { fired, assumptions } = fire(project, options, device.id);
  return {
    project: project.file,
    build: project.build,
    profiles: project.profiles,
    totals: {
      objects: all.objects.length,
      bindings: all.bindings.length,
      problems: problems.length,
    },
    device: controller && device.name,
    assumptions: [
      ...device.assumption ? [device.assumption.replace('name the "device"', "give --device")] : [],
      ...assumptions,
    ],
    ...narrowed(all, { ...options, device: options.device && device.id }),
    fired,
  };
}
