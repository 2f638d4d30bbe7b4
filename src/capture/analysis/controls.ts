// What the notes and controllers of a recording show.

import type { Switching } from "../../looper/inspect/controller.ts";
import { count, duration, ms } from "../../maths/wording.ts";
import { assembliesOf, isInput, sentBy } from "../../profile/controls.ts";
import { type Control, kindOf } from "../../profile/kinds/all.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { describeAddress, partsOf, sameAddress } from "../../wire/address.ts";
import type { Incidents, Lane } from "./lane.ts";
import type { Tally } from "./tally.ts";

export const NO_TIMES = "it has no times";
/** No more of one kind are listed. */
const MOST_LISTED = 12;
/** A note that is on at the end of a cutting may only be held, unless this much has gone by. */
const [STUCK_MS, STUCK_NOTES] = [5000, 3];
/** What might be an encoder or a wheel is a loop only at a pace that no hand keeps up. */
const UNHUMAN_MS = 4;
const PARAMETER_CONTROLLERS = [6, 38, 96, 97, 98, 99, 100, 101];

export class ControlJudge {
  /** What devices sent. If there is only what a host sent, that. */
  readonly #lanes: Lane[];

  constructor(readonly tally: Tally, readonly profile?: Profile) {
    const own = tally.lanes.filter(({ port }) => !tally.recording.ports[port].isToDevice);
    this.#lanes = own.length ? own : tally.lanes;
  }

  doubleTriggers(): Finding[] {
    if (!this.tally.isTimed) return [notMeasured(NO_TIMES)];
    // A file sets its programs up as often as it likes.
    const others = ["pitchBend", this.tally.recording.isWhole && "program"];
    const switches = this.#lanes.filter((lane) =>
      !others.includes(lane.address.kind) && !lane.isContinuous && !this.#isPart(lane) &&
      !this.#loops(lane)
    );
    return this.#listed(switches, "no button or note", "never fired twice", (lane) => {
      const found = lane.incidents.double;
      if (!found || this.tally.wasStalled(found.atMs - 50, found.atMs)) return undefined;
      return this.#failure(
        lane,
        found,
        `fired again after ${ms(found.figure)}, ${count(found.count, "time")}`,
        "Debounce both edges for longer, or replace the switch. Two copies at one instant are two routes to the monitor.",
      );
    });
  }

  chatter(): Finding[] {
    // A button may send 0 and 1; and a stream of steps has repeats, and never a 0.
    const pots = this.#lanes.filter((lane) =>
      (lane.isContinuous || lane.address.kind === "pitchBend") && lane.messages > 1 &&
      !this.#isPart(lane) && !this.#isEncoder(lane) && !this.#switchingOf(lane)
    );
    return this.#listed(pots, "no pot", "did not chatter", (lane) => {
      const found = lane.incidents.chatter;
      if (!found) return undefined;
      const failure = this.#failure(
        lane,
        found,
        `went to and fro around ${
          lane.address.kind === "pitchBend" ? 128 * found.figure : found.figure
        }, turning back ${found.count + 5} times`,
        "Add hysteresis, and look at the pot's wiring and supply.",
      );
      return lane.highest > 1 || this.#controlOf(lane) ? failure : {
        ...failure,
        status: "marginal",
        mend: "If this is a button that sends 1 for on, nothing is wrong. A pot needs hysteresis.",
      };
    });
  }

  stuckNotes(): Finding[] {
    const { recording, ports, isTimed, nowMs } = this.tally;
    const notes = this.#lanes.filter((lane) =>
      lane.address.kind === "note" && lane.ons > 0 && !this.#loops(lane)
    ).filter((lane) => {
      const mode = this.#switchingOf(lane)?.mode;
      return mode !== "latched" && mode !== "trigger";
    });
    const MEND =
      "Send a note-off for every note-on, to the same note and channel. If the firmware does, a message was lost on the way.";
    return this.#listed(notes, "no note", "never stuck", (lane) => {
      const { isOn, ons, offs, onMs, onIndex, incidents: { restruck } } = lane;
      const { endedNotes } = ports[lane.port];
      if (ons <= offs) return undefined;
      if (!endedNotes && restruck) {
        return {
          ...this.#failure(
            lane,
            restruck,
            `is never ended in ${count(ons, "strike")}`,
            "That is usual for a drum pad. Anything that sustains needs its note-off.",
          ),
          status: "marginal",
        };
      }
      if (restruck && ons - Number(isOn) > offs) {
        return this.#failure(
          lane,
          restruck,
          `was struck again with no note-off between; ${
            count(ons - offs, "note-off is", "note-offs are")
          } missing`,
          MEND,
        );
      }
      const heldMs = Math.max(nowMs, recording.endMs ?? 0) - onMs;
      const since = endedNotes - lane.endedBefore;
      const isSure = recording.isWhole || since >= STUCK_NOTES || (isTimed && heldMs >= STUCK_MS);
      const failure = this.#failure(
        lane,
        { count: 1, atMs: onMs, index: onIndex, figure: 0 },
        `is still on at the end${isTimed ? `, ${duration(heldMs / 1000)} later` : ""}`,
        MEND,
      );
      if (isSure) return failure;
      // The last thing in a cutting is as likely as not a key going down.
      return since || (isTimed ? heldMs > 1000 : this.tally.messages - onIndex > 3)
        ? {
          ...failure,
          status: "marginal",
          mend:
            "It may only have been held as the recording ended. Record on until all is released.",
        }
        : undefined;
    });
  }

  feedbackLoops(): Finding[] {
    if (!this.tally.isTimed) return [notMeasured(NO_TIMES)];
    return this.#listed(
      this.tally.lanes,
      "no note or controller",
      "never ran away",
      (lane) =>
        this.#loops(lane)
          ? this.#failure(
            lane,
            lane.incidents.loop!,
            `came ${lane.loop.messages} times in a row, ${ms(lane.loop.gapMs)} apart`,
            "Something sends back what it gets: turn off MIDI thru or feedback on one side. Or the device sends on every pass of its loop.",
          )
          : undefined,
    );
  }

  #loops(lane: Lane): boolean {
    if (!lane.incidents.loop || this.#isPart(lane)) return false;
    const { kind, number, channel } = lane.address;
    const isCoarse = kind === "cc" && number < 32 && this.#has(lane.port, channel, number + 32);
    if (isCoarse || kind === "pitchBend" || (lane.incidents.chatter && !lane.hasRepeats)) {
      return false;
    }
    if (kind === "note" || kind === "program") return lane.loop.gapMs < 15;
    return !this.#isEncoder(lane) ||
      (!this.#isDeclaredEncoder(lane) && lane.loop.gapMs < UNHUMAN_MS);
  }

  #has(port: number, channel: number, controller: number): boolean {
    return this.tally.ports[port].lanes[(0x30 | channel - 1) << 7 | controller] !== undefined;
  }

  /** The fine half of a 14-bit value, or a part of a parameter's message. */
  #isPart({ port, address: { kind, channel, number } }: Lane): boolean {
    if (kind !== "cc") return false;
    if (PARAMETER_CONTROLLERS.includes(number)) {
      return [99, 101].some((each) => this.#has(port, channel, each));
    }
    return number >= 32 && number < 64 && this.#has(port, channel, number - 32);
  }

  #isDeclaredEncoder({ address }: Lane): boolean {
    return assembliesOf(this.profile ?? {}, "encoder").flatMap(sentBy).some((each) =>
      sameAddress(each, address)
    );
  }

  #isEncoder(lane: Lane): boolean {
    return this.#isDeclaredEncoder(lane) ||
      (!this.#controlOf(lane) && lane.address.kind === "cc" && lane.hasRepeats && !lane.isAbsolute);
  }

  #switchingOf(lane: Lane): Switching | undefined {
    const control = this.#controlOf(lane);
    return control && kindOf(control).switching?.(control);
  }

  #controlOf({ address }: Lane): Control | undefined {
    return this.profile?.controls.find((control) =>
      isInput(control) && partsOf(control.sends).some((each) => sameAddress(each, address))
    );
  }

  #failure(
    lane: Lane,
    { atMs, index, count: times, evidence }: Incidents,
    text: string,
    mend: string,
  ): Finding & { excerpt?: Incidents["evidence"] } {
    const { ports } = this.tally.recording;
    const name = this.#controlOf(lane)?.id ?? describeAddress(lane.address);
    return {
      control: ports.length > 1 ? `${name} (${ports[lane.port].name})` : name,
      status: "fail",
      message: `it ${text}; first at ${
        this.tally.isTimed ? duration(atMs / 1000) : `message ${index}`
      }`,
      mend,
      measurements: { count: times, atMs: this.tally.isTimed ? atMs : undefined, message: index },
      margin: atMost("incidents", times, 0),
      excerpt: evidence,
    };
  }

  #listed(
    lanes: Lane[],
    lacking: string,
    clean: string,
    judge: (lane: Lane) => Finding | undefined,
  ): Finding[] {
    if (!lanes.length) return [notMeasured(`it has ${lacking} to judge`)];
    const found = lanes.flatMap((lane) => judge(lane) ?? []).sort((a, b) =>
      Number(b.status === "fail") - Number(a.status === "fail") ||
      b.margin!.measured - a.margin!.measured
    );
    if (found.length > MOST_LISTED) {
      found[MOST_LISTED - 1].message += `. ${found.length - MOST_LISTED} more are not listed`;
    }
    return found.length ? found.slice(0, MOST_LISTED) : [{
      status: "pass",
      message: `${count(lanes.length, "control")} ${clean}`,
      measurements: { controls: lanes.length },
      margin: atMost("incidents", 0, 0),
    }];
  }
}
