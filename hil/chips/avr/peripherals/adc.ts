import { adcConfig } from "avr8js";
import { type Core, type Interrupt, interruptOf } from "../core/core.ts";
import type { Chip } from "../variants/atmega.ts";

const { ADMUX, ADCSRA, ADCSRB, ADCL, ADCH } = adcConfig;
const ADEN = 0x80;
const ADSC = 0x40;
const ADATE = 0x20;
const ADIF = 0x10;
const ADIE = 0x08;
const ADLAR = 0x20;
const MUX5 = 0x08;
const FREE_RUNNING = 0;
const SUPPLY_VOLTS = 5;

/** The vector whose flag starts a conversion, by the ADTS bits. */
function triggerOf({ timers: [first, second] }: Chip, source: number): number | undefined {
  return [
    undefined,
    undefined,
    1,
    first.compares[0].vector,
    first.overflow,
    second.compares[1].vector,
    second.overflow,
  ][source];
}

/** What the ADC is connected to. */
export interface AdcWiring {
  /** The level of an input pin now, in 10-bit counts of the supply. */
  read(channel: number): number;
  /** It has begun or ceased to wait on some flag. */
  triggerChanged(): void;
}

/** The ADC, with single, free-running and auto-triggered conversions. AREF is at the supply. */
export class Adc {
  readonly #cpu: Core;
  readonly #chip: Chip;
  readonly #wiring: AdcWiring;
  readonly #done: Interrupt;
  /** ADMUX as it was when the conversion started. */
  private mux = 0;
  private firstChannel = 0;
  private held = 0;
  private result = 0;
  private isFirst = true;
  /** Reading ADCL holds the result until ADCH is read. */
  private isLocked = false;
  /** The vector whose flag starts a conversion. */
  private triggerVector: number | undefined;

  constructor(cpu: Core, chip: Chip, wiring: AdcWiring) {
    this.#chip = chip;
    this.#done = { ...interruptOf(chip.vectors.adc, ADCSRA, ADCSRA, ADIF), enableMask: ADIE };
    this.#cpu = cpu;
    this.#wiring = wiring;

    cpu.writeHooks[ADCSRA] = (value, old) => {
      cpu.data[ADCSRA] = value & ~(ADSC | ADIF) | old & (ADSC | ADIF);
      cpu.clearInterruptByFlag(this.#done, value);
      cpu.updateInterruptEnable(this.#done, value);
      if (!(value & ADEN)) this.#switchOff();
      else if (value & ADSC) this.start();
      this.#chooseTrigger();
      return true;
    };
    cpu.writeHooks[ADCSRB] = (value) => {
      cpu.data[ADCSRB] = value;
      this.#chooseTrigger();
      return true;
    };

    const adjusted = (): number => this.result << (cpu.data[ADMUX] & ADLAR ? 6 : 0);
    cpu.readHooks[ADCL] = () => {
      this.isLocked = true;
      return adjusted() & 0xff;
    };
    cpu.readHooks[ADCH] = () => {
      this.isLocked = false;
      return adjusted() >> 8;
    };
  }

  isTriggeredBy({ address }: Interrupt): boolean {
    return address / 2 === this.triggerVector;
  }

  /** Takes the news that an interrupt's flag has been raised. */
  trigger(interrupt: Interrupt): void {
    if (this.isTriggeredBy(interrupt)) this.start();
  }

  /** Starts a conversion at the next tick of its clock, unless it is off or busy. */
  start(waitsForTick = true): void {
    const cpu = this.#cpu;
    if ((cpu.data[ADCSRA] & (ADEN | ADSC)) !== ADEN) return;
    cpu.data[ADCSRA] |= ADSC;
    this.mux = cpu.data[ADMUX];
    this.firstChannel = this.#chip.adc.hasMux5 ? cpu.data[ADCSRB] & MUX5 : 0;

    const tickCycles = Math.max(2, 1 << (cpu.data[ADCSRA] & 7));
    const waitCycles = (waitsForTick ? tickCycles : 0) - cpu.cycles % tickCycles;
    cpu.addClockEvent(this.#hold, waitCycles + (this.isFirst ? 13.5 : 1.5) * tickCycles);
    cpu.addClockEvent(this.#complete, waitCycles + (this.isFirst ? 25 : 13) * tickCycles);
    this.isFirst = false;
  }

  #switchOff(): void {
    this.#cpu.clearClockEvent(this.#hold);
    this.#cpu.clearClockEvent(this.#complete);
    this.#cpu.data[ADCSRA] &= ~ADSC;
    this.isFirst = true;
  }

  #chooseTrigger(): void {
    const { data } = this.#cpu;
    const trigger = data[ADCSRA] & ADATE ? triggerOf(this.#chip, data[ADCSRB] & 7) : undefined;
    if (trigger === this.triggerVector) return;
    this.triggerVector = trigger;
    this.#wiring.triggerChanged();
  }

  readonly #hold = (): void => {
    const { references, internal, hasMux5 } = this.#chip.adc;
    const channel = this.mux & (hasMux5 ? 0x1f : 0x0f);
    const counts = channel < 8
      ? this.#wiring.read(this.firstChannel + channel)
      : (internal[channel] ?? 0) / SUPPLY_VOLTS * 1024;
    const gain = SUPPLY_VOLTS / references[this.mux >> 6];
    this.held = Math.min(1023, Math.floor(counts * gain));
  };

  readonly #complete = (): void => {
    const cpu = this.#cpu;
    if (!this.isLocked) this.result = this.held;
    cpu.data[ADCSRA] &= ~ADSC;
    cpu.setInterruptFlag(this.#done);
    if (cpu.data[ADCSRA] & ADATE && (cpu.data[ADCSRB] & 7) === FREE_RUNNING) this.start(false);
  };
}
