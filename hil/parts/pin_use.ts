/** What a pin must be able to do. */
export type PinJob = "input" | "analog" | "output";

/** One pin that something is on. Several things can share a line that they only listen to. */
export interface PinUse {
  /** Missing if the profile should give one, and does not. */
  pin: string | undefined;
  job: PinJob;
  isShared?: boolean;
}
