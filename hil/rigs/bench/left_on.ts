import { REST_COUNTS } from "../../../src/maths/counts.ts";
import { controlsOf } from "../../../src/profile/controls.ts";
import type { Profile } from "../../../src/profile/profile.ts";
import { type Plan, PlanBuilder } from "../../../src/trace/plan.ts";
import { type Address, bytesFor, isFor, sameAddress, valueOf } from "../../../src/wire/address.ts";
import { FIRST_REALTIME } from "../../../src/wire/midi.ts";
import { MidiParser } from "../../../src/wire/midi_parser.ts";

/** Longer than any lock-out that passes button.repeat. */
const TAP_MS = 80;

/** What the plans so far have left held, turned or sounding, and the plans that undo it. */
export class LeftOn {
  readonly #profile: Profile;
  readonly #heard = new MidiParser();
  /** Contacts that may be closed, and wipers that may be away from rest. */
  readonly #moved = new Map<string, "contact" | "wiper">();
  /** Notes and controllers that the device may have been left with a value for. */
  readonly #raised = new Map<string, Address>();
  readonly #pressed = new Set<string>();
  readonly #latchedOn = new Set<string>();

  constructor(profile: Profile) {
    this.#profile = profile;
  }

  /** Takes a plan as it starts, when it may stop anywhere; and again if it was played to its end. */
  note({ stimuli, durationUs }: Plan, isOver: boolean): void {
    const parser = new MidiParser();
    for (const stimulus of stimuli.filter(({ atUs }) => atUs <= durationUs)) {
      if (stimulus.kind === "midi") {
        for (const { message } of parser.push(stimulus.bytes)) {
          if (message.kind !== "note-on" && message.kind !== "note-off" && message.kind !== "cc") {
            continue;
          }
          const address: Address = message.kind === "cc"
            ? { kind: "cc", channel: message.channel, number: message.controller }
            : { kind: "note", channel: message.channel, number: message.note };
          const key = Object.values(address).join();
          if (valueOf(message) !== this.#offFor(address)) this.#raised.set(key, address);
          else if (isOver) this.#raised.delete(key);
        }
        continue;
      }
      if (stimulus.kind !== "contact" && stimulus.kind !== "wiper") continue;
      const { kind, control } = stimulus;
      const isAtRest = kind === "contact"
        ? !stimulus.closed
        : stimulus.counts === REST_COUNTS && !stimulus.noise;
      if (!isAtRest) this.#moved.set(control, kind);
      else if (isOver) this.#moved.delete(control);
      if (kind === "contact") this.#pressed.add(control);
    }
  }

  /** Takes what the device sends. Says whether it holds more than real-time bytes. */
  hear(bytes: number[]): boolean {
    for (const { message } of this.#heard.push(bytes)) {
      for (const { id, mode, sends, off } of controlsOf(this.#profile, "button", true)) {
        if (mode !== "latched" || sends.kind !== "note" || !isFor(sends, message)) continue;
        if (valueOf(message) === off) this.#latchedOn.delete(id);
        else this.#latchedOn.add(id);
      }
    }
    return bytes.some((byte) => byte < FIRST_REALTIME);
  }

  /** Opens every contact, and brings every wiper back. */
  rest(): Plan {
    const plan = new PlanBuilder();
    for (const [control, kind] of this.#moved) {
      if (kind === "contact") plan.release(control);
      else plan.move(control, REST_COUNTS);
    }
    return plan.build();
  }

  /** Ends every note that the device was sent, and puts its lights out. */
  silence(): Plan {
    const plan = new PlanBuilder();
    for (const address of this.#raised.values()) {
      plan.send(bytesFor(address, this.#offFor(address))).wait(1.5);
    }
    return plan.build();
  }

  /** Presses once more each latched button that the rig has left sounding. */
  unlatch(): Plan {
    const plan = new PlanBuilder();
    for (const id of this.#latchedOn) {
      if (this.#pressed.has(id)) plan.wait(TAP_MS).press(id).wait(TAP_MS).release(id).wait(TAP_MS);
    }
    return plan.build();
  }

  #offFor(address: Address): number {
    return controlsOf(this.#profile, "led", true).find(({ follows }) =>
      sameAddress(follows, address)
    )
      ?.off ?? 0;
  }
}
