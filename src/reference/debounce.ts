/** Options for {@link Debouncer}. */
export interface DebouncerOptions {
  /** The quiet that must come before a change is believed. 25 ms by default. */
  debounceMs?: number;
  /** High means pressed. By default low does. */
  invert?: boolean;
}

/**
 * The reference debounce: an edge after enough quiet is reported at once, and every raw change
 * starts the quiet again. It rejects bounce but not glitches.
 *
 * ```text
 * contact   ____|‾|_|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|_|‾|______
 * reported  ____|‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾|__________
 * ```
 */
export class Debouncer {
  readonly #debounceMs: number;
  readonly #invert: boolean;
  #reported = false;
  #raw = false;
  #changedAtMs = 0;

  constructor(options: DebouncerOptions = {}) {
    this.#debounceMs = options.debounceMs ?? 25;
    this.#invert = options.invert ?? false;
  }

  /** Polls the pin at a whole number of milliseconds since power-on. */
  update(nowMs: number, high: boolean): "press" | "release" | undefined {
    const pressed = high === this.#invert;
    const believed = pressed !== this.#reported && nowMs - this.#changedAtMs > this.#debounceMs;

    if (pressed !== this.#raw) this.#changedAtMs = nowMs;
    this.#raw = pressed;

    if (!believed) return undefined;
    this.#reported = pressed;
    return pressed ? "press" : "release";
  }
}
