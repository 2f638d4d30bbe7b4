import type { Clue } from "../../../src/trace/trace.ts";
import type { Machine } from "../../chips/machine.ts";

/** How often it looks. */
const LOOK_EVERY_US = 20_000;
/** A program must have polled in this many looks before its silence means anything. */
const POLLING_LOOKS = 5;
const STALLED_US = 250_000;

/**
 * Notices a program that used to poll its inputs and has stopped. From outside, a hang with
 * interrupts on looks like a device that ignores you; this gives the failure its cause and place.
 */
export class StallWatch {
  nextLookUs = LOOK_EVERY_US;
  private pollingLooks = 0;
  private lastPollUs = 0;
  /** Where the program was at each look since then. */
  private addresses: number[] = [];

  look(machine: Machine): void {
    if (machine.takeInputsRead()) {
      this.pollingLooks++;
      this.lastPollUs = this.nextLookUs;
      this.addresses = [];
    }
    this.addresses.push(machine.programAddress);
    this.nextLookUs += LOOK_EVERY_US;
  }

  clues({ nowUs, isAsleep }: Machine): Clue[] {
    if (nowUs - this.lastPollUs < STALLED_US || isAsleep) return [];

    // The median, since now and then it is caught in an interrupt handler.
    const address = this.addresses.toSorted((a, b) => a - b)[this.addresses.length >> 1];
    const place = `0x${address.toString(16).padStart(4, "0")}`;

    if (this.pollingLooks === 0) {
      return [{ text: `The firmware never reads a pin or the ADC: it may hang near ${place}.` }];
    }
    if (this.pollingLooks < POLLING_LOOKS) return [];

    const sinceMs = Math.round(this.lastPollUs / 1000);
    return [{
      text: `The firmware stopped reading its inputs ${sinceMs} ms after power-on: ` +
        `it seems to hang near ${place}.`,
    }];
  }
}
