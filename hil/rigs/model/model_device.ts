import { GrooveStream } from "../../../src/groove/stream.ts";
import { type Bank, inBank } from "../../../src/profile/kinds/bank.ts";
import type { LiveQuantizer, ModelRigConfig, Profile } from "../../../src/profile/profile.ts";
import { Debouncer } from "../../../src/reference/debounce.ts";
import type { Clue, Observation } from "../../../src/trace/trace.ts";
import type { Address } from "../../../src/wire/address.ts";
import { DIN_BYTE_US, type MidiMessage } from "../../../src/wire/midi.ts";
import { encodeMessage } from "../../../src/wire/midi_encoder.ts";
import { MidiParser } from "../../../src/wire/midi_parser.ts";
import type { Fader } from "../../parts/fader.ts";
import { Wiper } from "../../parts/wiper.ts";
import type { SimulatedDevice } from "../simulation/device.ts";
import { modelOf } from "./kinds/all.ts";
import type { Loop } from "./kinds/loop.ts";

/**
 * A sound controller made from a profile alone: a main loop that polls the reference debounce and
 * the reference pot, and speaks DIN MIDI.
 */
export class ModelDevice implements SimulatedDevice, Loop {
  readonly byteUs = DIN_BYTE_US;
  readonly contacts = new Map<string, (closed: boolean) => void>();
  readonly wipers = new Map<string, Wiper>();
  readonly faders = new Map<string, Fader>();
  readonly banks = new Map<Bank, number>();
  readonly observe: (seen: Observation) => void;
  nowUs = 0;

  readonly #config: ModelRigConfig;
  readonly #polls: (() => void)[] = [];
  /** The contacts that have changed within `#settledUs`. The others would report nothing, and are not polled. */
  readonly #stirring = new Set<() => void>();
  readonly #settledUs: number;
  readonly #listeners: ((message: MidiMessage) => void)[] = [];
  readonly #parser = new MidiParser();
  #received: number[] = [];
  #lineFreeUs = 0;

  constructor(profile: Profile, config: ModelRigConfig, observe: (seen: Observation) => void) {
    this.observe = observe;
    this.#config = config;
    this.#settledUs = 2000 * ((config.debounceMs ?? 25) + (config.loopMs ?? 0) + 2);
    // A control looks for the banks that move it, so assemblies come first.
    for (const control of [...profile.assemblies ?? [], ...profile.controls]) {
      modelOf(control).add?.(this, control, profile);
    }

    if (profile.quantizer) this.#addQuantizer(profile.quantizer);
    else if (profile.midi.echo) this.listen((message) => this.send(encodeMessage(message)));
  }

  get isLineFree(): boolean {
    return this.#lineFreeUs <= this.nowUs;
  }

  runUntil(atUs: number): void {
    for (
      const loopUs = (this.#config.loopMs ?? 0.2) * 1000;
      this.nowUs < atUs;
      this.nowUs += loopUs
    ) {
      if (this.#stirring.size) { for (const poll of this.#stirring) poll(); }
      for (const poll of this.#polls) poll();
      if (this.#received.length === 0) continue;
      for (const { message } of this.#parser.push(this.#received.splice(0))) {
        if (message.kind !== "malformed") this.#listeners.forEach((listen) => listen(message));
      }
    }
  }

  byteArrives(byte: number): void {
    this.#received.push(byte);
  }

  finish(): Clue[] {
    return [];
  }

  poll(work: () => void): void {
    this.#polls.push(work);
  }

  listen(hear: (message: MidiMessage) => void): void {
    this.#listeners.push(hear);
  }

  send(bytes: number[]): void {
    for (const byte of bytes) {
      this.#lineFreeUs = Math.max(this.#lineFreeUs, this.nowUs) + this.byteUs;
      this.observe({ kind: "midi-out", atUs: this.#lineFreeUs, byte });
    }
  }

  debounce(id: string, changed: (isPress: boolean) => void): void {
    const debouncer = new Debouncer({ debounceMs: this.#config.debounceMs });
    let isClosed = false;
    let changedUs = 0;

    // It is polled only while it stirs.
    const poll = (): void => {
      const edge = debouncer.update(Math.floor(this.nowUs / 1000), !isClosed);
      if (edge) changed(edge === "press");
      if (this.nowUs - changedUs > this.#settledUs) this.#stirring.delete(poll);
    };
    this.contacts.set(id, (closed) => {
      isClosed = closed;
      changedUs = this.nowUs;
      this.#stirring.add(poll);
    });
  }

  banked(id: string, address: Address): Address {
    for (const [bank, index] of this.banks) {
      if (bank.controls.includes(id)) address = inBank(bank, address, index);
    }
    return address;
  }

  #addQuantizer({ settings, channel, outChannel }: LiveQuantizer): void {
    const stream = new GrooveStream(settings);
    this.listen((message) => {
      if ("channel" in message && message.channel !== channel) return;
      stream.receive(
        "channel" in message ? { ...message, channel: outChannel } : message,
        this.nowUs / 1000,
      );
    });
    this.poll(() => {
      if (stream.nextDueMs > this.nowUs / 1000) return;
      for (const message of stream.take(this.nowUs / 1000)) this.send(encodeMessage(message));
    });
  }
}
