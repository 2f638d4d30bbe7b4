import { adcConfig, INT0, timer0Config, timer1Config } from "avr8js";
import type { Core, Interrupt } from "../core/core.ts";

const { ADMUX, ADCSRA, ADCSRB, ADCL, ADCH } = adcConfig;
const [ADEN, ADSC, ADATE, ADIF, ADIE] = [0x80, 0x40, 0x20, 0x10, 0x08];
const ADLAR = 0x20;
const INTERNAL_REFERENCE = 0xc0;
const FREE_RUNNING = 0;

/** The interrupt whose flag starts a conversion, by the ADTS bits. */
const TRIGGERS: Record<number, number> = {
  2: INT0.interrupt,
  3: timer0Config.compAInterrupt,
  4: timer0Config.ovfInterrupt,
  5: timer1Config.compBInterrupt,
  6: timer1Config.ovfInterrupt,
};

const SUPPLY_VOLTS = 5;
const BANDGAP_VOLTS = 1.1;
/** The channels that are not pins: the temperature sensor at 25 °C, and the bandgap. */
const INTERNAL_VOLTS: Record<number, number> = { 8: 0.314, 14: BANDGAP_VOLTS };

const DONE: Interrupt = {
  address: adcConfig.adcInterrupt,
  flagRegister: ADCSRA,
  flagMask: ADIF,
  enableRegister: ADCSRA,
  enableMask: ADIE,
};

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
  readonly #wiring: AdcWiring;
  /** ADMUX as it was when the conversion started. */
  #mux = 0;
  #held = 0;
  #result = 0;
  #isFirst = true;
  /** Reading ADCL holds the result until ADCH is read. */
  #isLocked = false;
  #trigger: number | undefined;

  constructor(cpu: Core, wiring: AdcWiring) {
    this.#cpu = cpu;
    this.#wiring = wiring;
    cpu.writeHooks[ADCSRA] = (value, old) => {
      cpu.data[ADCSRA] = value & ~(ADSC | ADIF) | old & (ADSC | ADIF);
      cpu.clearInterruptByFlag(DONE, value);
      cpu.updateInterruptEnable(DONE, value);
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
    const adjusted = (): number => this.#result << (cpu.data[ADMUX] & ADLAR ? 6 : 0);
    cpu.readHooks[ADCL] = () => {
      this.#isLocked = true;
      return adjusted() & 0xff;
    };
    cpu.readHooks[ADCH] = () => {
      this.#isLocked = false;
      return adjusted() >> 8;
    };
  }

  isTriggeredBy({ address }: Interrupt): boolean {
    return address === this.#trigger;
  }

  /** Starts a conversion at the next tick of its clock, unless it is off or busy. */
  start(waitsForTick = true): void {
    const cpu = this.#cpu;
    if ((cpu.data[ADCSRA] & (ADEN | ADSC)) !== ADEN) return;
    cpu.data[ADCSRA] |= ADSC;
    const tick = Math.max(2, 1 << (cpu.data[ADCSRA] & 7));
    const toTick = (waitsForTick ? tick : 0) - cpu.cycles % tick;
    this.#mux = cpu.data[ADMUX];
    cpu.addClockEvent(this.#hold, toTick + (this.#isFirst ? 13.5 : 1.5) * tick);
    cpu.addClockEvent(this.#complete, toTick + (this.#isFirst ? 25 : 13) * tick);
    this.#isFirst = false;
  }

  #switchOff(): void {
    this.#cpu.clearClockEvent(this.#hold);
    this.#cpu.clearClockEvent(this.#complete);
    this.#cpu.data[ADCSRA] &= ~ADSC;
    this.#isFirst = true;
  }

  #chooseTrigger(): void {
    const { data } = this.#cpu;
    const trigger = data[ADCSRA] & ADATE ? TRIGGERS[data[ADCSRB] & 7] : undefined;
    if (trigger === this.#trigger) return;
    this.#trigger = trigger;
    this.#wiring.triggerChanged();
  }

  readonly #hold = (): void => {
    const channel = this.#mux & 0x0f;
    const counts = channel < adcConfig.numChannels
      ? this.#wiring.read(channel)
      : (INTERNAL_VOLTS[channel] ?? 0) / SUPPLY_VOLTS * 1024;
    const isInternal = (this.#mux & INTERNAL_REFERENCE) === INTERNAL_REFERENCE;
    const gain = isInternal ? SUPPLY_VOLTS / BANDGAP_VOLTS : 1;
    this.#held = Math.min(1023, Math.floor(counts * gain));
  };

  readonly #complete = (): void => {
    const cpu = this.#cpu;
    if (!this.#isLocked) this.#result = this.#held;
    cpu.data[ADCSRA] &= ~ADSC;
    cpu.setInterruptFlag(DONE);
    if (cpu.data[ADCSRA] & ADATE && (cpu.data[ADCSRB] & 7) === FREE_RUNNING) this.start(false);
  };
}
