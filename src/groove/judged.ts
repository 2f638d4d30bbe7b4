/** What became of a note. Times are in beats. */
export interface NoteOutcome {
  /** `tie`: it was halfway, and went to the other point. `merged`: into another on its tick. */
  fate: "on" | "off" | "lost" | "extra" | "tie" | "merged";
  /** In bars and beats. */
  position: string;
  track?: number;
  channel: number;
  note: number;
  played?: number;
  expected?: number;
  actual?: number;
  /** Late is positive. */
  errorMs?: number;
  errorTicks?: number;
}

/** A note that was judged. Its position is worded only if it comes to be shown. */
export interface Judged extends Omit<NoteOutcome, "position"> {
  /** Its straight step, by number and in beats. */
  step?: number;
  straight?: number;
  length?: number;
}

export const isFaulty = ({ fate }: Judged): boolean =>
  fate === "off" || fate === "lost" || fate === "extra";

export const timeOf = ({ expected, actual }: Judged): number => expected ?? actual!;
