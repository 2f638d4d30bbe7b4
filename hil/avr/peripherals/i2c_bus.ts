import { AVRTWI, twiConfig } from "avr8js";
import type { Core } from "../core/core.ts";

const TWINT = 0x80;

/**
 * An I²C bus on which every address answers and every read gives FF. Transfers take their true
 * time, so firmware that drives a display is as slow here as it is with the display fitted.
 */
export function attachI2cBus(cpu: Core, clockHz: number, onUsed: () => void): void {
  const twi = new AVRTWI(cpu, twiConfig, clockHz);
  const after = (bits: number, done: () => void): void => {
    onUsed();
    cpu.addClockEvent(done, Math.round(bits * clockHz / twi.sclFrequency));
  };
  twi.eventHandler = {
    start: () => after(1, () => twi.completeStart()),
    stop: () =>
      after(1, () => {
        twi.completeStop();
        // avr8js raises TWINT after a stop; the chip does not.
        cpu.clearInterrupt(done);
      }),
    connectToSlave: () => after(9, () => twi.completeConnect(true)),
    writeByte: () => after(9, () => twi.completeWrite(true)),
    readByte: () => after(9, () => twi.completeRead(0xff)),
  };
  const done = {
    address: twiConfig.twiInterrupt,
    flagRegister: twiConfig.TWCR,
    flagMask: TWINT,
    enableRegister: twiConfig.TWCR,
    enableMask: 1,
  };
  cpu.clearInterrupt(done);
}
