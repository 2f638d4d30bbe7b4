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

// The terminal shows no more than these.
const MAX_PROBLEMS_OF_A_KIND = 10;
const MAX_OBJECTS = 300;
const MAX_LOG_ENTRIES = 300;
const MAX_LOOSE_BINDINGS = 20;

const ROLE_ORDER = ["clip", "widget", "channel", "effect", "page", "other"];

/** An object, and the bindings that work it or that it sets off. */
type Tie = [InspectedObject, InspectedBinding[]];

export function summaryOf({ objects, bindings, problems, totals }: Inspection): string {
  const part = (shown: number, total: number, noun: string): string =>
    (shown < total ? `${shown} of ` : "") + count(total, noun);
  const sources = [...groupBy(bindings, ({ source }) => source)].map(([source, { length }]) =>
    `${length} ${source === "midi" ? "MIDI" : source}`
  );
  const bySource = sources.length ? ` (${sources.join(", ")})` : "";

  return [
    part(objects.length, totals.objects, "object"),
    part(bindings.length, totals.bindings, "binding") + bySource,
    part(problems.length, totals.problems, "problem"),
  ].join(", ");
}

function describeProfile({ name, isActive, isStored }: Inspection["profiles"][number]): string {
  if (!isStored) return `${name} (active, not stored)`;
  return `${name} (${isActive ? "active" : "off"})`;
}

export function profilesOf({ profiles }: Inspection): string {
  return profiles.map(describeProfile).join(", ") || "none";
}

function describeEntry([, kind, name, what]: LogEntry): string {
  if (kind === "action" && what === "done") return name;
  if (kind === "send") return String(what);
  return `${name}: ${what}`;
}

export function logRows(log: LogEntry[]): string[][] {
  return log.map((entry) => {
    const [atMs, kind] = entry;
    return [`${figure(atMs)} ms`, kind, describeEntry(entry)];
  });
}

/** The objects to list, each with its bindings, and then the bindings that are tied to none. */
export function tiesOf(inspection: Inspection): { tied: Tie[]; loose: InspectedBinding[] } {
  const { objects, bindings, totals } = inspection;
  const byNumber = new Map(bindings.map((binding) => [binding.number, binding]));
  const bindingsOf = ({ targetOf, triggers }: InspectedObject): InspectedBinding[] =>
    [...new Set([...targetOf, ...triggers])]
      .flatMap((number) => byNumber.get(number) ?? [])
      .sort((a, b) => (a.on ?? "").length - (b.on ?? "").length);

  const isFiltered = objects.length < totals.objects;
  const tied = objects
    .toSorted((a, b) => ROLE_ORDER.indexOf(a.role) - ROLE_ORDER.indexOf(b.role))
    .map((object): Tie => [object, bindingsOf(object)])
    .filter(([{ role }, own]) => own.length > 0 || role === "clip" || isFiltered);

  const listed = new Set(tied.flatMap(([, own]) => own));
  return { tied, loose: bindings.filter((binding) => !listed.has(binding)) };
}

export function triggerWords({ description, isActive, profile }: InspectedBinding): string {
  return description + (isActive ? "" : ` (${profile} is off)`);
}

function moreLine(left: number, indent = ""): string[] {
  return left > 0 ? [`${indent}and ${left} more; the report has them all`] : [];
}

function bindingLines(binding: InspectedBinding): string[] {
  return [
    `  ${String(binding.number).padStart(4)}  ${triggerWords(binding)}  [${binding.trigger}]`,
    ...binding.actions.map(({ description }) => `          ${description}`),
  ].map(plainText);
}

function objectLines([object, bindings]: Tie, titleOf: (id: number) => string): string[] {
  const users = [...new Set(object.usedBy.map(({ id }) => titleOf(id)))];
  const usedBy = users.length ? `; used by ${some(users, 4)}` : "";
  const heading = plainText(`${titleOf(object.id)}, ${object.role}${usedBy}`);

  if (!bindings.length) return [heading, "        nothing is bound to it"];
  return [heading, ...bindings.flatMap(bindingLines)];
}

/** The objects with their bindings, and then the other bindings. */
function bindingBlocks(inspection: Inspection, titleOf: (id: number) => string): string[][] {
  const { tied, loose } = tiesOf(inspection);

  const tiedBlock = [
    ...tied.slice(0, MAX_OBJECTS).flatMap((tie) => objectLines(tie, titleOf)),
    ...moreLine(tied.length - MAX_OBJECTS),
  ];
  if (!loose.length) return [tiedBlock];

  const looseBlock = [
    "Tied to no object",
    ...loose.slice(0, MAX_LOOSE_BINDINGS).flatMap(bindingLines),
    ...moreLine(loose.length - MAX_LOOSE_BINDINGS, "  "),
  ];
  return [tiedBlock, looseBlock];
}

function problemBlocks({ problems }: Inspection, screen: Screen): string[][] {
  return [...groupBy(problems, ({ kind }) => kind)].map(([kind, alike]) => [
    `${paint(screen, "marginal", kind)} (${alike.length}). ${alike[0].mend}`,
    ...alike.slice(0, MAX_PROBLEMS_OF_A_KIND).map(({ message }) => plainText(`  ${message}`)),
    ...moreLine(alike.length - MAX_PROBLEMS_OF_A_KIND, "  "),
  ]);
}

function firedBlock({ trigger, log }: Inspection["fired"][number]): string[] {
  const heading = plainText(`Fired on the model: ${trigger}`);
  if (!log.length) return [heading, "  nothing happens"];

  return [
    heading,
    ...columns(logRows(log.slice(0, MAX_LOG_ENTRIES)), "  "),
    ...moreLine(log.length - MAX_LOG_ENTRIES, "  "),
  ];
}

function summaryBlock(inspection: Inspection): string[] {
  const { project, build, device, assumptions } = inspection;
  return [
    `${project}${build ? `, build ${build}` : ""}: ${summaryOf(inspection)}`,
    `Profiles: ${profilesOf(inspection)}`,
    ...device ? [`The controller was held against the bindings of "${device}".`] : [],
    ...assumptions,
  ].map(plainText);
}

/** @param titleOf names any object of the project, shown or not. */
export function renderInspection(
  inspection: Inspection,
  titleOf: (id: number) => string,
  screen: Screen,
): string {
  const { fired } = inspection;
  const blocks = [
    // What was asked for by name is not buried under the whole list.
    ...fired.length ? [] : bindingBlocks(inspection, titleOf),
    ...problemBlocks(inspection, screen),
    ...fired.map(firedBlock),
    summaryBlock(inspection),
  ];
  return blocks.filter(({ length }) => length).map((block) => block.join("\n")).join("\n\n");
}
