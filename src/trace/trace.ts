/** One thing that the rig saw. Times count from the plan's zero, so start-up is negative. */
export type Observation =
  /** An edge of a contact, bounces included. */
  | { kind: "contact"; atUs: number; control: string; closed: boolean }
  | { kind: "wiper"; atUs: number; control: string; counts: number }
  /** The last bit of a byte reached the device. */
  | { kind: "midi-in"; atUs: number; byte: number }
  /** The last bit of a byte left the device. */
  | { kind: "midi-out"; atUs: number; byte: number }
  /** Brightness from 0 to 1, PWM averaged. A light is dark until its first observation. */
  | { kind: "light"; atUs: number; control: string; level: number }
  | { kind: "reset"; atUs: number; cause: string }
  /** The processor stopped, or can no longer leave the place where it is. */
  | { kind: "halt"; atUs: number; cause: string };

/** Something that only this rig could see and that may explain a failure. It decides no verdict. */
export interface Clue {
  /** The control that it concerns; without one, the whole device. */
  control?: string;
  /** Set when it concerns just one direction of the MIDI link. */
  link?: "in" | "out";
  text: string;
}

/** What happened when a plan was played, as plain data. */
export interface Trace {
  /** Power-on: zero or less. */
  startUs: number;
  endUs: number;
  /** How long a byte takes on the MIDI link. */
  byteUs: number;
  /** In order of time. */
  observations: Observation[];
  clues: Clue[];
}

/** The observations of one kind. */
export type Observed<K extends Observation["kind"]> = Extract<Observation, { kind: K }>;

/** Picks the observations of one kind, and of one control if it is named. */
export function observed<K extends Observation["kind"]>(
  trace: Pick<Trace, "observations">,
  kind: K,
  control?: string,
): Observed<K>[] {
  return trace.observations.filter((seen): seen is Observed<K> =>
    seen.kind === kind && (control === undefined || ("control" in seen && seen.control === control))
  );
}

/** The index of the first item at or after `atUs`, in a list that is in order of time. */
export function indexAt(items: readonly { atUs: number }[], atUs: number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle].atUs < atUs) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The items from `fromUs` up to, but not at, `toUs`. */
export function between<T extends { atUs: number }>(
  items: readonly T[],
  fromUs: number,
  toUs: number,
): T[] {
  return items.slice(indexAt(items, fromUs), indexAt(items, toUs));
}

/** The last item before `atUs`. */
export function lastBefore<T extends { atUs: number }>(
  items: readonly T[],
  atUs: number,
): T | undefined {
  return items[indexAt(items, atUs) - 1];
}

/** A stretch of a trace that stands alone: it opens with the state of every control in it. */
export type Excerpt = Omit<Trace, "clues">;

/** More observations than this make a picture that nobody can read, and a heavy report. */
const MAX_EXCERPT = 1500;

/** Cuts out a stretch of a trace. One that is too dense keeps its end. */
export function excerpt(trace: Trace, fromUs: number, toUs: number): Excerpt {
  const all = trace.observations;
  const endUs = Math.min(toUs, trace.endUs);
  const last = indexAt(all, endUs + 0.001);
  const first = Math.max(indexAt(all, fromUs), last - MAX_EXCERPT);
  const wasCut = first > indexAt(all, fromUs);
  const startUs = wasCut ? all[first].atUs : Math.max(fromUs, trace.startUs);
  const states = new Map<string, Observation>();
  for (const seen of all.slice(0, first)) {
    if ("control" in seen) states.set(seen.control, { ...seen, atUs: startUs });
  }
  const observations = [...states.values(), ...all.slice(first, last)];
  return { startUs, endUs, byteUs: trace.byteUs, observations };
}
