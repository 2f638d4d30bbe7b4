import { distance } from "fastest-levenshtein";

/** The choice that `typed` is most likely a slip for, if any is close. */
export function nearest(typed: string, choices: readonly string[]): string | undefined {
  return choices
    .map((choice) => ({ choice, edits: distance(typed.toLowerCase(), choice.toLowerCase()) }))
    .filter(({ edits }) => edits < typed.length && edits <= Math.max(2, typed.length / 4))
    .sort((a, b) => a.edits - b.edits)[0]?.choice;
}

/** A mend for a name that is not known: the likely one, and all that there are. */
export function suggest(typed: string, choices: readonly string[]): string {
  const likely = nearest(typed, choices);
  return `${likely ? `Did you mean "${likely}"? ` : ""}Choose from: ${choices.join(", ")}.`;
}
