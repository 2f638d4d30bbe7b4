import { chatterIn, withoutChatter } from "../../checks/surveys/chatter.ts";
import { type Button, buttonFrom } from "../../profile/kinds/button.ts";
import { type Pot, potFrom } from "../../profile/kinds/pot.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import type { PinTrial, Tried } from "../../trace/pin_trial.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import type { Address } from "../../wire/address.ts";
import type { MidiMessage } from "../../wire/midi.ts";
import type { Malformed } from "../../wire/midi_parser.ts";
import type { DraftControl } from "../base/draft.ts";

/** A control that was found in firmware, and the pins that it is on. */
export type Found = DraftControl & { pins: string[] };

/** How long unknown firmware is listened to for what it sends by itself. */
const IDLE_MS = 3000;

/** A button or a pot, named after its pin, for trying that pin. What it sends does not matter. */
export function standInButton(pin: string, active?: "low" | "high"): Button {
  return buttonFrom(pin, { pin, active, sends: { cc: 0 } });
}

export function standInPot(pin: string): Pot {
  return potFrom(pin, { pin, sends: { cc: 0 } });
}

/** One search through the pins of unknown firmware. */
export class PinSearch {
  readonly found: Found[] = [];
  /** What went out, whatever it was, when a pin was pressed. */
  readonly sentOnPresses: TimedMessage[] = [];
  /** One pin answered, but not from the first press on: the firmware was still starting. */
  wasEarly = false;
  /** One of each thing that it sends by itself. */
  chatter: TimedMessage[] = [];

  private constructor(readonly trial: PinTrial) {}

  static async begin(trial: PinTrial): Promise<PinSearch> {
    // An unknown pin rests as a pot would, or as a switch with its resistor.
    trial.others = trial.open.map((pin) =>
      trial.analog.includes(pin) ? standInPot(pin) : standInButton(pin)
    );

    const search = new PinSearch(trial);
    search.chatter = chatterIn(
      await search.play({ controls: [] }, new PlanBuilder().wait(IDLE_MS)),
    );
    return search;
  }

  /** The pins that the firmware may read. */
  get inputs(): string[] {
    return [...this.trial.pulledUp, ...this.trial.open];
  }

  isFree(pin: string): boolean {
    return !this.found.some(({ pins }) => pins.includes(pin));
  }

  /** All that the firmware sends in a plan. */
  async play(tried: Tried, plan: PlanBuilder): Promise<TimedMessage[]> {
    const trace = await this.trial.play(tried, plan.build());
    return between(midiMessages(trace), 0, Infinity);
  }

  /** What it sends in a plan, less what it sends by itself. */
  async responseTo(tried: Tried, plan: PlanBuilder): Promise<TimedMessage[]> {
    return withoutChatter(await this.play(tried, plan), this.chatter);
  }
}

/** What a person's control sent. */
export interface Heard {
  messages: (MidiMessage | Malformed)[];
  /** The address that it used most, and the values that went there. */
  sends: Address;
  values: number[];
  /** For its id: "cc20". */
  name: string;
}

/** A control that a person worked. */
export interface Worked extends DraftControl {
  /** A light may follow its message. */
  mayHaveLight?: boolean;
}

/** How one kind of control is recognised. Each way gives nothing for a control of another kind. */
export interface Learner {
  /** Tries one input pin of firmware. */
  onPin?(search: PinSearch, pin: string): Promise<Found | undefined>;
  /** Adds to a search what it finds among the pins that are left. */
  amongTheRest?(search: PinSearch): Promise<void>;
  /** Judges what a control sent as a person worked it. */
  byHand?(heard: Heard): Worked | undefined;
}
