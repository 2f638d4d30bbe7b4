import { RigError, RigLost } from "../../src/trace/rig.ts";
import { END, SlipDecoder } from "../../src/wire/slip.ts";
import type { Clock, Link } from "../links/link.ts";
import { ClockSync } from "./clock_sync.ts";
import {
  encodeItems,
  type Hello,
  type Item,
  OP,
  parseHello,
  parseReply,
  PROTOCOL_VERSION,
  type Reply,
  requestFrame,
  SEQUENCES,
  TYPE,
  unwrapped,
  wrapped,
} from "./protocol.ts";
import { addSightings, type Sighting } from "./sightings.ts";

/** Something for the device to do, at a time on its own clock. */
export interface ProbeEvent {
  atUs: number;
  /** When its last step is, if it has several. */
  lastUs?: number;
  op: number;
  operands: Item[];
}

/** Why what was just played cannot be trusted. */
export type LinkError = "late" | "overflow" | "forgotten" | "restarted" | "held" | "stalled";

interface Pending {
  type: number;
  frame: number[];
  firstUs: number;
  lastUs: number;
  tries: number;
  /** The time of its first event. */
  dueUs?: number;
  /** The host looked at this time, and nothing had come since the request. */
  unheardUs: number;
  isHeard: boolean;
}

/** A bootloader takes up to 3 s, and a sketch's set-up some more. */
const HELLO_US = 8_000_000;
const HELLO_EVERY_US = 200_000;
/** Longer than a restart takes. */
const SILENT_US = 5_000_000;
/** The rest between requests, after an empty reply. */
const IDLE_POLL_US = 7000;
/** The same after a short one. */
const BUSY_POLL_US = 2000;
const GOLDEN_RATIO = 0.618034;
/** Events further ahead are held back, which keeps every time on the wire far from wrapping. */
const HORIZON_US = 10_000_000;
/** A clock that is further than this from where it should be has started again. */
const RESTART_US = 200_000;
/** A reply starts in the pass that stamps it, and a USB bridge keeps it for 16 ms at most. */
const HELD_US = 50_000;
/** The device keeps a request's checksum in its queue while it reads it. */
const CHECKSUM_BYTES = 2;

/** Says what came in place of a reply. */
function describeStrayBytes(bytes: number[]): string {
  if (bytes.length === 0) return "It sent nothing";

  const text = String.fromCharCode(...bytes).replace(/\s+/g, " ").trim();
  if (/^[ -~]+$/.test(text)) return `It sent the text "${text.slice(0, 60)}"`;
  return 'It sent bytes that are no reply, as at a wrong "baud"';
}

/** The host's side of the probe protocol. One request is under way at a time, until it is answered. */
export class ProbeClient {
  /** Set while there is a session. */
  hello: Hello | undefined;
  sync = new ClockSync();
  readonly sightings: Sighting[] = [];
  /** On the device's clock: all that it saw up to this time is in. */
  heardUntilUs = 0;
  linkError: LinkError | undefined;
  /** Requests that had to be sent again, and observations that the device had no room for. */
  retries = 0;
  overflows = 0;
  /** A time in which most answers come. */
  roundTripUs = 10_000;
  /** On the host's clock: when a reply last came that the host had held back. */
  heldAtUs = -Infinity;

  readonly #link: Link;
  readonly #clock: Clock;
  readonly #mindsHolds: boolean;
  readonly #decoder = new SlipDecoder({ bufferSize: 1 << 16 });
  #frameStartUs: number | undefined;
  /** What came that was no reply, while there is no session. */
  #strayBytes: number[] = [];
  #sequence = 0;
  #pending: Pending | undefined;
  #command: number | undefined;
  #events: ProbeEvent[] = [];
  #eventsSent = 0;
  /** What the next event's time is counted from. */
  #baseUs: number | undefined;
  #room = 0;
  #lost = 0;
  #pollUs = 0;
  #exchanges = 0;

  /** @param mindsHolds the MIDI comes by a serial port too, so what holds a reply back may hold that. */
  constructor(link: Link, clock: Clock, mindsHolds: boolean) {
    this.#mindsHolds = mindsHolds;
    this.#link = link;
    this.#clock = clock;
  }

  /** Every command and event has reached the device. */
  get isDelivered(): boolean {
    return this.#command === undefined && this.#eventsSent === this.#events.length &&
      (!this.#pending || (this.#pending.type === TYPE.step && this.#pending.dueUs === undefined));
  }

  /** Opens or ends a session, or drops the events that are waiting. Those not yet sent are dropped too. */
  command(type: "hello" | "stop" | "bye"): void {
    this.#command = TYPE[type];
    this.#events = [];
    this.#eventsSent = 0;
    this.#baseUs = undefined;
    if (type === "hello") {
      this.hello = undefined;
      this.#pending = undefined;
    }
  }

  /** Adds events, in order of time and in whole microseconds. */
  enqueue(events: readonly ProbeEvent[]): void {
    this.#events = this.#events.slice(this.#eventsSent).concat(events);
    this.#eventsSent = 0;
    this.#baseUs = undefined;
  }

  /**
   * Takes in replies and sends what is due.
   *
   * @throws {RigError} if the device does not answer, or speaks another version.
   */
  pump(): void {
    const lookedUs = this.#clock.nowUs();
    for (const { atUs, bytes, isSent } of this.#link.take()) {
      for (const byte of isSent ? [] : bytes) this.#receive(byte, atUs);
    }

    const nowUs = this.#clock.nowUs();
    const pending = this.#pending;
    if (!pending) return this.#ask(nowUs);
    if (!pending.isHeard) pending.unheardUs = lookedUs;

    const isHello = pending.type === TYPE.hello;
    const patienceUs = isHello
      ? HELLO_EVERY_US
      : 2 * this.roundTripUs + 5000 + 200 * this.#link.byteUs;
    if (nowUs - pending.lastUs < patienceUs || this.#isReplyComing(nowUs, patienceUs)) return;

    // The tries count too, so that a host that has slept does not blame the device.
    if (pending.lastUs - pending.firstUs > (isHello ? HELLO_US : SILENT_US) && pending.tries > 10) {
      throw isHello ? this.#noAnswer() : new RigLost(
        `${this.#link.name} has stopped answering: its cable is out, or its firmware has hung`,
      );
    }

    if (!isHello) this.retries++;
    pending.tries++;
    pending.lastUs = nowUs;
    this.#link.send(pending.frame);
  }

  #isReplyComing(nowUs: number, patienceUs: number): boolean {
    return this.#frameStartUs !== undefined && nowUs - this.#frameStartUs < patienceUs;
  }

  #noAnswer(): RigError {
    const { name, byteUs } = this.#link;
    const heard = describeStrayBytes(this.#strayBytes);
    return new RigError(
      `No probe or jig answered on ${name} in ${HELLO_US / 1e6} s. ${heard}. Check that it ` +
        `runs the probe or the jig firmware, at ${Math.round(1e7 / byteUs)} baud.`,
    );
  }

  #receive(byte: number, atUs: number): void {
    if (!this.hello && this.#strayBytes.length < 200) this.#strayBytes.push(byte);
    if (this.#pending) this.#pending.isHeard = true;
    const startUs = this.#frameStartUs ?? atUs;
    this.#frameStartUs = byte === END ? undefined : startUs;

    for (const { isGood, payload } of this.#decoder.push([byte])) {
      const reply = isGood ? parseReply(payload) : undefined;
      const pending = this.#pending;
      if (!pending || reply?.sequence !== this.#sequence) continue;
      if (reply.type !== pending.type && reply.type !== TYPE.stranger) continue;
      this.#pending = undefined;
      this.#take(reply, pending, startUs, atUs);
    }
  }

  #take(reply: Reply, pending: Pending, startUs: number, endUs: number): void {
    if (reply.type === TYPE.hello) this.#greet(reply);
    const expectedUs = reply.type === TYPE.hello ? reply.clockUs : this.sync.toDevice(startUs);
    const clockUs = unwrapped(reply.clockUs, expectedUs);

    if (reply.type === TYPE.stranger || reply.type === TYPE.bye) {
      const hasRestarted = Math.abs(clockUs - expectedUs) > RESTART_US + endUs - pending.lastUs;
      if (pending.type !== TYPE.bye) this.linkError = hasRestarted ? "restarted" : "forgotten";
      this.command("stop");
      this.hello = undefined;
      this.#command = undefined;
      return;
    }

    // A hello that is sent again is taken again, so its reading may be of any try.
    this.sync.add(pending.firstUs, clockUs, startUs, this.hello!.tickUs);
    if (reply.type !== TYPE.hello) {
      const { items, busyUs } = reply;
      this.sightings.push({ kind: "busy", atUs: this.heardUntilUs, untilUs: clockUs, busyUs });
      addSightings(this.sightings, items, clockUs, this.#link.name);
    }

    const heldUs = pending.unheardUs + this.sync.offsetAt(pending.unheardUs)[0] - clockUs;
    if (this.#mindsHolds && heldUs > HELD_US) {
      this.heldAtUs = endUs;
      this.linkError ??= "held";
    }
    if (pending.dueUs !== undefined && clockUs > pending.dueUs) this.linkError ??= "late";
    if (reply.lost > this.#lost) this.linkError ??= "overflow";

    this.overflows += reply.lost - this.#lost;
    this.#lost = reply.lost;
    this.#room = reply.room;
    this.heardUntilUs = clockUs;

    const tookUs = endUs - pending.lastUs;
    this.roundTripUs += (tookUs - this.roundTripUs) * (tookUs > this.roundTripUs ? 0.3 : 0.02);
    this.#schedulePoll(reply, endUs);
  }

  #schedulePoll({ items }: Reply, endUs: number): void {
    // A slow loop looks at its port seldom. Asking at every phase of it, some requests come just
    // before it looks, and those are the ones that bound its clock tightly.
    const phase = (this.#exchanges++ * GOLDEN_RATIO) % 1;
    const restUs = items.length ? BUSY_POLL_US : IDLE_POLL_US + phase * 1.5 * this.roundTripUs;
    this.#pollUs = endUs + (items.length > 6 ? 0 : restUs);
  }

  #greet(reply: Reply): void {
    const hello = parseHello(reply.items);
    if (hello.version !== PROTOCOL_VERSION) {
      throw new RigError(
        `${this.#link.name} speaks version ${hello.version} of the probe protocol, and this ` +
          `linecheck version ${PROTOCOL_VERSION}. Build it with the probe that came with this linecheck.`,
      );
    }

    this.hello = hello;
    this.sync = new ClockSync();
    this.sightings.length = 0;
    this.#lost = 0;
    this.#strayBytes = [];
  }

  #ask(nowUs: number): void {
    const type = this.#command ?? TYPE.step;
    if (!this.hello && type !== TYPE.hello) {
      this.#command = undefined;
      return;
    }

    const sequence = (this.#sequence + 1) % SEQUENCES;
    const first = this.#eventsSent;
    const events = type === TYPE.step ? this.#pack(sequence) : new Uint8Array();
    if (type === TYPE.step && events.length === 0 && nowUs < this.#pollUs) return;

    const dueUs = events.length ? this.#events[first].atUs : undefined;
    const frame = requestFrame({ type, sequence, events });
    this.#pending = {
      type,
      frame,
      firstUs: nowUs,
      lastUs: nowUs,
      tries: 1,
      dueUs,
      unheardUs: nowUs,
      isHeard: false,
    };
    this.#sequence = sequence;
    this.#command = undefined;
    this.#link.send(frame);
  }

  /** As many whole events as the device has room for, and takes in one frame. */
  #pack(sequence: number): Uint8Array {
    let packed = new Uint8Array();
    for (; this.#eventsSent < this.#events.length; this.#eventsSent++) {
      const { atUs, lastUs = atUs, op, operands } = this.#events[this.#eventsSent];
      if (atUs > this.heardUntilUs + HORIZON_US) break;
      const sinceUs = atUs - (this.#baseUs ?? -Infinity);
      const timed = sinceUs > HORIZON_US ? [OP.clock, wrapped(atUs), op, 0] : [op, sinceUs];
      const events = Uint8Array.from([...packed, ...encodeItems([...timed, ...operands])]);
      if (events.length + CHECKSUM_BYTES > this.#room) break;
      if (requestFrame({ type: TYPE.step, sequence, events }).length > this.hello!.frameBytes) {
        break;
      }
      packed = events;
      this.#baseUs = lastUs;
    }
    return packed;
  }
}
