import type { EchoLink } from "../../profile/profile.ts";
import { type Plan, PlanBuilder } from "../../trace/plan.ts";
import { extend, observed, type Trace } from "../../trace/trace.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";
import { MidiParser } from "../../wire/midi_parser.ts";
import { encodeSlip, SlipDecoder } from "../../wire/slip.ts";
import type { Playing } from "../base/check.ts";
import type { Probe } from "../base/uncertainty.ts";

/** On a device that stays on, stragglers are waited for in plans of this length. */
const LISTEN_MS = 10;
/** A frame's payload is a CBOR byte string, which a probe echoes: the series, the number, and fill. */
const BYTE_STRING = 0x40;
const NUMBER_BYTES = 4;
const MOST_FILL = 19;
/** The fill begins with these, among them every byte that SLIP treats specially. */
const FIRST_FILL = [0xc0, 0x55, 0xdb, 0xdc, 0x00, 0xdd];

/** How a line is spoken to. */
export interface Dialect extends EchoLink {
  format: "slip" | "midi";
  /** For a simulated device: the time that it needs to start. */
  startupUs?: number;
  /** How many conversations the line has had. */
  held: { count: number };
}

/** A numbered message, and what became of it. */
export interface Numbered extends Probe {
  /** Where its first byte is among all that were sent. */
  offset: number;
  echoes: number;
  /** Its echo came after that of a later one. */
  isReordered?: boolean;
  /** Its echo came, but after the time allowed. */
  isLate?: boolean;
}

/** The payload of a numbered frame. */
export function payloadOf(series: number, number: number, fill = 0): number[] {
  const filling = Array.from({ length: fill }, (_, i) => FIRST_FILL[i] ?? (number + 37 * i) & 0x7f);
  return [
    BYTE_STRING + NUMBER_BYTES + fill,
    series,
    number >> 16,
    number >> 8 & 0xff,
    number & 0xff,
    ...filling,
  ];
}

/**
 * Sends numbered messages down a line that echoes, over as many plans as it takes, and matches
 * what comes back. MIDI ones are key pressure on a high channel, which sounds no note.
 */
export class Conversation {
  readonly sent: Numbered[] = [];
  /** Everything so far, on one clock. */
  trace: Trace | undefined;
  /** Frames with a bad checksum or bytes that make no message. */
  readonly corrupt: { atUs: number; payload?: Uint8Array }[] = [];
  /** Whole frames or messages that were never sent. */
  readonly unexpected: { atUs: number; payload?: Uint8Array }[] = [];

  readonly #dialect: Dialect;
  readonly #series: number;
  readonly #timeoutUs: number;
  readonly #staysOn: boolean;
  /** The numbers of those with each content. MIDI's two data bytes come round again after 16,384. */
  readonly #byBytes = new Map<string, number[]>();
  readonly #slip: SlipDecoder;
  readonly #midi = new MidiParser();
  #queued: Numbered[] = [];
  #builder = new PlanBuilder();
  #bytesQueued = 0;
  #latest = -1;

  /** @param series tells its messages from those of the conversation before. */
  constructor(dialect: Dialect, series: number, timeoutMs: number, staysOn = false) {
    this.#dialect = dialect;
    this.#series = series;
    this.#timeoutUs = 1000 * timeoutMs;
    this.#staysOn = staysOn;
    this.#slip = new SlipDecoder(dialect);
  }

  /** Adds the next numbered message to the plan, in one piece or two. Gives its length. */
  say({ isFull = false, pauseMs = 0 } = {}): number {
    const number = this.sent.length + this.#queued.length;
    const content = this.#contentOf(number, isFull);
    const isMidi = this.#dialect.format === "midi";
    const bytes = isMidi ? content : [...encodeSlip(content, this.#dialect)];

    const key = content.join();
    this.#byBytes.set(key, [...this.#byBytes.get(key) ?? [], number]);
    this.#queued.push({ offset: this.#bytesQueued, echoes: 0 } as Numbered);

    if (pauseMs) this.add(bytes.slice(0, 4)).wait(pauseMs).add(bytes.slice(4));
    else this.add(bytes);
    return bytes.length;
  }

  /** Adds bytes that are to draw no echo. */
  add(bytes: readonly number[]): this {
    this.#builder.send(bytes);
    this.#bytesQueued += bytes.length;
    return this;
  }

  wait(ms: number): this {
    this.#builder.wait(ms);
    return this;
  }

  /** Plays what has been added. With `toTheEnd`, it goes on until all is back or has timed out. */
  *play(toTheEnd = true): Playing<void> {
    const { startupUs } = this.#dialect;
    if (!this.#staysOn) this.wait(this.#timeoutUs / 1000);
    yield* this.#play({ ...this.#builder.build(), ...(startupUs !== undefined && { startupUs }) });
    while (toTheEnd && this.#staysOn && this.sent.some((each) => this.isAwaited(each))) {
      yield* this.#play(new PlanBuilder().wait(LISTEN_MS).build());
    }
  }

  /** Whether its echo may still come in time. */
  isAwaited({ echoes, untilUs }: Numbered): boolean {
    return echoes === 0 && untilUs > this.trace!.endUs;
  }

  #contentOf(number: number, isFull: boolean): number[] {
    if (this.#dialect.format === "slip") {
      return payloadOf(this.#series, number, isFull ? MOST_FILL : 0);
    }
    return encodeMessage({
      kind: "key-pressure",
      channel: 16 - this.#series % 8,
      note: number >> 7 & 0x7f,
      value: number & 0x7f,
    });
  }

  *#play(plan: Plan): Playing<void> {
    const played: Trace = yield { ...plan, isEcho: true, follows: true };
    const from = this.trace?.observations.length ?? 0;
    if (this.trace) extend(this.trace, played);
    else this.trace = { ...played, isFramed: this.#dialect.format === "slip" };

    const { trace } = this;
    const fresh = { observations: trace.observations.slice(from) };

    // A line's bytes are stamped as they end, and a port's as they are handed over.
    const leaving = observed(fresh, "midi-in");
    const wireUs = trace.doubt ? 0 : trace.byteUs;
    for (const numbered of this.#queued.filter(({ offset }) => offset < leaving.length)) {
      const atUs = leaving[numbered.offset].atUs - wireUs;
      this.sent.push(Object.assign(numbered, { trace, atUs, untilUs: atUs + this.#timeoutUs }));
    }

    this.#queued = [];
    this.#builder = new PlanBuilder();
    this.#bytesQueued = 0;

    for (const { byte, atUs } of observed(fresh, "midi-out")) this.#receive(byte, atUs);
  }

  #receive(byte: number, atUs: number): void {
    if (this.#dialect.format === "slip") {
      for (const { isGood, payload } of this.#slip.push([byte])) {
        if (isGood) this.#match([...payload], atUs);
        else this.corrupt.push({ atUs, payload });
      }
      return;
    }
    for (const { message } of this.#midi.push([byte])) {
      if (message.kind === "malformed") this.corrupt.push({ atUs });
      else if (message.kind !== "realtime") this.#match(encodeMessage(message), atUs);
    }
  }

  /** Of the messages that were sent with some content, the one nearest in time. */
  #numberOf(content: number[], atUs: number): number | undefined {
    const distanceUs = (number: number): number => Math.abs(atUs - this.sent[number].atUs);
    return this.#byBytes.get(content.join())
      ?.filter((number) => number < this.sent.length)
      .sort((a, b) => distanceUs(a) - distanceUs(b))[0];
  }

  #match(content: number[], atUs: number): void {
    const number = this.#numberOf(content, atUs);
    if (number === undefined) {
      this.unexpected.push({ atUs, payload: Uint8Array.from(content) });
      return;
    }

    const numbered = this.sent[number];
    numbered.echoes++;
    if (numbered.echoes > 1) return;

    if (atUs > numbered.untilUs) numbered.isLate = true;
    else numbered.latencyMs = (atUs - numbered.atUs) / 1000;
    numbered.isReordered = number < this.#latest;
    this.#latest = Math.max(this.#latest, number);
  }
}
