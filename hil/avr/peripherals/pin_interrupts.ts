import type { AVRPortConfig } from "avr8js";
import type { Core, Interrupt } from "../core/core.ts";

const SENSE = { low: 0, change: 1, falling: 2, rising: 3 };

/**
 * INTn and the pin-change interrupts. Unlike avr8js's, a flag is set whether or not its interrupt
 * is enabled, so a bounce that comes while it is masked still fires afterwards, as on the chip.
 *
 * @returns for each port, the function to call when one of its pins changes.
 */
export function attachPinInterrupts(
  cpu: Core,
  ports: AVRPortConfig[],
): ((bit: number, high: boolean) => void)[] {
  const all: Interrupt[] = [];
  const levelWatchers: (() => void)[] = [];

  const afterWrite = (address: number, act: (value: number, mask: number) => void): void => {
    cpu.writeHooks[address] = (value, _old, _address, mask) => {
      act(value, mask);
      for (const each of all) cpu.updateInterruptEnable(each, cpu.data[each.enableRegister]);
      for (const watch of levelWatchers) watch();
      return true;
    };
  };
  const add = (address: number, flagRegister: number, enableRegister: number, bit: number) => {
    const mask = 1 << bit;
    const interrupt = { address, flagRegister, enableRegister, flagMask: mask, enableMask: mask };
    all.push(interrupt);
    afterWrite(enableRegister, (value) => cpu.data[enableRegister] = value);
    afterWrite(flagRegister, (value, mask) => {
      for (const each of all) {
        if (each.flagRegister === flagRegister) cpu.clearInterruptByFlag(each, value & mask);
      }
    });
    return interrupt;
  };

  return ports.map(({ PIN, pinChange, externalInterrupts }) => {
    const externals = externalInterrupts.map((config, bit) => {
      if (!config) return undefined;
      const interrupt = add(config.interrupt, config.EIFR, config.EIMSK, config.index);
      const sense = (): number => cpu.data[config.EICR] >> config.iscOffset & 3;
      const watchLevel = (): void => {
        if (sense() !== SENSE.low) return;
        cpu.clearInterrupt(interrupt);
        if (cpu.data[config.EIMSK] & interrupt.enableMask && !(cpu.data[PIN] & 1 << bit)) {
          cpu.queueInterrupt({ ...interrupt, constant: true });
        }
      };
      levelWatchers.push(watchLevel);
      afterWrite(config.EICR, (value) => {
        cpu.data[config.EICR] = value;
        for (const each of all) cpu.clearInterrupt(each, false);
      });
      return (high: boolean): void => {
        const isSensed = [SENSE.change, high ? SENSE.rising : SENSE.falling].includes(sense());
        if (isSensed) cpu.setInterruptFlag(interrupt);
        watchLevel();
      };
    });
    const change = pinChange &&
      add(pinChange.pinChangeInterrupt, pinChange.PCIFR, pinChange.PCICR, pinChange.PCIE);
    return (bit, high) => {
      externals[bit]?.(high);
      if (change && cpu.data[pinChange.PCMSK] & 1 << bit) cpu.setInterruptFlag(change);
    };
  });
}
