import { Worker } from "node:worker_threads";
import type { Terminal } from "../../../src/profile/kinds/terminal.ts";
import { RigError, RigLost } from "../../../src/trace/rig.ts";
import type { Clue, Observation } from "../../../src/trace/trace.ts";
import { DIN_BYTE_US } from "../../../src/wire/midi.ts";
import { Wiper } from "../../parts/wiper.ts";
import type { SimulatedDevice } from "../simulation/device.ts";
import type { PortName } from "./ports.ts";
import {
  type Event,
  Mailbox,
  MOST_ITEMS,
  type Order,
  type Report,
  type Setup,
  SHARED_BYTES,
} from "./protocol.ts";

/** A script that makes no call at all for this long, in real time, is in a loop that `while` does not show. */
const SILENT_MS = 4000;
/** The script is caught up with at least this often, so that Ctrl-C does not wait for a whole plan. */
const BATCH_US = 2_000_000;

/** The interpreter's thread, which runs one board after another. */
export class Runner {
  readonly #setup: Omit<Setup, "shared">;
  #worker: Worker | undefined;
  #mailbox!: Mailbox<Order, Report>;

  constructor(setup: Omit<Setup, "shared">) {
    this.#setup = setup;
  }

  /** Starts the thread, unless it runs. @throws {RigError} */
  async start(): Promise<void> {
    if (this.#worker) return;
    const shared = new SharedArrayBuffer(SHARED_BYTES);
    this.#mailbox = new Mailbox(shared, "rig");
    const worker = new Worker(new URL(import.meta.resolve("./worker.ts")), {
      workerData: { ...this.#setup, shared },
    });
    this.#worker = worker;

    await new Promise((resolve, reject) => {
      worker.once("message", resolve).on(
        "error",
        (error) =>
          reject(new RigLost(`the interpreter did not start: ${(error as Error).message}`)),
      );
    });
    // A rig that is left open must not keep the program running.
    worker.unref();
  }

  /** Gives nothing if the script had to be stopped by force. */
  exchange(order: Order): Report | undefined {
    if (!this.#worker) return undefined;
    this.#mailbox.send(order);
    const report = this.#mailbox.receive(SILENT_MS);
    if (!report) this.stop();
    return report;
  }

  stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }
}

/** What the boards of one rig share. */
export interface SharedState {
  runner: Runner;
  name: string;
  terminals: readonly Terminal[];
  midi: PortName;
  /** As the script has set its UART. */
  uartByteUs: number;
  used: Set<PortName>;
  assumptions: Set<string>;
  /** It had to be stopped by force before anything was done to it, and would again. */
  isAlwaysStuck?: boolean;
}

/** A script on its board. What is done to it is saved up, and played when its answers are wanted. */
export class ScriptDevice implements SimulatedDevice {
  readonly contacts = new Map<string, (closed: boolean) => void>();
  readonly wipers = new Map<string, Wiper>();
  /** What it has written to `usb_cdc.data`. */
  readonly data: number[] = [];
  readonly #shared: SharedState;
  readonly #observe: (seen: Observation) => void;
  readonly #told = new Map<string, Wiper>();
  #events: Event[] = [];
  #nowUs = 0;
  /** How far the script has run; missing before it has started. */
  #ranUs: number | undefined;
  #wasWorked = false;
  #isStuck = false;

  constructor(shared: SharedState, observe: (seen: Observation) => void) {
    this.#shared = shared;
    this.#observe = observe;
    for (const { id, kind } of shared.terminals) {
      if (kind === "contact") {
        this.contacts.set(id, (closed) => this.#add([this.#nowUs, "contact", id, closed]));
      }
      if (kind === "wiper") {
        this.wipers.set(id, new Wiper());
        this.#told.set(id, new Wiper());
      }
    }
  }

  /** A host can send faster over USB than over DIN, but seldom does. */
  get byteUs(): number {
    return this.#shared.midi === "uart" && this.#shared.uartByteUs || DIN_BYTE_US;
  }

  runUntil(atUs: number): void {
    this.#nowUs = Math.max(this.#nowUs, atUs);
    if (this.#nowUs - (this.#ranUs ?? 0) >= BATCH_US) this.#catchUp(false);
  }

  wiperMoved(): void {
    for (const [id, { counts, noise }] of this.wipers) {
      const told = this.#told.get(id)!;
      if (told.counts === counts && told.noise === noise) continue;
      Object.assign(told, { counts, noise });
      this.#add([this.#nowUs, "wiper", id, counts, noise]);
    }
  }

  byteArrives(byte: number, port = this.#shared.midi): void {
    this.#add([this.#nowUs, "byte", port, byte]);
  }

  reportSettled(): void {
    this.#catchUp(false);
  }

  finish(): Clue[] {
    return this.#catchUp(true);
  }

  #add(event: Event): void {
    this.#events.push(event);
    if (this.#events.length >= MOST_ITEMS) this.#catchUp(false);
  }

  #catchUp(isLast: boolean): Clue[] {
    const shared = this.#shared;
    const events = this.#events;
    const fromUs = this.#ranUs;
    this.#events = [];
    this.#ranUs = this.#nowUs;
    this.#wasWorked ||= events.length > 0;

    let order: Order = {
      start: fromUs === undefined ? shared.midi : undefined,
      events,
      untilUs: this.#nowUs,
      isLast,
    };
    while (!this.#isStuck) {
      const report = shared.isAlwaysStuck ? undefined : shared.runner.exchange(order);
      if (!report) {
        this.#noteStuck(fromUs ?? 0);
        break;
      }

      this.#takeReport(report);
      if (!report.isPartial) return report.clues;
      order = { ...order, start: undefined, events: [] };
    }
    return [];
  }

  #noteStuck(atUs: number): void {
    const shared = this.#shared;
    this.#isStuck = true;
    shared.isAlwaysStuck ||= !this.#wasWorked;

    const cause = `${shared.name} goes on and on, and never touches hardware or the clock`;
    this.#observe({ kind: "halt", atUs, cause, isScript: true });
  }

  #takeReport(report: Report): void {
    if (report.limit) throw new RigError(report.limit);

    const shared = this.#shared;
    report.observations.forEach(this.#observe);
    for (const byte of report.data) this.data.push(byte);
    for (const port of report.used) shared.used.add(port);
    for (const text of report.assumptions) shared.assumptions.add(text);
    shared.uartByteUs = report.uartByteUs || shared.uartByteUs;
  }
}
