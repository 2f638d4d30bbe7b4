import { placesOf, turnedPairs } from "./sequence.ts";

/** A stretch of a list that holds the same things on all three sides, and cannot be parted further. */
export interface Stretch<T> {
  base: T[];
  template: T[];
  project: T[];
  /** Missing where the two sides' moves conflict. */
  merged: T[] | undefined;
}

/** The order that turns every pair which either side turned, and no other, if there is one. */
function combined<T>({ base, template, project }: Omit<Stretch<T>, "merged">): T[] | undefined {
  if (base.length === 1) return project;
  const byTemplate = turnedPairs(base, template);
  const byProject = turnedPairs(base, project);
  const between = turnedPairs(template, project);
  if (!byTemplate || !between) return project;
  if (!byProject) return template;
  // Where one side turned only some of the other's pairs, both moved a thing, and not as far.
  if (Math.abs(byTemplate - byProject) === between) return undefined;

  const places = [base, template, project].map(placesOf);
  const order = base.toSorted((a, b) => {
    const [was, ...sides] = places.map((place) => Math.sign(place.get(a)! - place.get(b)!));
    return sides.includes(-was) ? -was : was;
  });
  // A sort gives some order even where the pairs go round in a circle, so they are counted.
  const turned = turnedPairs(base, order);
  const isExact = 2 * turned === byTemplate + byProject + between &&
    turned === byTemplate + turnedPairs(template, order) &&
    turned === byProject + turnedPairs(project, order);
  return isExact ? order : undefined;
}

/** Merges three orders of the same things, stretch by stretch, so that one conflict spoils no other move. */
export function mergeOrders<T>(base: T[], template: T[], project: T[]): Stretch<T>[] {
  const places = placesOf(base);
  const stretches: Stretch<T>[] = [];
  for (let start = 0, at = 0, furthest = 0; at < base.length; at++) {
    furthest = Math.max(furthest, places.get(template[at])!, places.get(project[at])!);
    if (furthest > at) continue;
    const sides = {
      base: base.slice(start, at + 1),
      template: template.slice(start, at + 1),
      project: project.slice(start, at + 1),
    };
    stretches.push({ ...sides, merged: combined(sides) });
    start = at + 1;
  }
  return stretches;
}
