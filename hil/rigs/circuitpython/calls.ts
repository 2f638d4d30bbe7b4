// All that a script can reach: the functions behind the stand-in modules.

import type { ScriptBoard } from "./board.ts";
import type { ScriptDrive } from "./drive.ts";
import type { Calls } from "./interpreter.ts";

/**
 * What a call takes, with the Python around it, in µs. These are estimates for a board like the Pico.
 * The modules add what the real drivers wait for, and the time of the bytes on a bus.
 */
const COST = { clock: 15, pin: 25, analog: 40, port: 40, event: 30 };
/** A UART holds this many bytes that are still to go, and then makes the script wait. */
const UART_FIFO_BYTES = 32;

/** What the calls work on. The board is another one after each power-on. */
export interface ScriptHost {
  board: ScriptBoard;
  drive: ScriptDrive;
  bytesAt(address: number, length: number): Uint8Array;
  /** The script has ended, with a traceback or with none. */
  end(traceback: string, standInClasses: string[]): void;
}

export function callsOn(machine: ScriptHost): Calls {
  const spent = (us: number): ScriptBoard => (machine.board.spend(us), machine.board);
  return {
    turn: (loop: number) => (machine.board.turn(loop), true),
    spend: (us: number) => void spent(us),
    wait: (us: number) => machine.board.sleep(us),
    milliseconds: () => Math.floor(spent(COST.clock).nowUs / 1000) | 0,
    microseconds: () => Math.floor(spent(COST.clock).nowUs),

    pin: (name: string) => machine.board.pins.numberOf(name),
    set_mode: (pin: number, mode: number) =>
      spent(COST.pin).pins.setMode(pin, mode, machine.board.nowUs),
    read: (pin: number) => spent(COST.pin).pins.read(pin),
    write: (pin: number, level: number) =>
      spent(COST.pin).pins.write(pin, level !== 0, machine.board.nowUs),
    is_closed: (pin: number) => spent(COST.pin).pins.isClosed(pin),
    analog: (pin: number) => spent(COST.analog).pins.analog(pin, machine.board.nowUs),
    dim: (pin: number, duty: number) =>
      spent(COST.pin).pins.dim(pin, duty / 65_535, machine.board.nowUs),
    show: (pin: number, address: number, length: number) =>
      machine.board.pins.show(pin, machine.bytesAt(address, length), machine.board.nowUs),
    encoder: (a: number, b: number) => machine.board.pins.addEncoder(a, b),
    edges: (encoder: number) => spent(COST.pin).pins.edgesOf(encoder),
    addresses: () => machine.board.pins.addresses.join(" "),
    /** Thirty pins of an expander at one instant. */
    read_bulk(address: number, mask: number, first: number): number {
      const { pins } = machine.board;
      let levels = 0;
      for (let bit = 0; mask >> bit && bit < 30; bit++) {
        if (
          mask >> bit & 1 && pins.read(pins.numberOf(`0x${address.toString(16)}/${first + bit}`))
        ) levels |= 1 << bit;
      }
      return levels;
    },

    scanner: (intervalUs: number, maxEvents: number, threshold: number) =>
      machine.board.addScanner(Math.max(1000, intervalUs), maxEvents, threshold),
    /** A key on a pin, pressed at a level; or with a row, in a matrix. */
    scan_key(scanner: number, pin: number, level: number, row?: number): void {
      const { pins, scanners } = machine.board;
      scanners[scanner].keys.push(
        row === undefined ? () => pins.read(pin) === (level !== 0) : () => pins.isClosed(pin, row),
      );
    },
    key_count: (scanner: number) => spent(COST.event).scanners[scanner].events.length,
    key_time: (scanner: number) => Math.floor(machine.board.scanners[scanner].events[0][1] / 1000),
    key_event: (scanner: number) => machine.board.scanners[scanner].events.shift()![0],
    key_overflowed: (scanner: number) => machine.board.scanners[scanner].hasOverflowed,
    key_clear: (scanner: number) =>
      void Object.assign(machine.board.scanners[scanner], { hasOverflowed: false }).events.splice(
        0,
      ),
    key_reset: (scanner: number) => machine.board.scanners[scanner].reset(),

    open_uart: (port: number, baud: number, capacity: number) =>
      void Object.assign(machine.board.ports[port], { byteUs: 1e7 / baud, capacity, isUsed: true }),
    waiting: (port: number) => Object.assign(spent(COST.port).ports[port], { isUsed: true }).count,
    receive: (port: number, address: number, length: number) =>
      machine.board.ports[port].read(machine.bytesAt(address, length)),
    send(number: number, address: number, length: number): void {
      const board = spent(COST.port);
      const port = board.ports[number];
      // In pieces, so that a long write cannot fill a report.
      for (let at = 0; at < length; at += 1024) {
        const leftUs = port.write(
          machine.bytesAt(address + at, Math.min(1024, length - at)),
          board.nowUs,
        );
        board.spend(leftUs - UART_FIFO_BYTES * port.byteUs - board.nowUs);
      }
    },

    /** A file's size; −1 for a folder, and −2 for nothing. */
    size(path: string): number {
      const found = machine.drive.at(path);
      return found instanceof Uint8Array ? found.length : found ? -1 : -2;
    },
    load: (path: string, address: number, length: number) =>
      machine.bytesAt(address, length).set(
        (machine.drive.at(path) as Uint8Array).subarray(0, length),
      ),
    names: (path: string) => (machine.drive.at(path) as string[]).join("/"),
    end: (traceback: string, classes: string) => machine.end(traceback, classes.split(" ")),
  };
}
