// Merges in words, for the terminal and for the page.

import { plainText } from "../../files/plain_text.ts";
import { count, some } from "../../maths/wording.ts";
import type { Change } from "../../template/merge.ts";
import type { Merged } from "../../template/merge_template.ts";
import type { Override, ProjectError, Standing } from "../../template/refresh.ts";
import { isObject, type Json, stringify } from "../../template/tree.ts";
import { columns } from "./columns.ts";
import { paint, type Screen } from "./terminal.ts";

/** One project's merge, as it is shown. */
export interface Diff extends Omit<Merged, "merged" | "patch"> {
  project: string;
  /** One line on where it stands. */
  summary: string;
  overrides?: Override[];
}

export const DONE = { add: "added", remove: "removed", replace: "changed", move: "reordered" };
const MARKS = { add: "+", remove: "-", replace: "~", move: ">" };
const MARK_COLORS = { add: "pass", remove: "fail", replace: "marginal", move: "marginal" } as const;
/** For the further lines of one change. */
const INDENT = " ".repeat(9);
/** The terminal shows no more lines of one kind than this. */
const TERMINAL_LINES = 200;

/** A value on one line. */
export function brief(value: Json | undefined, most = 70): string {
  if (value === undefined) return "(none)";
  const text = stringify(value).replace(
    /("(?:[^"\\]|\\.)*")|[,:]/g,
    (found, string) => string ?? `${found} `,
  );
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

export function nameOf({ path, label }: Override): string {
  return label ? `${path} (${label})` : path;
}

/** What was done to a value, which became `now`. */
export function describeChange(
  { op, base, moved }: Override,
  now: Json | undefined,
  most?: number,
): string {
  if (op === "move") {
    return `moved ${some(moved!.map(String))}: now ${some((now as Json[]).map(String), 8)}`;
  }
  if (op === "replace") return `${brief(base, most)} → ${brief(now, most)}`;
  if (op === "add") return `added ${brief(now, most)}`;
  return isObject(base) ? "removed" : `removed ${brief(base, most)}`;
}

export function describeConflict({ op, conflict }: Change): string {
  return op === conflict
    ? `both ${DONE[op]} it, differently`
    : `the template ${DONE[op]} it, and the project ${DONE[conflict!]} it`;
}

export function describeDangling({ path, target, removed }: Merged["dangling"][number]): string {
  return `${path} points at ${stringify(target)}, but ${removed} is removed`;
}

/** "3 changes, 1 conflict". */
export function tallyOf(
  { changes, conflicts, rejected, dangling }: Omit<Merged, "merged" | "patch">,
): string {
  return [
    count(changes.length, "change"),
    conflicts.length && count(conflicts.length, "conflict"),
    rejected.length && `${rejected.length} rejected`,
    dangling.length && count(dangling.length, "dangling reference"),
  ].filter(Boolean).join(", ");
}

export function isBehind({ changes, conflicts, rejected }: Omit<Merged, "merged">): boolean {
  return changes.length + conflicts.length + rejected.length > 0;
}

/** How far behind a project is. */
export function describeStanding(standing: Omit<Standing, "merged">): string {
  const { template, takenAt, changedAt, overrides } = standing;
  const day = (time: string): string => time.replace(/T(.{5}).*/, " $1 UTC");

  const state = isBehind(standing)
    ? `behind ${template}, changed ${day(changedAt)}, by ${tallyOf(standing)}`
    : `up to date with ${template}`;
  return `${state}; last taken ${day(takenAt)}; ${count(overrides.length, "override")}`;
}

/** The three values of a conflict, and which of them wins. */
function sideLines({ isAccepted, base, template, project }: Change, screen: Screen): string[] {
  const most = Math.max(40, screen.columns - 30);
  const rows = [
    ["base", brief(base, most), ""],
    ["template", brief(template, most), isAccepted ? "taken" : ""],
    ["project", brief(project, most), isAccepted ? "" : "stands"],
  ];
  return columns(rows, INDENT);
}

/** The lines of one change. */
export function changeLines(change: Change, screen: Screen): string[] {
  const { number, op, conflict, template } = change;
  const lead = `${String(number).padStart(4)} `;
  const name = plainText(nameOf(change));

  if (conflict) {
    const heading = `${lead}${paint(screen, "fail", "!")} ${name}: ${describeConflict(change)}`;
    return [heading, ...sideLines(change, screen)];
  }

  const heading = `${lead}${paint(screen, MARK_COLORS[op], MARKS[op])} ${name}:`;
  const what = plainText(describeChange(change, template));
  const fitsOneLine = lead.length + name.length + what.length + 4 <= screen.columns;
  return fitsOneLine ? [`${heading} ${what}`] : [heading, `${INDENT}${what}`];
}

function limited<T>(items: T[], linesOf: (item: T) => string | string[]): string[] {
  const left = items.length - TERMINAL_LINES;
  return [
    ...items.slice(0, TERMINAL_LINES).flatMap(linesOf),
    ...left > 0 ? [`       and ${left} more; --json has them all`] : [],
  ];
}

function block<T>(title: string, items: T[], linesOf: (item: T) => string | string[]): string[] {
  return items.length ? [`  ${title}`, ...limited(items, linesOf)] : [];
}

function overrideLine(override: Override): string {
  const what = describeChange(override, override.project);
  return plainText(`     ${MARKS[override.op]} ${nameOf(override)}: ${what}`);
}

export function overrideLines(overrides: Override[]): string[] {
  return limited(overrides, overrideLine);
}

export function renderDiff(diff: Diff | ProjectError, screen: Screen): string {
  if ("error" in diff) {
    const message = diff.error.message.split("\n").map(plainText).join("\n");
    return `${paint(screen, "error", "ERROR")} ${message}`;
  }

  const lines = (change: Change): string[] => changeLines(change, screen);
  const danglingLine = (dangling: Diff["dangling"][number]): string =>
    `     ${paint(screen, "marginal", "?")} ${plainText(describeDangling(dangling))}`;

  return [
    plainText(`${diff.project}: ${diff.summary}`),
    ...block("Conflicts", diff.conflicts, lines),
    ...block("From the template", diff.changes, lines),
    ...block("Rejected", diff.rejected, lines),
    ...block("The project's overrides", diff.overrides ?? [], overrideLine),
    ...block("Dangling", diff.dangling, danglingLine),
    ...diff.warnings.map((text) => plainText(`  Warning: ${text}`)),
  ].join("\n");
}
