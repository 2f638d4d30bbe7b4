/** The scenario that is being written. */
export interface Steps {
  /** The contacts that its steps have left closed. */
  closed: Set<string>;
  /** @param takesMs how long the step lasts. */
  add(step: object, takesMs?: number): void;
}

/** How a kind of control is worked so that it sends a recorded message again. */
export interface Replay<C> {
  /** Whether a message of its own needs no step. */
  passesOver?(control: C, bytes: number[]): boolean;
  write(steps: Steps, control: C, value: number): void;
}
