import {
  type AVRClock,
  AVREEPROM,
  AVRIOPort,
  AVRSPI,
  AVRWatchdog,
  clockConfig,
  type EEPROMMemoryBackend,
  spiConfig,
  watchdogConfig,
} from "avr8js";
import { RigError } from "../../src/trace/rig.ts";
import type { Board } from "./boards.ts";
import { type Core, SleepMode } from "./core/core.ts";
import { Adc } from "./peripherals/adc.ts";
import { attachI2cBus } from "./peripherals/i2c_bus.ts";
import { attachPinInterrupts } from "./peripherals/pin_interrupts.ts";
import { Timer } from "./peripherals/timer.ts";
import { Usart } from "./peripherals/usart.ts";

/** avr8js's `PinOverrideMode`, which it does not export. */
const OVERRIDE = { none: 0, set: 2, clear: 3 };
const CLKPCE = 0x80;

/** What is outside the chip. */
export interface Outside {
  /** The direction, level or pull-up of some pin of a port has changed. */
  portChanged(port: string): void;
  readAnalog(channel: number): number;
  byteSent(byte: number, cycle: number): void;
  /** The rig had to make something up. */
  assume(assumption: string): void;
}

/** The peripherals of a chip that has just been reset. */
export interface Peripherals {
  ports: Record<string, AVRIOPort>;
  usart: Usart;
  adc: Adc;
  /** Stops the clocks that a sleep mode stops, or with `undefined` starts them again. */
  sleep(mode: number | undefined): void;
}

/** Resets a core and fits it with fresh peripherals. */
export function fitPeripherals(
  cpu: Core,
  { chip, clockHz }: Board,
  eeprom: EEPROMMemoryBackend,
  outside: Outside,
): Peripherals {
  cpu.restart();
  cpu.gpioPorts.clear();
  const pinChanged = attachPinInterrupts(cpu, Object.values(chip.ports));
  const ports = Object.fromEntries(
    Object.entries(chip.ports).map(([name, { PIN, DDR, PORT }], index) => {
      const port = new AVRIOPort(cpu, { PIN, DDR, PORT, externalInterrupts: [] });
      for (let bit = 0; bit < 8; bit++) {
        port.externalClockListeners[bit] = (high) => pinChanged[index](bit, high);
      }
      port.addListener(() => outside.portChanged(name));
      return [name, port];
    }),
  );

  const adc: Adc = new Adc(cpu, {
    read: outside.readAnalog,
    triggerChanged: () => timers.forEach((timer) => timer.refresh()),
  });
  const timers = chip.timers.map((config) =>
    new Timer(cpu, config, {
      drivePin(port, pin, level) {
        const mode = level === undefined ? OVERRIDE.none : level ? OVERRIDE.set : OVERRIDE.clear;
        cpu.gpioByPort[port].timerOverridePin(pin, mode);
      },
      triggersAdc: (interrupt) => adc.isTriggeredBy(interrupt),
    })
  );

  new AVREEPROM(cpu, eeprom);
  new AVRWatchdog(cpu, watchdogConfig, { frequency: clockHz } as AVRClock);
  const spi = new AVRSPI(cpu, spiConfig, clockHz);
  spi.onByte = () => {
    outside.assume("The firmware uses SPI. Nothing is fitted there: every transfer reads FF.");
    cpu.addClockEvent(() => spi.completeTransfer(0xff), spi.transferCycles);
  };
  attachI2cBus(cpu, clockHz, () => {
    outside.assume("The firmware uses I²C. Every address was made to answer, and reads give FF.");
  });
  cpu.writeHooks[clockConfig.CLKPR] = (value) => {
    if (value === CLKPCE || value === 0) return true;
    throw new RigError("The firmware divides the system clock (CLKPR), which is not emulated.");
  };

  let areClocksStopped = false;
  const sleep = (mode: number | undefined): void => {
    const stops = mode !== undefined && mode !== SleepMode.idle;
    if (!stops && !areClocksStopped) return;
    areClocksStopped = stops;
    // The last timer, timer 2, also runs in power-save and extended standby: SM bits x11.
    const keepsLast = stops && (mode & 3) === SleepMode.powerSave;
    for (const timer of timers) timer.setClocked(!stops || (keepsLast && timer === timers.at(-1)));
    if (mode === SleepMode.adcNoiseReduction) adc.start();
  };
  return { ports, usart: new Usart(cpu, outside.byteSent), adc, sleep };
}
