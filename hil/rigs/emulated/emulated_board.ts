import { FULL_COUNTS } from "../../../src/maths/counts.ts";
import type { WireFormat } from "../../../src/profile/profile.ts";
import { RigError } from "../../../src/trace/rig.ts";
import type { Clue, Observation } from "../../../src/trace/trace.ts";
import { DIN_BYTE_US } from "../../../src/wire/midi.ts";
import type { Firmware, Machine, Uart } from "../../chips/machine.ts";
import { Drive } from "../../circuit/net.ts";
import { translatorFor } from "../../links/translator.ts";
import type { PowerOn, SimulatedDevice } from "../simulation/device.ts";
import { TranslatedDevice } from "../simulation/translated_device.ts";
import { type Hardware, Panel } from "./panel.ts";
import { StallWatch } from "./stall_watch.ts";

/** What stays the same from one power-on to the next. */
export interface BoardSetup {
  firmware: Firmware;
  hardware: Hardware;
  /** The serial port that carries MIDI. */
  uart: number;
  /** Collects what the machine has had to take for granted. */
  assumptions: Set<string>;
}

/** A machine that has been switched on, with its controls soldered on and MIDI on one of its serial ports. */
export class EmulatedBoard implements SimulatedDevice {
  readonly machine: Machine;
  readonly contacts: Panel["contacts"];
  readonly wipers: Panel["wipers"];
  readonly faders: Panel["faders"];

  readonly #uart: number;
  readonly #panel: Panel;
  readonly #stalls: StallWatch;

  constructor(setup: BoardSetup, observe: (seen: Observation) => void) {
    const { firmware, hardware, uart, assumptions } = setup;
    const machine = firmware.newMachine({
      observe,
      byteSent: (from, byte, atUs) => from === uart && observe({ kind: "midi-out", atUs, byte }),
      assume: (text) => assumptions.add(text),
    });
    this.machine = machine;
    this.#uart = uart;
    this.#stalls = machine.keep(new StallWatch());

    // A MIDI input rests high.
    const [receivePin] = machine.board.uarts[uart];
    machine.net(receivePin).source = () => FULL_COUNTS;

    this.#panel = new Panel(machine, hardware);
    this.contacts = this.#panel.contacts;
    this.wipers = this.#panel.wipers;
    this.faders = this.#panel.faders;

    machine.start();
  }

  get byteUs(): number {
    return isOn(this.#midi) ? this.#midi.byteUs : DIN_BYTE_US;
  }

  /** The serial ports that the firmware has switched on. */
  get activeUarts(): number[] {
    return this.machine.uarts.flatMap((uart, number) => isOn(uart) ? [number] : []);
  }

  runUntil(atUs: number): void {
    const stalls = this.#stalls;
    while (stalls.nextLookUs <= atUs) {
      this.machine.runUntil(stalls.nextLookUs);
      stalls.look(this.machine);
    }
    this.machine.runUntil(atUs);
  }

  /** What the chip does with a pin, for whatever else is wired to it. */
  driveOf(pin: string): number {
    const [, sendPin] = this.machine.board.uarts[this.#uart];
    if (pin !== sendPin || !this.#midi.canSend) return this.machine.net(pin).drive;
    return this.#midi.isLineHigh ? Drive.high : Drive.low;
  }

  wiperMoved(): void {
    this.#panel.wipersMoved();
  }

  byteBegins(): void {
    this.#midi.byteBegins();
  }

  byteArrives(byte: number): void {
    this.#midi.byteArrives(byte);
  }

  reportSettled(): void {
    for (const meter of this.#panel.meters) meter.look(this.machine.nowUs);
  }

  finish(): Clue[] {
    for (const meter of this.#panel.meters) meter.end(this.machine.nowUs);

    if (isOn(this.#midi) && !this.#midi.hasMidiFrames) {
      throw new RigError("The UART is not set to 8 data bits and no parity, which MIDI needs.");
    }

    const hasInputs = this.contacts.size + this.wipers.size > 0;
    const stalls = hasInputs ? this.#stalls.clues(this.machine) : [];
    return [...stalls, ...serialClues(this.machine.uarts, this.#midi), ...this.#panel.clues()];
  }

  get #midi(): Uart {
    return this.machine.uarts[this.#uart];
  }
}

function isOn({ canSend, canReceive }: Uart): boolean {
  return canSend || canReceive;
}

function serialClues(all: readonly Uart[], midi: Uart): Clue[] {
  const clues: Clue[] = [];

  const other = all.findIndex((uart) => uart !== midi && uart.canSend);
  if (other >= 0) {
    const text =
      `The firmware also uses serial port ${other}. If MIDI is on that, give the rig "uart": ${other}.`;
    clues.push({ text });
  }
  if (!midi.canSend) {
    const text =
      "The UART's transmitter is never enabled. MIDI on USB or SoftwareSerial is not seen.";
    clues.push({ link: "out", text });
  }
  if (!midi.canReceive) clues.push({ link: "in", text: "The UART's receiver is never enabled." });

  if (midi.overruns) {
    const text = `The UART overran: ${midi.overruns} bytes came before the last ones were read.`;
    clues.push({ link: "in", text });
  }
  if (midi.overwrites) {
    const text =
      `${midi.overwrites} bytes were written to ${midi.bufferName} while it was full, and were lost.`;
    clues.push({ link: "out", text });
  }
  return clues;
}

/** Switches a board on, with a translator on its serial line if that carries MIDI in another form. */
export function powerOnFor(setup: BoardSetup, wire: WireFormat): PowerOn {
  const bare: PowerOn = (observe) => new EmulatedBoard(setup, observe);
  if (wire === "midi") return bare;
  return (observe) => new TranslatedDevice(bare, translatorFor(wire), observe);
}
