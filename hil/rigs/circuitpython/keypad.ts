/** The module `keypad` scans in the background, however busy the script is. */
export class KeyScanner {
  nextUs: number;
  /** Each is a key's number, twice, plus 1 if it was pressed; and when. */
  readonly events: [key: number, atUs: number][] = [];
  hasOverflowed = false;
  readonly keys: (() => boolean)[] = [];
  /** For each key: its state, and for how many scans it has read otherwise. */
  #states: [isDown: boolean, scans: number][] = [];

  constructor(
    readonly intervalUs: number,
    readonly maxEvents: number,
    readonly threshold: number,
    nowUs: number,
  ) {
    this.nextUs = nowUs;
  }

  /** Takes every key to be up, so that those which are held are reported again. */
  reset(): void {
    this.#states = [];
  }

  scan(): void {
    this.keys.forEach((isDown, key) => {
      const state = this.#states[key] ??= [false, 0];
      state[1] = isDown() === state[0] ? 0 : state[1] + 1;
      if (state[1] < this.threshold) return;
      this.#states[key] = [!state[0], 0];
      if (this.events.length < this.maxEvents) {
        this.events.push([2 * key + Number(!state[0]), this.nextUs]);
      } else this.hasOverflowed = true;
    });
    this.nextUs += this.intervalUs;
  }
}
