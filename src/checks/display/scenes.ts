export interface Scene {
  name: string;
  bytes: number[];
  wanted: string;
}

/** How one kind of display is tried. */
export interface TextTrial<D> {
  scenes(display: D): Scene[];
  /** So many scenes only fill the display, and are not judged. */
  unjudged: number;
  /** The likely cause of a wrong text. */
  mend(shown: string, wanted: string): string;
}
