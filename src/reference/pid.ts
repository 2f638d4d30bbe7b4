const single = Math.fround;

export interface PidSettings {
  kp: number;
  ki: number;
  kd: number;
  /** The sampling time, in seconds. */
  Ts: number;
  /** The weight of a new sample in the derivative's filter; 1 for none. */
  emaAlpha: number;
  maxOutput: number;
  /** Seconds with no new setpoint after which a fader that has arrived is let go; 0 for never. */
  timeout: number;
}

/** The weight that puts the filter's half-power point at a frequency. */
export function alphaFor(cutoffHz: number, Ts: number): number {
  const cosine = Math.cos(2 * Math.PI * cutoffHz * Ts);
  return cutoffHz ? cosine - 1 + Math.sqrt(cosine ** 2 - 4 * cosine + 3) : 1;
}

/** A motor fader's controller: parallel form in 32-bit floats, with the derivative on the measurement. */
export class Pid {
  readonly #settings: PidSettings;
  #setpoint = 0;
  #filtered = 0;
  #sum = 0;
  #idleSamples = 0;
  #isOff = false;

  constructor(settings: PidSettings) {
    this.#settings = Object.fromEntries(
      Object.entries(settings).map(([name, value]) => [name, single(value)]),
    ) as unknown as PidSettings;
  }

  update(setpoint: number, measurement: number): number {
    const { kp, ki, kd, Ts, emaAlpha, maxOutput, timeout } = this.#settings;
    if (setpoint !== this.#setpoint) this.#idleSamples = 0;
    this.#setpoint = setpoint;

    const fall = single(emaAlpha * single(this.#filtered - measurement));
    this.#filtered = single(this.#filtered - fall);

    const timeoutSamples = Math.max(1, Math.floor(single(timeout / Ts)));
    const isIdle = timeout > 0 && this.#idleSamples >= timeoutSamples;
    if (timeout > 0) this.#idleSamples++;

    const tolerance = this.#isOff ? 2 : 1;
    this.#isOff = isIdle && Math.abs(single(setpoint - this.#filtered)) <= tolerance;
    if (this.#isOff) return 0;

    const error = setpoint - measurement;
    const proportional = single(kp * error);
    const integral = single(single(ki * Ts) * this.#sum);
    const derivative = single(single(kd / Ts) * fall);
    const output = single(single(proportional + integral) + derivative);

    if (Math.abs(output) > maxOutput) return Math.sign(output) * maxOutput;
    this.#sum += error;
    return output;
  }
}
