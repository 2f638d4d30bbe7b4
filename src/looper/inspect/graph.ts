// Which bindings set which others off, and the circles among them.

import { groupBy } from "../../maths/ordered.ts";
import type { LoopyAction, LoopyBinding, LoopyProject } from "../lpproj/project.ts";
import { stepOf, verbOf, widgetEventOf } from "../lpproj/setup_of.ts";

const CLIP_EVENTS: Record<string, RegExp> = {
  toggle: /^(Play|Stop|Record)$/,
  play: /^Play$/,
  stop: /^Stop$/,
  record: /^(Record|Play)$/,
  clear: /^(Clear|Stop)$/,
};

/** Whether an action can make an event of its target happen. */
function causes(action: LoopyAction, event: string): boolean {
  const verb = verbOf(action);
  const own = widgetEventOf(action);
  const step = stepOf(action);
  if (verb) return CLIP_EVENTS[verb].test(event);
  if (step !== undefined) return event === "Value" || event === `Select#${step}`;
  return event === own || (own === "Value" && event.startsWith("Select#"));
}

/** For each binding in force, those that its actions can set off. */
export function followersOf(
  { bindings, objects, labels }: LoopyProject,
): Map<LoopyBinding, LoopyBinding[]> {
  const active = bindings.filter(({ isActive }) => isActive);
  const byObject = groupBy(
    active,
    ({ trigger }) =>
      trigger.kind === "event" && objects.has(trigger.object) ? trigger.object : undefined,
  );
  const members = groupBy(labels.keys(), (id) => labels.get(id)!.group);
  const after = (action: LoopyAction): LoopyBinding[] =>
    (action.target === undefined ? [] : [action.target, ...members.get(action.target) ?? []])
      .flatMap((id) => byObject.get(id) ?? [])
      .filter(({ trigger }) => trigger.kind === "event" && causes(action, trigger.event));
  return new Map(active.map((binding) => [binding, [...new Set(binding.actions.flatMap(after))]]));
}

/** The nodes that can be reached from one, each after all that it leads to. */
function finishing<T>(start: T, next: (node: T) => T[], seen: Set<T>): T[] {
  if (seen.has(start)) return [];
  seen.add(start);

  const done: T[] = [];
  const stack = [{ node: start, rest: next(start).values() }];
  while (stack.length) {
    const step = stack.at(-1)!.rest.next();
    if (step.done) {
      done.push(stack.pop()!.node);
    } else if (!seen.has(step.value)) {
      seen.add(step.value);
      stack.push({ node: step.value, rest: next(step.value).values() });
    }
  }
  return done;
}

/** The sets of nodes that all lead to one another, by Kosaraju's two passes. */
export function circlesIn<T>(edges: Map<T, T[]>): T[][] {
  const back = groupBy(
    [...edges].flatMap(([from, all]) => all.map((to) => ({ from, to }))),
    ({ to }) => to,
  );
  const seen = new Set<T>();
  const placed = new Set<T>();
  return [...edges.keys()].flatMap((node) => finishing(node, (each) => edges.get(each)!, seen))
    .reverse()
    .map((node) => finishing(node, (each) => back.get(each)?.map(({ from }) => from) ?? [], placed))
    .filter((set) => set.length > 1 || (set.length === 1 && edges.get(set[0])!.includes(set[0])));
}

/** The sets of nodes that are joined, whichever way. */
export function islandsIn<T>(pairs: [T, T][]): T[][] {
  const beside = groupBy(pairs.flatMap(([a, b]) => [[a, b], [b, a]]), ([from]) => from);
  const seen = new Set<T>();
  return [...beside.keys()].map((node) =>
    finishing(node, (each) => beside.get(each)!.map(([, to]) => to), seen)
  ).filter(({ length }) => length);
}
