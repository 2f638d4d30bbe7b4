// What sends each lane: by the profile if there is one, and else by the look of its messages.

import type { Switching } from "../../looper/inspect/controller.ts";
import { assembliesOf, isInput, sentBy } from "../../profile/controls.ts";
import { type Control, kindOf } from "../../profile/kinds/all.ts";
import type { Profile } from "../../profile/profile.ts";
import { partsOf, sameAddress } from "../../wire/address.ts";
import type { Lane } from "./lane.ts";
import type { Tally } from "./tally.ts";

/** What might be an encoder or a wheel is a loop only at a pace that no hand keeps up. */
const ENCODER_LOOP_MS = 4;
const NOTE_LOOP_MS = 15;
const PARAMETER_CONTROLLERS = [6, 38, 96, 97, 98, 99, 100, 101];
const SELECT_NRPN = 99;
const SELECT_RPN = 101;

export class LaneRoles {
  constructor(readonly tally: Tally, readonly profile?: Profile) {}

  controlOf({ address }: Lane): Control | undefined {
    return this.profile?.controls.find((control) =>
      isInput(control) && partsOf(control.sends).some((each) => sameAddress(each, address))
    );
  }

  switchingOf(lane: Lane): Switching | undefined {
    const control = this.controlOf(lane);
    return control && kindOf(control).switching?.(control);
  }

  /** The fine half of a 14-bit value, or a part of a parameter's message. */
  isPart(lane: Lane): boolean {
    const { kind, number } = lane.address;
    if (kind !== "cc") return false;

    if (PARAMETER_CONTROLLERS.includes(number)) {
      return this.#channelHas(lane, SELECT_NRPN) || this.#channelHas(lane, SELECT_RPN);
    }
    return number >= 32 && number < 64 && this.#channelHas(lane, number - 32);
  }

  isEncoder(lane: Lane): boolean {
    if (this.#isDeclaredEncoder(lane)) return true;

    // A stream of steps has repeats, and never a 0.
    const looksRelative = lane.address.kind === "cc" && lane.hasRepeats && !lane.isAbsolute;
    return looksRelative && !this.controlOf(lane);
  }

  isLoop(lane: Lane): boolean {
    if (!lane.incidents.loop || this.isPart(lane)) return false;

    const { kind, number } = lane.address;
    const isCoarse = kind === "cc" && number < 32 && this.#channelHas(lane, number + 32);
    const isChatter = lane.incidents.chatter && !lane.hasRepeats;
    if (isCoarse || kind === "pitchBend" || isChatter) return false;

    if (kind === "note" || kind === "program") return lane.loop.gapMs < NOTE_LOOP_MS;
    if (!this.isEncoder(lane)) return true;
    return !this.#isDeclaredEncoder(lane) && lane.loop.gapMs < ENCODER_LOOP_MS;
  }

  #channelHas({ port, address }: Lane, controller: number): boolean {
    return this.tally.ports[port].hasController(address.channel, controller);
  }

  #isDeclaredEncoder({ address }: Lane): boolean {
    const addresses = assembliesOf(this.profile ?? {}, "encoder").flatMap(sentBy);
    return addresses.some((each) => sameAddress(each, address));
  }
}
