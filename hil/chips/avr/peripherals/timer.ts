import { type Core, type Interrupt, interruptOf } from "../core/core.ts";
import type { PortBit, TimerConfig } from "../variants/atmega.ts";
import { type Mode, MODES } from "./timer_modes.ts";

const COM = { off: 0, toggle: 1, clear: 2, set: 3 };

/** Where registers are, counted from TCCRA, by the timer's bits. Only one of 16 has TCCRC and ICR. */
const OFFSETS = {
  8: { TCCRB: 1, TCNT: 2, OCRA: 3 },
  16: { TCCRB: 1, TCCRC: 2, TCNT: 4, ICR: 6, OCRA: 8 },
};

/** An output compare unit. */
interface Compare {
  ocr: number;
  /** What was written; PWM modes take it over once a period. */
  buffer: number;
  com: number;
  level: boolean;
  interrupt: Interrupt;
  /** Takes over its pin, or with `undefined` gives it back. */
  drive(level: boolean | undefined): void;
}

/** What a timer is connected to. */
export interface TimerWiring {
  driverOf(pin: PortBit): Compare["drive"];
  /** Whether the ADC is started by this interrupt's flag. */
  triggersAdc(interrupt: Interrupt): boolean;
}

/**
 * A timer/counter that is worked out only when something looks at it. avr8js's own wakes on every
 * count, and clears flags that were not written. Input capture and external clocks are left out.
 */
export class Timer {
  readonly #cpu: Core;
  readonly #config: TimerConfig;
  readonly #wiring: TimerWiring;
  readonly #max: number;
  readonly #overflow: Interrupt;
  private readonly compares: Compare[];
  readonly #interrupts: Interrupt[];
  private mode: Mode;
  private count = 0;
  private icr = 0;
  private temp = 0;
  private isRising = true;
  /** A write to TCNT blocks a compare match on the next count. */
  private isMatchBlocked = false;
  private divider = 0;
  private isClocked = true;
  private syncedCycle = 0;

  constructor(cpu: Core, config: TimerConfig, wiring: TimerWiring) {
    this.#cpu = cpu;
    this.#config = config;
    this.#wiring = wiring;
    this.#max = 2 ** config.bits - 1;
    this.mode = ["normal", this.#max];

    const interrupt = (vector: number, bit: number): Interrupt =>
      interruptOf(vector, config.TIFR, config.TIMSK, 1 << bit);
    this.#overflow = interrupt(config.overflow, 0);
    this.compares = config.compares.map(({ vector, pin }, index) => ({
      ocr: 0,
      buffer: 0,
      com: 0,
      level: false,
      interrupt: interrupt(vector, index + 1),
      drive: wiring.driverOf(pin),
    }));
    this.#interrupts = [this.#overflow, ...this.compares.map((unit) => unit.interrupt)];

    this.#attachCounter();
    this.#attachCompares();
    this.#attachControls();
    this.#attachInterrupts();
  }

  /** Brings it up to the present, and wakes it for the next count that anything is waiting on. */
  readonly refresh = (): void => {
    this.#sync();
    const cpu = this.#cpu;
    cpu.clearClockEvent(this.refresh);
    if (!this.divider || !this.isClocked || !this.#isWatched()) return;
    const count = Math.floor(cpu.cycles / this.divider) + this.#plainCounts() + 1;
    cpu.addClockEvent(this.refresh, count * this.divider - cpu.cycles);
  };

  /** Stops or restarts its clock, as sleep does. */
  setClocked(isClocked: boolean): void {
    this.#sync();
    this.isClocked = isClocked;
    this.refresh();
  }

  #onWrite(address: number, act: (value: number, mask: number) => void): void {
    this.#cpu.writeHooks[address] = (value, _old, _address, mask) => {
      this.#sync();
      act(value, mask);
      this.refresh();
      return true;
    };
  }

  /** For a register as wide as the counter. Its high byte waits in `temp` for the low one. */
  #onWideWrite(address: number, act: (value: number) => void): void {
    const cpu = this.#cpu;
    const { bits } = this.#config;
    this.#onWrite(address, (low) => {
      cpu.data[address] = low;
      if (bits === 16) cpu.data[address + 1] = this.temp;
      act(this.temp << 8 | low);
    });
    if (bits === 16) this.#onWrite(address + 1, (high) => this.temp = high);
  }

  #attachCounter(): void {
    const { readHooks } = this.#cpu;
    const { bits, base } = this.#config;
    const TCNT = base + OFFSETS[bits].TCNT;

    this.#onWideWrite(TCNT, (value) => {
      this.count = value;
      this.isMatchBlocked = true;
    });
    readHooks[TCNT] = () => {
      this.#sync();
      this.temp = this.count >> 8;
      return this.count & 0xff;
    };

    if (bits !== 16) return;
    readHooks[TCNT + 1] = () => this.temp;
    this.#onWideWrite(base + OFFSETS[bits].ICR, (value) => this.icr = value);
  }

  #attachCompares(): void {
    const { bits, base } = this.#config;
    const OCRA = base + OFFSETS[bits].OCRA;
    this.compares.forEach((unit, index) =>
      this.#onWideWrite(OCRA + index * bits / 8, (value) => {
        unit.buffer = value;
        if (this.mode[0] === "normal") this.#takeBuffers();
      })
    );
  }

  #attachControls(): void {
    const { bits, base } = this.#config;
    this.#attachControl(base, 0);
    this.#attachControl(base + OFFSETS[bits].TCCRB, bits === 16 ? 0 : 0xc0);
    if (bits === 16) this.#attachControl(base + OFFSETS[bits].TCCRC, 0xe0);
  }

  /** @param forceMask its FOC bits, which force a match and are not kept. */
  #attachControl(address: number, forceMask: number): void {
    const cpu = this.#cpu;
    this.#onWrite(address, (value) => {
      const forced = value & forceMask;
      cpu.data[address] = value & ~forced;
      this.#configure(forced);
    });

    // digitalWrite writes these back as they were, many thousand times a second.
    const write = cpu.writeHooks[address];
    cpu.writeHooks[address] = (value, old, at, mask) =>
      value === old || write(value, old, at, mask);
  }

  #attachInterrupts(): void {
    const cpu = this.#cpu;
    const { TIFR, TIMSK } = this.#config;
    this.#onWrite(TIFR, (value, mask) => {
      for (const each of this.#interrupts) cpu.clearInterruptByFlag(each, value & mask);
    });
    this.#onWrite(TIMSK, (value) => {
      cpu.data[TIMSK] = value;
      for (const each of this.#interrupts) cpu.updateInterruptEnable(each, value);
    });
    cpu.readHooks[TIFR] = () => {
      this.#sync();
      return cpu.data[TIFR];
    };
  }

  #configure(forced: number): void {
    const { bits, dividers, base } = this.#config;
    const [a, b] = this.#cpu.data.subarray(base);
    const wgm = (b & (bits === 16 ? 0x18 : 0x08)) >> 1 | a & 3;
    this.divider = dividers[b & 7];
    this.mode = MODES[bits][wgm] ?? ["normal", this.#max];

    const [slope, top] = this.mode;
    if (slope === "normal") this.#takeBuffers();
    if (slope === "normal" || slope === "fast") this.isRising = true;

    this.compares.forEach((unit, index) => {
      const com = a >> 6 - 2 * index & 3;
      const had = unit.com;
      const canToggle = slope === "normal" || (index === 0 && typeof top !== "number");
      unit.com = com === COM.toggle && !canToggle ? COM.off : com;
      if (forced & 0x80 >> index && slope === "normal") this.#match(unit);
      // Two timers of a Mega share a pin, so one that never had it must not give it back.
      if (unit.com || had) unit.drive(unit.com ? unit.level : undefined);
    });
  }

  #isWatched(): boolean {
    return this.#cpu.data[this.#config.TIMSK] !== 0 || this.compares.some(({ com }) => com) ||
      this.#interrupts.some(this.#wiring.triggersAdc);
  }

  get #top(): number {
    const top = this.mode[1];
    if (top === "OCRA") return this.compares[0].ocr;
    return top === "ICR" ? this.icr : top;
  }

  /** How many counts can pass before one that does more than count. */
  #plainCounts(): number {
    const count = this.count;
    const top = this.#top;
    const highest = count <= top ? top : this.#max;
    let counts = this.isRising ? highest - count : Math.max(0, count - 1);
    for (const { ocr } of this.compares) {
      const ahead = this.isRising ? ocr - count : count - ocr;
      if (ahead >= 0 && ahead < counts) counts = ahead;
    }
    return counts;
  }

  #sync(): void {
    const divider = this.divider;
    const from = this.syncedCycle;
    this.syncedCycle = this.#cpu.cycles;
    if (!divider || !this.isClocked) return;

    // The prescaler runs freely, so counts fall on multiples of the divider.
    let due = Math.floor(this.syncedCycle / divider) - Math.floor(from / divider);
    while (due > 0) {
      const plain = Math.min(due, this.#plainCounts());
      this.count += this.isRising ? plain : -plain;
      if (plain) this.isMatchBlocked = false;
      due -= plain + 1;
      if (due >= 0) this.#step();
    }
  }

  /** One count. As on the chip, a match takes effect as the counter leaves the matching value. */
  #step(): void {
    const [slope] = this.mode;
    const count = this.count;
    const top = this.#top;
    const isDual = slope === "phase" || slope === "phase-frequency";
    const turns = isDual && this.isRising && count === top;
    const wraps = !turns && this.isRising && (count === top || count === this.#max);
    if (turns) this.isRising = false;

    for (const unit of this.compares) {
      const before = unit.level;
      if (count === unit.ocr && !this.isMatchBlocked) {
        this.#cpu.setInterruptFlag(unit.interrupt);
        this.#match(unit);
      }
      if (unit.com >= COM.clear && slope === "fast" && wraps) unit.level = unit.com === COM.clear;
      if (unit.com >= COM.clear && turns) {
        const ocr = slope === "phase" ? unit.buffer : unit.ocr;
        unit.level = ocr >= top === (unit.com === COM.clear);
      }
      if (unit.level !== before) unit.drive(unit.level);
    }
    this.isMatchBlocked = false;

    const direction = this.isRising ? 1 : -1;
    this.count = wraps ? 0 : Math.max(0, count + direction);
    const bottoms = !this.isRising && this.count === 0;
    if (bottoms) this.isRising = true;

    if (bottoms || (wraps && (slope === "fast" || count === this.#max))) {
      this.#cpu.setInterruptFlag(this.#overflow);
    }
    if (slope === "phase" ? turns : wraps || bottoms) this.#takeBuffers();
  }

  #match(unit: Compare): void {
    if (unit.com === COM.toggle) unit.level = !unit.level;
    else if (unit.com) unit.level = (unit.com === COM.set) === this.isRising;
  }

  #takeBuffers(): void {
    for (const unit of this.compares) unit.ocr = unit.buffer;
  }
}
