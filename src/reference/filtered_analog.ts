/** Options for {@link FilteredAnalog}. */
export interface FilteredAnalogOptions {
  /** Bits in the output. 10 by default. */
  precision?: number;
  /** The filter's pole is 1 − 2^−shift. 2 by default. */
  shift?: number;
  /** Bits that the filter works in. By default all that fit its 16-bit state: 16 − shift. */
  wideBits?: number;
  invert?: boolean;
  /** Seeds the filter but not the output, in `precision` bits. */
  initialValue?: number;
}

const ADC_BITS = 10;

/** Changes a value's width. Widening repeats its bits, so that full scale stays full scale. */
export function rescale(value: number, fromBits: number, toBits: number): number {
  if (toBits <= fromBits) return value >> (fromBits - toBits);
  const spare = toBits - fromBits;
  return value << spare | rescale(value, fromBits, spare);
}

/**
 * The reference pot: a 10-bit reading is widened, smoothed by an integer moving average, inverted
 * if asked, and narrowed with hysteresis of one output step.
 */
export class FilteredAnalog {
  readonly #precision: number;
  readonly #shift: number;
  readonly #wideBits: number;
  readonly #invert: boolean;
  #state = 0;
  #value = 0;

  constructor(options: FilteredAnalogOptions = {}) {
    this.#precision = options.precision ?? 10;
    this.#shift = options.shift ?? 2;
    this.#wideBits = options.wideBits ?? 16 - this.#shift;
    this.#invert = options.invert ?? false;
    this.reset(options.initialValue ?? 0);
    this.#value = 0;
  }

  get value(): number {
    return this.#value;
  }

  /** Seeds the filter and the output with a value of `precision` bits. */
  reset(value: number): void {
    this.#seed(rescale(value, this.#precision, this.#wideBits));
  }

  /** Seeds the filter and the output from a reading. It is not inverted: the next update is. */
  resetToReading(reading: number): void {
    this.#seed(rescale(reading, ADC_BITS, this.#wideBits));
  }

  /** Takes a reading, and says whether the output changed. */
  update(reading: number): boolean {
    this.#state += rescale(reading, ADC_BITS, this.#wideBits);
    const smooth = (this.#state + (1 << this.#shift >> 1)) >> this.#shift;
    this.#state -= smooth;

    const wide = this.#invert ? (1 << this.#wideBits) - 1 - smooth : smooth;
    const step = 1 << (this.#wideBits - this.#precision);
    const centre = this.#value * step + (step >> 1);
    if (Math.abs(wide - centre) < step) return false;

    this.#value = Math.floor(wide / step);
    return true;
  }

  #seed(wide: number): void {
    this.#state = (wide << this.#shift) - wide;
    this.#value = wide >> (this.#wideBits - this.#precision);
  }
}
