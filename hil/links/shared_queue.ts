/** Room for some seconds of a busy port. */
const CAPACITY = 1 << 18;
const HEAD = 0;
const TAIL = 1;
const OVERFLOWED = 2;
const HEADER_BYTES = 16;

/**
 * Numbers from one thread to another, in shared memory. A worker that keeps waking itself gets
 * posted messages 10 ms and more late; these it can read at once.
 */
export class SharedQueue {
  readonly memory: SharedArrayBuffer;
  readonly #marks: Int32Array;
  readonly #numbers: Float64Array;
  /** The writer's or the reader's place, ahead of what it has told the other. */
  #place = 0;

  constructor(memory = new SharedArrayBuffer(HEADER_BYTES + 8 * CAPACITY)) {
    this.memory = memory;
    this.#marks = new Int32Array(memory, 0, 3);
    this.#numbers = new Float64Array(memory, HEADER_BYTES);
  }

  get hasOverflowed(): boolean {
    return Atomics.load(this.#marks, OVERFLOWED) > 0;
  }

  put(number: number): void {
    const next = (this.#place + 1) % CAPACITY;
    if (next === Atomics.load(this.#marks, TAIL)) Atomics.store(this.#marks, OVERFLOWED, 1);
    this.#numbers[this.#place] = number;
    this.#place = next;
  }

  /** Lets the reader have all that has been put. */
  publish(): void {
    Atomics.store(this.#marks, HEAD, this.#place);
  }

  get isEmpty(): boolean {
    Atomics.store(this.#marks, TAIL, this.#place);
    return this.#place === Atomics.load(this.#marks, HEAD);
  }

  take(): number {
    const number = this.#numbers[this.#place];
    this.#place = (this.#place + 1) % CAPACITY;
    return number;
  }
}
