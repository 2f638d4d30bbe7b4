import { allTerminals } from "../../src/profile/controls.ts";
import type { Profile } from "../../src/profile/profile.ts";
import { bytesFor } from "../../src/wire/address.ts";
import { encodeMessage } from "../../src/wire/midi_encoder.ts";
import { MidiParser } from "../../src/wire/midi_parser.ts";
import type { Clock, Link } from "../links/link.ts";
import { Agent } from "../probe/agent.ts";
import { PROTOCOL_VERSION } from "../probe/protocol.ts";
import type { PowerOn } from "../rigs/simulation/device.ts";
import { LiveDevice } from "./live_device.ts";

/** The device is run up to the present this often; what it sends leaves no later than that. */
const SLICE_US = 400;
/** The most that is caught up with at once, so that the ports are still served after a stall. */
const CATCH_UP_US = 20_000;
/** A device that is further behind than that is told of, once in this long. */
const TELL_BEHIND_US = 1_000_000;
/** A host that sends faster than the device's line carries loses what is this far ahead. */
const MAX_BACKLOG_US = 10_000_000;

/** The ports that a device is offered on. */
export interface Outlets {
  midi?: Link;
  /** The bytes of its UART, as they are. */
  serial: Link;
  probe: Link;
}

/** What a person watching the server would want to be told. */
export type ServerEvent =
  | { kind: "light"; control: string; level: number }
  | { kind: "crash"; text: string }
  | { kind: "behind"; byUs: number };

/** Runs a simulated device in step with a clock, with its MIDI and its controls on ports. */
export class Server {
  readonly device: LiveDevice;
  readonly #clock: Clock;
  readonly #outlets: Outlets;
  readonly #agent: Agent;
  readonly #tell: (what: ServerEvent) => void;
  readonly #parser = new MidiParser();
  /** The note-off for each note that it has left on. */
  readonly #sounding = new Map<string, number[]>();
  readonly #zeroUs: number;
  #ranUs = 0;
  /** The furthest that it has been behind the clock, and when that is to be told. */
  #behind: { byUs: number; tellUs: number } | undefined;
  /** What it has sent or is sending: a model tells of a byte before its time has come. */
  #leaving: { byte: number; endUs: number }[] = [];

  constructor(
    profile: Profile,
    powerOn: PowerOn,
    clock: Clock,
    outlets: Outlets,
    tell: (what: ServerEvent) => void,
  ) {
    const controls = allTerminals(profile);
    this.#clock = clock;
    this.#outlets = outlets;
    this.#tell = tell;

    this.device = new LiveDevice(controls, powerOn, {
      byteSent: (byte, endUs) => this.#leaving.push({ byte, endUs }),
      lightChanged: (pin, level, atUs) => {
        this.#agent.sawLight(pin, level, atUs);
        const control = controls[pin];
        const isActiveLow = control.kind === "light" && control.active === "low";
        const brightness = isActiveLow ? 255 - level : level;
        tell({ kind: "light", control: control.id, level: brightness / 255 });
      },
      crash: (text) => tell({ kind: "crash", text }),
    });

    this.#agent = new Agent({
      version: PROTOCOL_VERSION,
      kind: "served",
      carriesMidi: true,
      resets: true,
      frameBytes: 127,
      inputs: controls.length,
      lights: controls.length,
      tickUs: 1,
      pins: controls.map(({ id }) => id),
    }, this.device);
    this.#zeroUs = clock.nowUs();
  }

  /** Brings the device up to the present, serves the ports, and waits a moment. */
  async turn(): Promise<void> {
    const clock = this.#clock;
    const agent = this.#agent;
    const { probe } = this.#outlets;
    const requests = probe.take().filter(({ isSent }) => !isSent);
    this.#receive();

    const fromUs = this.#ranUs;
    const nowUs = Math.floor(clock.nowUs() - this.#zeroUs);
    // A reply vouches for everything up to its time, so the device must have got there.
    this.#ranUs = requests.length ? nowUs : Math.min(nowUs, fromUs + CATCH_UP_US);
    while (agent.nextUs <= this.#ranUs) {
      this.device.runUntil(agent.nextUs);
      agent.step();
    }
    this.device.runUntil(this.#ranUs);
    this.#send();

    const behindUs = clock.nowUs() - this.#zeroUs - fromUs;
    agent.wasBusy(behindUs);
    this.#noteBehind(behindUs, nowUs);

    for (const { bytes } of requests) {
      const reply = agent.receive(bytes, nowUs);
      if (reply.length) probe.send(reply);
    }
    agent.tend(this.#ranUs);

    const nextUs = Math.min(this.#ranUs + SLICE_US, this.#leaving[0]?.endUs ?? Infinity);
    await clock.wait(this.#zeroUs + nextUs);
  }

  /** Ends the notes that the device has left on. */
  silence(): void {
    for (const bytes of this.#sounding.values()) {
      for (const link of [this.#outlets.midi, this.#outlets.serial]) link?.send(bytes);
    }
  }

  /** On its MIDI port alone, a device that is run late cannot be told from a slow one. */
  #noteBehind(byUs: number, nowUs: number): void {
    if (byUs > CATCH_UP_US) this.#behind ??= { byUs, tellUs: nowUs + TELL_BEHIND_US };
    if (!this.#behind) return;
    this.#behind.byUs = Math.max(this.#behind.byUs, byUs);
    if (nowUs < this.#behind.tellUs) return;
    this.#tell({ kind: "behind", byUs: this.#behind.byUs });
    this.#behind = undefined;
  }

  #receive(): void {
    const { midi, serial } = this.#outlets;
    for (const { atUs, bytes, isSent } of [...midi?.take() ?? [], ...serial.take()]) {
      if (isSent || this.device.backlogUs > MAX_BACKLOG_US) continue;
      for (const byte of bytes) this.device.sendMidi(byte, atUs - this.#zeroUs);
    }
  }

  #send(): void {
    const { midi, serial } = this.#outlets;
    const left = this.#leaving.filter(({ endUs }) => endUs <= this.#ranUs);
    this.#leaving = this.#leaving.slice(left.length);
    if (left.length) serial.send(left.map(({ byte }) => byte));

    for (const { byte, endUs } of left) {
      this.#agent.sawMidi(byte, endUs);
      // As an interface does, a MIDI port passes on whole messages and drops the rest.
      for (const { message } of this.#parser.push([byte])) {
        if (message.kind === "malformed") continue;
        midi?.send(encodeMessage(message), this.#zeroUs + endUs + midi.leadUs);
        if (message.kind !== "note-on" && message.kind !== "note-off") continue;
        const off = bytesFor({ kind: "note", channel: message.channel, number: message.note }, 0);
        if (message.kind === "note-on" && message.velocity) this.#sounding.set(off.join(), off);
        else this.#sounding.delete(off.join());
      }
    }
  }
}
