import { FULL_COUNTS } from "../../src/maths/counts.ts";
import { DIN_BYTE_US } from "../../src/wire/midi.ts";
import { encodeSlip, SlipDecoder } from "../../src/wire/slip.ts";
import {
  decodeItem,
  decodeItems,
  type Hello,
  helloItems,
  type Item,
  OP,
  OPERANDS,
  parseRequest,
  replyFrame,
  type Request,
  SESSION_SILENCE_US,
  TYPE,
  unwrapped,
  wrapped,
} from "./protocol.ts";

/** A host is never told of more room than this, and the queue is not bounded otherwise. */
const ROOM = 4096;
const MOST_OBSERVATIONS = 20_000;

/** What an agent works. Pins are places in its hello's list of names. */
export interface Controls {
  /** A reading is any count from `counts` to `spread` above it. */
  drive(pin: number, counts: number, spread: number): void;
  /** A byte's start bit is at `atUs`. */
  sendMidi(byte: number, atUs: number): void;
  holdInReset(isHeld: boolean): void;
  /** The level of a light's pin, from 0 to 255. */
  levelOf(pin: number): number;
  /** The host has gone. */
  release(): void;
}

/** The device's side of the probe protocol, for a controller that is simulated on the host. */
export class Agent {
  readonly #hello: Hello;
  readonly #controls: Controls;
  readonly #decoder = new SlipDecoder({ bufferSize: ROOM });
  #session: { sequence: number; reply: number[]; heardUs: number } | undefined;
  #inputs: { pin: number; counts: number; spread: number }[] = [];
  #lights: number[] = [];
  #steps: { atUs: number; act(): void }[] = [];
  #baseUs = 0;
  #seen: Item[] = [];
  #lost = 0;
  #busyUs = 0;

  constructor(hello: Hello, controls: Controls) {
    this.#hello = hello;
    this.#controls = controls;
  }

  /** When the next stimulus is due. */
  get nextUs(): number {
    return this.#steps[0]?.atUs ?? Infinity;
  }

  /** Plays the stimulus that is next. */
  step(): void {
    this.#steps.shift()!.act();
  }

  /** Takes bytes from the host, and gives those to send back. */
  receive(bytes: number[], nowUs: number): number[] {
    return this.#decoder.push(bytes).filter(({ isGood }) => isGood).flatMap(({ payload }) => {
      if (this.#session) this.#session.heardUs = nowUs;
      const request = parseRequest(payload);
      if (request) return this.#answer(request, nowUs);
      return decodeItem(payload) instanceof Uint8Array ? [...encodeSlip(payload)] : [];
    });
  }

  /** Lets go of the controls if the host has gone silent. */
  tend(nowUs: number): void {
    if (this.#session && nowUs - this.#session.heardUs > SESSION_SILENCE_US) this.#end();
  }

  sawMidi(byte: number, endUs: number): void {
    this.#note(OP.midi, wrapped(endUs), Uint8Array.of(byte));
  }

  sawLight(pin: number, level: number, atUs: number): void {
    if (this.#lights.includes(pin)) {
      this.#note(OP.light, wrapped(atUs), this.#lights.indexOf(pin), level);
    }
  }

  wasBusy(us: number): void {
    this.#busyUs = Math.max(this.#busyUs, Math.round(us));
  }

  #note(...items: Item[]): void {
    if (!this.#session) return;
    if (this.#seen.length < MOST_OBSERVATIONS) this.#seen.push(...items);
    else this.#lost++;
  }

  #end(): void {
    this.#controls.release();
    this.#session = undefined;
    [this.#inputs, this.#lights, this.#steps, this.#seen, this.#lost] = [[], [], [], [], 0];
  }

  #answer({ type, sequence, events }: Request, nowUs: number): number[] {
    if (type > TYPE.bye) return [];
    if (type !== TYPE.hello && sequence === this.#session?.sequence) return this.#session.reply;
    const isKnown = type === TYPE.hello || this.#session !== undefined;
    if (type === TYPE.hello || type === TYPE.bye) this.#end();
    if (type === TYPE.stop) this.#steps = [];
    if (type === TYPE.step && isKnown) this.#queue(decodeItems(events) ?? [], nowUs);
    const reply = replyFrame({
      type: isKnown ? type : TYPE.stranger,
      sequence,
      clockUs: wrapped(nowUs),
      room: ROOM,
      lost: this.#lost,
      busyUs: this.#busyUs,
      items: type === TYPE.hello ? helloItems(this.#hello) : this.#seen.splice(0),
    });
    this.#busyUs = 0;
    if (isKnown && type !== TYPE.bye) this.#session = { sequence, reply, heardUs: nowUs };
    return reply;
  }

  #queue(items: Item[], nowUs: number): void {
    const controls = this.#controls;
    for (
      let index = 0, op;
      OPERANDS[op = Number(items[index])] !== undefined;
      index += 2 + OPERANDS[op]
    ) {
      const [time, slot, a, b, c] = items.slice(index + 1, index + 6) as number[];
      this.#baseUs = op === OP.clock ? unwrapped(time, nowUs) : this.#baseUs + time;
      const repeat = (
        count: number,
        gapUs: number,
        act: (index: number, atUs: number) => void,
      ): void => {
        for (let each = 0; each < Math.min(count, 0xffff); each++) {
          const atUs = this.#baseUs += each && gapUs;
          this.#steps.push({ atUs, act: () => act(each, atUs) });
        }
      };
      const change = (counts: (last: number) => number, spread?: number) => (): void => {
        const input = this.#inputs[slot];
        if (!input) return;
        input.counts = counts(input.counts);
        controls.drive(input.pin, input.counts, input.spread = spread ?? input.spread);
      };
      if (op === OP.input) {
        this.#inputs[slot] = { pin: a, counts: c, spread: 0 };
        repeat(1, 0, change(() => c, 0));
      } else if (op === OP.light) {
        this.#lights[slot] = a;
        this.sawLight(a, controls.levelOf(a), nowUs);
      } else if (op === OP.set) repeat(1, 0, change(() => a, b));
      else if (op === OP.run) repeat(a, b, change((last) => c ? last + c : FULL_COUNTS - last));
      else if (op === OP.reset) repeat(1, 0, () => controls.holdInReset(slot > 0));
      else if (op === OP.midi) {
        const bytes = items[index + 2] as Uint8Array;
        repeat(bytes.length, DIN_BYTE_US, (each, atUs) => controls.sendMidi(bytes[each], atUs));
      }
    }
  }
}
