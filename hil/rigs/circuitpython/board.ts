// A board in simulated time, in the worker. The script drives the clock: each call that it makes takes
// some time, and when the time that was ordered is up, the call waits for the next order.

import type { Clue, Observation } from "../../../src/trace/trace.ts";
import { KeyScanner } from "./keypad.ts";
import { Pins } from "./pins.ts";
import { Port, type PortName, PORTS } from "./ports.ts";
import { type Event, type Mailbox, MOST_ITEMS, type Order, type Report } from "./protocol.ts";
import type { Wire } from "./wiring.ts";

/** Ends the script, from within one of its calls: the board has been switched on afresh. */
export class PowerCut {
  constructor(readonly order: Order) {}
}

/** Ends the script for good. */
export class Stuck {
  constructor(readonly loop: number) {}
}

/** The time of one turn of a `while`. */
const TURN_US = 10;
/** A loop that turns for this long with no other call is endless. */
const ENDLESS_US = 5_000_000;
const KEPT_PRINT = 300;
/** A main loop that is slower than this is worth naming where these checks fail. */
const SLOW_US = 5000;
const TIMED_CHECKS = [
  "input.latency",
  "feedback.latency",
  "button.repeat",
  "pot.settle",
  "looper.gestures",
];

export class ScriptBoard {
  nowUs = 0;
  readonly pins: Pins;
  readonly ports: Port[];
  readonly scanners: KeyScanner[] = [];
  readonly #mailbox: Mailbox<Report, Order>;
  readonly #midi: PortName;
  #order: Order;
  #played = 0;
  /** Until then nothing happens to the board. */
  #quietUntilUs = 0;
  #touchedUs = 0;
  #sleptUs = 0;
  /** In the order of their first turns: each one's last turn, and its quickest pass with the sleep in it. */
  readonly #loops = new Map<number, Record<"atUs" | "sleptUs" | "passUs" | "waitUs", number>>();
  readonly #loopNames: readonly string[];
  readonly #observations: Observation[] = [];
  readonly #data: number[] = [];
  #printed = "";
  #limit: string | undefined;
  #ending: Clue[] = [];

  constructor(
    wires: Wire[],
    loopNames: readonly string[],
    mailbox: Mailbox<Report, Order>,
    order: Order,
  ) {
    this.#loopNames = loopNames;
    this.#mailbox = mailbox;
    this.#order = order;
    this.#midi = order.start!;
    this.pins = new Pins(wires, (seen) => this.#observations.push(seen));
    this.ports = PORTS.map((name) =>
      new Port(name, (byte, atUs) => {
        if (name === this.#midi) this.#observations.push({ kind: "midi-out", atUs, byte });
        else if (name === "data") this.#data.push(byte);
      })
    );
  }

  /** The script does something that takes time, and touches hardware or the clock. */
  spend(us: number): void {
    this.idle(us);
    this.#touchedUs = this.nowUs;
  }

  /** `time.sleep`, which a driver's wait is too. */
  sleep(us: number): void {
    this.spend(us);
    this.#sleptUs += us;
  }

  turn(loop: number): void {
    const own = this.#loops.get(loop);
    if (!own) {
      this.#loops.set(loop, {
        atUs: this.nowUs,
        sleptUs: this.#sleptUs,
        passUs: Infinity,
        waitUs: 0,
      });
    } else {
      if (this.nowUs - own.atUs < own.passUs) {
        own.passUs = this.nowUs - own.atUs;
        own.waitUs = this.#sleptUs - own.sleptUs;
      }
      own.atUs = this.nowUs;
      own.sleptUs = this.#sleptUs;
    }

    this.idle(TURN_US);
    if (this.nowUs - this.#touchedUs > ENDLESS_US) throw new Stuck(loop);
  }

  addScanner(intervalUs: number, maxEvents: number, threshold: number): number {
    this.#quietUntilUs = 0;
    return this.scanners.push(new KeyScanner(intervalUs, maxEvents, threshold, this.nowUs)) - 1;
  }

  print(bytes: Uint8Array): void {
    const text = String.fromCharCode(...bytes.subarray(-KEPT_PRINT));
    this.#printed = (this.#printed + text).slice(-KEPT_PRINT);
  }

  /** The script is over. The board goes on taking orders until it is switched on afresh. */
  halt(cause: string, isLimit: boolean): never {
    const atUs = Math.min(this.nowUs, this.#order.untilUs);
    if (isLimit) this.#limit = cause;
    else this.#observations.push({ kind: "halt", atUs, cause, isScript: true });

    const lastLine = this.#printed.trim().split("\n").at(-1);
    if (lastLine) this.#ending = [{ text: `The last that it printed: "${lastLine}".` }];

    this.scanners.length = 0;
    for (;;) this.idle(1e9);
  }

  /** Time passes, with whatever happens to the board in it. */
  idle(us: number): void {
    const targetUs = this.nowUs + (us > 0 ? us : 0);
    this.#mailbox.pulse();
    while (targetUs >= this.#quietUntilUs || this.#observations.length > MOST_ITEMS) {
      const { events, untilUs } = this.#order;
      const scanner = this.scanners.reduce<KeyScanner | undefined>(
        (a, b) => a && a.nextUs <= b.nextUs ? a : b,
        undefined,
      );
      const eventUs = events[this.#played]?.[0] ?? Infinity;
      const scanUs = scanner?.nextUs ?? Infinity;
      const nextUs = Math.min(eventUs, scanUs, untilUs);
      this.#quietUntilUs = nextUs;

      if (this.#observations.length > MOST_ITEMS) this.#exchange(true);
      else if (nextUs > targetUs) break;
      else if (nextUs === eventUs) this.#play(events[this.#played++]);
      else if (nextUs === scanUs) scanner!.scan();
      else this.#exchange(false);
    }
    this.nowUs = targetUs;
  }

  /** The main loop is the first that is still turning. */
  #slowLoop(): Clue[] {
    const [loop, main] =
      [...this.#loops].find(([, { atUs, passUs }]) =>
        passUs < Infinity && this.nowUs - atUs < 10 * passUs + 100_000
      ) ?? [];
    if (!main || main.passUs < SLOW_US) return [];

    const name = this.#loopNames[loop!];
    const passMs = Math.floor(main.passUs / 1000);
    const waitMs = Math.floor(main.waitUs / 1000);
    const text =
      `The loop at ${name} takes at least ${passMs} ms a pass, ${waitMs} of them asleep or waiting for a chip.`;
    return [{ text, checks: TIMED_CHECKS }];
  }

  #overflow(): Clue[] {
    const { lost, capacity } = this.#port(this.#midi);
    if (!lost) return [];

    const text = `The UART's buffer of ${capacity} bytes overflowed, and ${lost} were lost.`;
    return [{ link: "in", text }];
  }

  #port(name: PortName): Port {
    return this.ports[PORTS.indexOf(name)];
  }

  #play(event: Event): void {
    if (event[1] === "contact") this.pins.setContact(event[2], event[3]);
    else if (event[1] === "byte") this.#port(event[2]).arrive(event[3]);
    else {
      const wiper = this.pins.wipers.get(event[2])!;
      wiper.counts = event[3];
      wiper.noise = event[4] ?? undefined;
    }
  }

  #exchange(isPartial: boolean): void {
    const { untilUs, isLast } = this.#order;
    if (!isPartial) this.pins.look(untilUs, isLast);

    this.#mailbox.send({
      isPartial,
      observations: this.#observations.splice(0),
      data: this.#data.splice(0, MOST_ITEMS),
      clues: isLast
        ? [...this.pins.clues(), ...this.#overflow(), ...this.#slowLoop(), ...this.#ending]
        : [],
      assumptions: [...this.pins.assumptions],
      used: PORTS.filter((_, index) => this.ports[index].isUsed),
      uartByteUs: this.#port("uart").byteUs,
      limit: this.#limit,
    });

    const order = this.#mailbox.receive()!;
    if (order.start) throw new PowerCut(order);
    if (!isPartial) {
      this.#order = order;
      this.#played = 0;
    }
    this.#quietUntilUs = 0;
  }
}
