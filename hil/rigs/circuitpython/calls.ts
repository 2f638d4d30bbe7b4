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

/** The board, once a call has taken its time. */
function spent(host: ScriptHost, us: number): ScriptBoard {
  host.board.spend(us);
  return host.board;
}

function clockCalls(host: ScriptHost): Calls {
  return {
    turn(loop: number): boolean {
      host.board.turn(loop);
      return true;
    },
    spend: (us: number) => host.board.spend(us),
    wait: (us: number) => host.board.sleep(us),
    milliseconds: () => Math.floor(spent(host, COST.clock).nowUs / 1000) | 0,
    microseconds: () => Math.floor(spent(host, COST.clock).nowUs),
  };
}

function pinCalls(host: ScriptHost): Calls {
  return {
    pin: (name: string) => host.board.pins.numberOf(name),
    set_mode: (pin: number, mode: number) =>
      spent(host, COST.pin).pins.setMode(pin, mode, host.board.nowUs),
    read: (pin: number) => spent(host, COST.pin).pins.read(pin),
    write: (pin: number, level: number) =>
      spent(host, COST.pin).pins.write(pin, level !== 0, host.board.nowUs),
    is_closed: (pin: number) => spent(host, COST.pin).pins.isClosed(pin),
    analog: (pin: number) => spent(host, COST.analog).pins.analog(pin, host.board.nowUs),
    dim: (pin: number, duty: number) =>
      spent(host, COST.pin).pins.dim(pin, duty / 65_535, host.board.nowUs),
    show: (pin: number, address: number, length: number) =>
      host.board.pins.show(pin, host.bytesAt(address, length), host.board.nowUs),
    encoder: (a: number, b: number) => host.board.pins.addEncoder(a, b),
    edges: (encoder: number) => spent(host, COST.pin).pins.edgesOf(encoder),
    addresses: () => host.board.pins.addresses.join(" "),
    /** Thirty pins of an expander at one instant. */
    read_bulk(address: number, mask: number, first: number): number {
      const { pins } = host.board;
      let levels = 0;
      for (let bit = 0; mask >> bit && bit < 30; bit++) {
        if (!(mask >> bit & 1)) continue;
        const pin = pins.numberOf(`0x${address.toString(16)}/${first + bit}`);
        if (pins.read(pin)) levels |= 1 << bit;
      }
      return levels;
    },
  };
}

function keypadCalls(host: ScriptHost): Calls {
  return {
    scanner: (intervalUs: number, maxEvents: number, threshold: number) =>
      host.board.addScanner(Math.max(1000, intervalUs), maxEvents, threshold),
    /** A key on a pin, pressed at a level; or with a row, in a matrix. */
    scan_key(scanner: number, pin: number, level: number, row?: number): void {
      const { pins, scanners } = host.board;
      scanners[scanner].keys.push(
        row === undefined ? () => pins.read(pin) === (level !== 0) : () => pins.isClosed(pin, row),
      );
    },
    key_count: (scanner: number) => spent(host, COST.event).scanners[scanner].events.length,
    key_time: (scanner: number) => Math.floor(host.board.scanners[scanner].events[0][1] / 1000),
    key_event: (scanner: number) => host.board.scanners[scanner].events.shift()![0],
    key_overflowed: (scanner: number) => host.board.scanners[scanner].hasOverflowed,
    key_clear(number: number): void {
      const scanner = host.board.scanners[number];
      Object.assign(scanner, { hasOverflowed: false });
      scanner.events.splice(0);
    },
    key_reset: (scanner: number) => host.board.scanners[scanner].reset(),
  };
}

function portCalls(host: ScriptHost): Calls {
  return {
    open_uart(port: number, baud: number, capacity: number): void {
      Object.assign(host.board.ports[port], { byteUs: 1e7 / baud, capacity, isUsed: true });
    },
    waiting(number: number): number {
      const port = spent(host, COST.port).ports[number];
      Object.assign(port, { isUsed: true });
      return port.count;
    },
    receive: (port: number, address: number, length: number) =>
      host.board.ports[port].read(host.bytesAt(address, length)),
    send(number: number, address: number, length: number): void {
      const board = spent(host, COST.port);
      const port = board.ports[number];
      // In pieces, so that a long write cannot fill a report.
      for (let at = 0; at < length; at += 1024) {
        const leftUs = port.write(
          host.bytesAt(address + at, Math.min(1024, length - at)),
          board.nowUs,
        );
        board.spend(leftUs - UART_FIFO_BYTES * port.byteUs - board.nowUs);
      }
    },
  };
}

function fileCalls(host: ScriptHost): Calls {
  return {
    /** A file's size; −1 for a folder, and −2 for nothing. */
    size(path: string): number {
      const found = host.drive.at(path);
      if (found instanceof Uint8Array) return found.length;
      return found ? -1 : -2;
    },
    load: (path: string, address: number, length: number) =>
      host.bytesAt(address, length).set((host.drive.at(path) as Uint8Array).subarray(0, length)),
    names: (path: string) => (host.drive.at(path) as string[]).join("/"),
  };
}

export function callsOn(host: ScriptHost): Calls {
  return {
    ...clockCalls(host),
    ...pinCalls(host),
    ...keypadCalls(host),
    ...portCalls(host),
    ...fileCalls(host),
    end: (traceback: string, classes: string) => host.end(traceback, classes.split(" ")),
  };
}
