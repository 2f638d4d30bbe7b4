import type { Plan } from "../../src/trace/plan.ts";

/** What to serve, and under which names. */
export interface ServerOptions {
  rig: string;
  /** The name of the MIDI port to make. With `midiOut`, both name ports that exist. */
  midi: string;
  midiOut?: string;
  /** Where to offer an AppleMIDI session, in place of that port. */
  network?: string;
  /** Paths at which to link the pseudo-terminals. */
  serial?: string;
  probe?: string;
  /** Played beforehand: firmware is translated as it first runs, which would stall it in use. */
  warmUp: [Plan, ...Plan[]];
}

/** Where a served device can be reached. */
export interface Offered {
  description: string;
  /** Missing where no system of MIDI ports works; `problems` then says why. */
  midi?: string;
  midiSystem?: string;
  problems: string[];
  serial: string;
  baud: number;
  probe: string;
}
