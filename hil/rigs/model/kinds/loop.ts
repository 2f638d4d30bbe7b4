import type { Bank } from "../../../../src/profile/kinds/bank.ts";
import type { Profile } from "../../../../src/profile/profile.ts";
import type { Observation } from "../../../../src/trace/trace.ts";
import type { Address } from "../../../../src/wire/address.ts";
import type { MidiMessage } from "../../../../src/wire/midi.ts";
import { Fader } from "../../../parts/fader.ts";
import type { Wiper } from "../../../parts/wiper.ts";

/** What the model's main loop offers its controls. */
export interface Loop {
  readonly nowUs: number;
  readonly isLineFree: boolean;
  readonly contacts: Map<string, (closed: boolean) => void>;
  readonly wipers: Map<string, Wiper>;
  readonly faders: Map<string, Fader>;
  /** The bank that each bank is in. */
  readonly banks: Map<Bank, number>;
  poll(work: () => void): void;
  listen(hear: (message: MidiMessage) => void): void;
  /** Calls `edge` for each debounced change of a contact. */
  debounce(id: string, edge: (isPress: boolean) => void): void;
  /** Where a control's message goes at present. */
  banked(id: string, address: Address): Address;
  send(bytes: number[]): void;
  observe(seen: Observation): void;
}

/** The sound behaviour of one kind of control, with no pins between it and the rig. */
export interface Model<C> {
  /** Why the model cannot stand in for this one, if it cannot. */
  obstacle?(control: C): string | undefined;
  add?(loop: Loop, control: C, profile: Profile): void;
}
