import { InputError } from "../files/input_error.ts";
import { nearest } from "../files/suggest.ts";
import { type Dangling, danglingIn } from "./dangling.ts";
import { BY_DEFAULT, type Change, type Decide, Merge } from "./merge.ts";
import { type Operation, patchOf } from "./patch.ts";
import { isObject, type JsonObject, withoutContent } from "./tree.ts";

/** What a merge gives. */
export interface Merged {
  merged: JsonObject;
  /** What was taken from the template, conflicts that were settled in its favour included. */
  changes: Change[];
  /** Where both sides changed one thing, and the project's side stands. */
  conflicts: Change[];
  /** What was turned down by choice. */
  rejected: Change[];
  /** The JSON Patch that turns the project into `merged`. */
  patch: Operation[];
  dangling: Dangling[];
  warnings: string[];
}

/** Options for {@link mergeTemplate}. */
export interface MergeOptions {
  /**
   * Changes by number, or by path with all that is below it. A number counts before a path, and a
   * longer path before a shorter. To accept a conflict is to take the template's side.
   */
  accept?: readonly (string | number)[];
  reject?: readonly (string | number)[];
}

/** A choice as a number, or as a path with no "/" at its end. */
function normal(choice: string | number): string {
  const text = String(choice).trim();
  return /^\d+$/.test(text)
    ? String(Number(text))
    : `/${text}`.replace(/^\/\//, "/").replace(/\/$/, "");
}

/** Choices that remember which of them were of use, over one merge or several. */
export class Choices {
  readonly #given = new Map<string, boolean>();
  readonly #used = new Set<string>();
  readonly #paths = new Set<string>();

  /** @throws {InputError} for a change that is both accepted and rejected. */
  constructor({ accept = [], reject = [] }: MergeOptions) {
    for (const choice of accept) this.#given.set(normal(choice), true);
    for (const choice of reject) {
      if (this.#given.get(normal(choice))) {
        throw new InputError({
          cause: `${choice} is both accepted and rejected`,
          mend: "Give it once.",
        });
      }
      this.#given.set(normal(choice), false);
    }
  }

  get hasNumbers(): boolean {
    return [...this.#given.keys()].some((choice) => /^\d/.test(choice));
  }

  /** What was chosen for a change, if anything was. */
  of({ number, path }: Pick<Change, "number" | "path">): boolean | undefined {
    if (this.#given.size === 0) return undefined;
    const steps = path.split("/");
    const above = steps.map((_, index) => steps.slice(0, steps.length - index).join("/"));
    for (const each of above) this.#paths.add(each);
    const fitting = [String(number), ...above].filter((choice) => this.#given.has(choice));
    for (const choice of fitting) this.#used.add(choice);
    return this.#given.get(fitting[0]);
  }

  /** @throws {InputError} for a choice that named no change: a slip would let through what was to be kept out. */
  verify(): void {
    const unused = [...this.#given.keys()].find((choice) =>
      choice !== "" && !this.#used.has(choice)
    );
    if (unused === undefined) return;
    const likely = nearest(unused, [...this.#paths]);
    throw new InputError({
      cause: `there is no change ${/^\d/.test(unused) ? unused : `at or below ${unused}`}`,
      mend: `${
        likely ? `Did you mean "${likely}"? ` : ""
      }A dry run lists the changes, with their numbers and paths.`,
    });
  }
}

/** A merge in which `choose` may overrule the default for each change. */
export function mergeWith(
  [base, template, project]: JsonObject[],
  choose: (change: Parameters<Decide>[0]) => boolean | undefined = () => undefined,
): Merged {
  const chosen = new Set<number>();
  const { merged, changes, repeatedIds } = new Merge(base, template, project, (change) => {
    const choice = choose(change);
    if (choice !== undefined) chosen.add(change.number);
    return choice ?? BY_DEFAULT(change);
  });
  return {
    merged,
    changes: changes.filter(({ isAccepted }) => isAccepted),
    conflicts: changes.filter(({ isAccepted, number }) => !isAccepted && !chosen.has(number)),
    rejected: changes.filter(({ isAccepted, number }) => !isAccepted && chosen.has(number)),
    patch: patchOf(project, merged),
    dangling: danglingIn(merged, [withoutContent(base), withoutContent(template), project]),
    warnings: repeatedIds.map(({ path, id }) =>
      `${path} has the id ${id} twice, so it is merged as a single value`
    ),
  };
}

/**
 * Brings into a project what changed in its template since `base`. None of the three is altered,
 * and the result shares with them whatever it took whole.
 *
 * @throws {InputError} for a side that is no object, or a choice that names no change.
 * @example
 * ```ts
 * const { merged, conflicts } = mergeTemplate(base, template, project, { reject: ["/mixer"] });
 * ```
 */
export function mergeTemplate(
  base: JsonObject,
  template: JsonObject,
  project: JsonObject,
  options: MergeOptions = {},
): Merged {
  for (const [name, side] of Object.entries({ base, template, project })) {
    if (!isObject(side)) {
      throw new InputError({
        cause: `the ${name} is not an object`,
        mend: "Give the parsed document.",
      });
    }
  }
  const choices = new Choices(options);
  const merged = mergeWith([base, template, project], (change) => choices.of(change));
  choices.verify();
  return merged;
}
