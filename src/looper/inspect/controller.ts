// A controller, as far as a looper can tell.

import type { Address } from "../../wire/address.ts";
import type { Setup } from "../model/setup.ts";

/** How a control switches its message on and off. */
export interface Switching {
  mode: "momentary" | "latched" | "latching" | "trigger";
  /** Without it, any value but that for off may be sent for on. */
  on?: number;
  off: number;
}

export interface HeardControl {
  id: string;
  does: "sends" | "follows";
  address: Address;
  /** What else it may send. */
  also: Address[];
  switching?: Switching;
}

export interface Controller {
  controls: HeardControl[];
  /** What its owner has said of the looper that it plays. */
  looper?: Setup;
}
