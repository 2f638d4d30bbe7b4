// An inspection in words, for the terminal and for the page.

import { plainText } from "../../files/plain_text.ts";
import type {
  InspectedBinding,
  InspectedObject,
  Inspection,
} from "../../looper/inspect/inspected.ts";
import type { LogEntry } from "../../looper/model/timeline.ts";
import { groupBy } from "../../maths/ordered.ts";
import { count, figure, some } from "../../maths/wording.ts";
import { columns } from "./columns.ts";
import { paint, type Screen } from "./terminal.ts";

/** The terminal shows no more problems of one kind, objects, and bindings that are tied to none, than these. */
const [PROBLEM_LINES, OBJECTS, LOOSE] = [10, 300, 20];

export function summaryOf({ objects, bindings, problems, totals }: Inspection): string {
  const part = (shown: number, total: number, noun: string): string =>
    (shown < total ? `${shown} of ` : "") + count(total, noun);
  const sources = [...groupBy(bindings, ({ source }) => source)].map(([source, { length }]) =>
    `${length} ${source === "midi" ? "MIDI" : source}`
  );
  return [
    part(objects.length, totals.objects, "object"),
    part(bindings.length, totals.bindings, "binding") +
    (sources.length ? ` (${sources.join(", ")})` : ""),
    part(problems.length, totals.problems, "problem"),
  ].join(", ");
}

export function profilesOf({ profiles }: Inspection): string {
  return profiles.map(({ name, isActive, isStored }) =>
    `${name} (${!isStored ? "active, not stored" : isActive ? "active" : "off"})`
  ).join(", ") || "none";
}

export function logRows(log: LogEntry[]): string[][] {
  return log.map((
    [atMs, kind, name, what],
  ) => [
    `${figure(atMs)} ms`,
    kind,
    kind === "action" && what === "done"
      ? name
      : kind === "send"
      ? String(what)
      : `${name}: ${what}`,
  ]);
}

/** The objects to list, each with its bindings, and then the bindings that are tied to none. */
export function tiesOf(
  { objects, bindings, totals }: Inspection,
): { tied: [InspectedObject, InspectedBinding[]][]; loose: InspectedBinding[] } {
  const byNumber = new Map(bindings.map((binding) => [binding.number, binding]));
  const order = ["clip", "widget", "channel", "effect", "page", "other"];
  const tied = objects.toSorted((a, b) => order.indexOf(a.role) - order.indexOf(b.role))
    .map((
      object,
    ): [InspectedObject, InspectedBinding[]] => [
      object,
      [...new Set([...object.targetOf, ...object.triggers])].flatMap((number) =>
        byNumber.get(number) ?? []
      ).sort((a, b) => (a.on ?? "").length - (b.on ?? "").length),
    ])
    .filter(([{ role }, { length }]) =>
      length || role === "clip" || objects.length < totals.objects
    );
  const listed = new Set(tied.flatMap(([, each]) => each));
  return { tied, loose: bindings.filter((binding) => !listed.has(binding)) };
}

export function triggerWords({ description, isActive, profile }: InspectedBinding): string {
  return description + (isActive ? "" : ` (${profile} is off)`);
}

/** @param titleOf names any object of the project, shown or not. */
export function renderInspection(
  inspection: Inspection,
  titleOf: (id: number) => string,
  screen: Screen,
): string {
  const { project, build, device, assumptions, problems, fired } = inspection;
  const { tied, loose } = tiesOf(inspection);
  const lines = (bindings: InspectedBinding[]): string[] =>
    bindings.flatMap((binding) => [
      `  ${String(binding.number).padStart(4)}  ${triggerWords(binding)}  [${binding.trigger}]`,
      ...binding.actions.map(({ description }) => `          ${description}`),
    ]).map(plainText);
  const more = (left: number, indent = ""): string[] =>
    left > 0 ? [`${indent}and ${left} more; the report has them all`] : [];
  const objectLines = tied.slice(0, OBJECTS).flatMap(([{ id, role, usedBy }, bindings]) => [
    plainText(
      `${titleOf(id)}, ${role}${
        usedBy.length
          ? `; used by ${some([...new Set(usedBy.map((use) => titleOf(use.id)))], 4)}`
          : ""
      }`,
    ),
    ...bindings.length ? lines(bindings) : ["        nothing is bound to it"],
  ]);
  return [
    // What was asked for by name is not buried under the whole list.
    ...fired.length ? [] : [
      [...objectLines, ...more(tied.length - OBJECTS)],
      loose.length
        ? [
          "Tied to no object",
          ...lines(loose.slice(0, LOOSE)),
          ...more(loose.length - LOOSE, "  "),
        ]
        : [],
    ],
    ...[...groupBy(problems, ({ kind }) => kind)].map(([kind, alike]) => [
      `${paint(screen, "marginal", kind)} (${alike.length}). ${alike[0].mend}`,
      ...alike.slice(0, PROBLEM_LINES).map(({ message }) => plainText(`  ${message}`)),
      ...more(alike.length - PROBLEM_LINES, "  "),
    ]),
    ...fired.map((
      { trigger, log },
    ) => [
      plainText(`Fired on the model: ${trigger}`),
      ...log.length ? columns(logRows(log.slice(0, OBJECTS)), "  ") : ["  nothing happens"],
      ...more(log.length - OBJECTS, "  "),
    ]),
    [
      `${project}${build ? `, build ${build}` : ""}: ${summaryOf(inspection)}`,
      `Profiles: ${profilesOf(inspection)}`,
      ...device ? [`The controller was held against the bindings of "${device}".`] : [],
      ...assumptions,
    ].map(plainText),
  ].filter(({ length }) => length).map((block) => block.join("\n")).join("\n\n");
}
