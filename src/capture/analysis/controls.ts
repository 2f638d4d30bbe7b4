// What the notes and controllers of a recording show.

import { count, duration, ms } from "../../maths/wording.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { describeAddress } from "../../wire/address.ts";
import type { Incidents, Lane } from "./lane.ts";
import { LaneRoles } from "./lane_roles.ts";
import type { Tally } from "./tally.ts";

export const NO_TIMES = "it has no times";
/** No more of one kind are listed. */
const MOST_LISTED = 12;
/** A note that is on at the end of a cutting may only be held, unless this much time has gone by. */
const STUCK_MS = 5000;
/** Or unless so many other notes have ended. */
const STUCK_NOTES = 3;

const SEND_NOTE_OFFS =
  "Send a note-off for every note-on, to the same note and channel. If the firmware does, a message was lost on the way.";

function worstFirst(a: Finding, b: Finding): number {
  const byStatus = Number(b.status === "fail") - Number(a.status === "fail");
  return byStatus || b.margin!.measured - a.margin!.measured;
}

/**
 * The worst findings of some lanes, or one for them all.
 *
 * @param words what to say if there is no lane, and if none has a fault.
 */
function judgeLanes(
  lanes: Lane[],
  words: { none: string; clean: string },
  judge: (lane: Lane) => Finding | undefined,
): Finding[] {
  if (!lanes.length) return [notMeasured(`it has ${words.none} to judge`)];

  const found = lanes.flatMap((lane) => judge(lane) ?? []).sort(worstFirst);
  if (!found.length) {
    return [{
      status: "pass",
      message: `${count(lanes.length, "control")} ${words.clean}`,
      measurements: { controls: lanes.length },
      margin: atMost("incidents", 0, 0),
    }];
  }

  if (found.length > MOST_LISTED) {
    found[MOST_LISTED - 1].message += `. ${found.length - MOST_LISTED} more are not listed`;
  }
  return found.slice(0, MOST_LISTED);
}

export class ControlJudge {
  /** What devices sent. If there is only what a host sent, that. */
  readonly #lanes: Lane[];
  readonly #roles: LaneRoles;

  constructor(readonly tally: Tally, profile?: Profile) {
    const own = tally.lanes.filter(({ port }) => !tally.recording.ports[port].isToDevice);
    this.#lanes = own.length ? own : tally.lanes;
    this.#roles = new LaneRoles(tally, profile);
  }

  doubleTriggers(): Finding[] {
    if (!this.tally.isTimed) return [notMeasured(NO_TIMES)];

    const switches = this.#lanes.filter((lane) => this.#isSwitch(lane));
    const words = { none: "no button or note", clean: "never fired twice" };
    return judgeLanes(switches, words, (lane) => this.#doubleTriggerIn(lane));
  }

  chatter(): Finding[] {
    const pots = this.#lanes.filter((lane) => this.#isPot(lane));
    const words = { none: "no pot", clean: "did not chatter" };
    return judgeLanes(pots, words, (lane) => this.#chatterIn(lane));
  }

  stuckNotes(): Finding[] {
    const notes = this.#lanes.filter((lane) => this.#needsNoteOffs(lane));
    const words = { none: "no note", clean: "never stuck" };
    return judgeLanes(notes, words, (lane) => this.#stuckNoteIn(lane));
  }

  feedbackLoops(): Finding[] {
    if (!this.tally.isTimed) return [notMeasured(NO_TIMES)];

    const words = { none: "no note or controller", clean: "never ran away" };
    return judgeLanes(this.tally.lanes, words, (lane) => this.#loopIn(lane));
  }

  #isSwitch(lane: Lane): boolean {
    const { kind } = lane.address;
    if (kind === "pitchBend" || lane.isContinuous) return false;
    // A file sets its programs up as often as it likes.
    if (kind === "program" && this.tally.recording.isWhole) return false;
    return !this.#roles.isPart(lane) && !this.#roles.isLoop(lane);
  }

  #isPot(lane: Lane): boolean {
    const hasRange = lane.isContinuous || lane.address.kind === "pitchBend";
    if (!hasRange || lane.messages <= 1) return false;

    // A button may send 0 and 1.
    const roles = this.#roles;
    return !roles.isPart(lane) && !roles.isEncoder(lane) && !roles.switchingOf(lane);
  }

  #needsNoteOffs(lane: Lane): boolean {
    if (lane.address.kind !== "note" || !lane.ons || this.#roles.isLoop(lane)) return false;

    const mode = this.#roles.switchingOf(lane)?.mode;
    return mode !== "latched" && mode !== "trigger";
  }

  #doubleTriggerIn(lane: Lane): Finding | undefined {
    const found = lane.incidents.double;
    if (!found || this.tally.wasStalled(found.atMs - 50, found.atMs)) return undefined;

    return this.#failure(
      lane,
      found,
      `fired again after ${ms(found.figure)}, ${count(found.count, "time")}`,
      "Debounce both edges for longer, or replace the switch. Two copies at one instant are two routes to the monitor.",
    );
  }

  #chatterIn(lane: Lane): Finding | undefined {
    const found = lane.incidents.chatter;
    if (!found) return undefined;

    const around = lane.address.kind === "pitchBend" ? 128 * found.figure : found.figure;
    const failure = this.#failure(
      lane,
      found,
      `went to and fro around ${around}, turning back ${found.count + 5} times`,
      "Add hysteresis, and look at the pot's wiring and supply.",
    );
    if (lane.highest > 1 || this.#roles.controlOf(lane)) return failure;

    const mend =
      "If this is a button that sends 1 for on, nothing is wrong. A pot needs hysteresis.";
    return { ...failure, status: "marginal", mend };
  }

  #stuckNoteIn(lane: Lane): Finding | undefined {
    const { isOn, ons, offs, incidents: { restruck } } = lane;
    if (ons <= offs) return undefined;

    if (restruck && !this.tally.ports[lane.port].endedNotes) {
      const text = `is never ended in ${count(ons, "strike")}`;
      const mend = "That is usual for a drum pad. Anything that sustains needs its note-off.";
      return { ...this.#failure(lane, restruck, text, mend), status: "marginal" };
    }

    if (restruck && ons - Number(isOn) > offs) {
      const missing = count(ons - offs, "note-off is", "note-offs are");
      const text = `was struck again with no note-off between; ${missing} missing`;
      return this.#failure(lane, restruck, text, SEND_NOTE_OFFS);
    }

    return this.#stillOnAtEnd(lane);
  }

  #stillOnAtEnd(lane: Lane): Finding | undefined {
    const { recording, ports, isTimed, endMs, messages } = this.tally;
    const heldMs = endMs - lane.onMs;
    const endedSince = ports[lane.port].endedNotes - lane.endedBefore;

    const failure = this.#failure(
      lane,
      { count: 1, atMs: lane.onMs, index: lane.onIndex, figure: 0 },
      `is still on at the end${isTimed ? `, ${duration(heldMs / 1000)} later` : ""}`,
      SEND_NOTE_OFFS,
    );
    const isSure = recording.isWhole || endedSince >= STUCK_NOTES ||
      (isTimed && heldMs >= STUCK_MS);
    if (isSure) return failure;

    // The last thing in a cutting is as likely as not a key going down.
    const hasLasted = isTimed ? heldMs > 1000 : messages - lane.onIndex > 3;
    if (!endedSince && !hasLasted) return undefined;

    const mend =
      "It may only have been held as the recording ended. Record on until all is released.";
    return { ...failure, status: "marginal", mend };
  }

  #loopIn(lane: Lane): Finding | undefined {
    if (!this.#roles.isLoop(lane)) return undefined;

    return this.#failure(
      lane,
      lane.incidents.loop!,
      `came ${lane.loop.messages} times in a row, ${ms(lane.loop.gapMs)} apart`,
      "Something sends back what it gets: turn off MIDI thru or feedback on one side. Or the device sends on every pass of its loop.",
    );
  }

  #failure(
    lane: Lane,
    { atMs, index, count: times, evidence }: Incidents,
    text: string,
    mend: string,
  ): Finding & { excerpt?: Incidents["evidence"] } {
    const { isTimed, recording: { ports } } = this.tally;
    const name = this.#roles.controlOf(lane)?.id ?? describeAddress(lane.address);
    const first = isTimed ? duration(atMs / 1000) : `message ${index}`;

    return {
      control: ports.length > 1 ? `${name} (${ports[lane.port].name})` : name,
      status: "fail",
      message: `it ${text}; first at ${first}`,
      mend,
      measurements: { count: times, atMs: isTimed ? atMs : undefined, message: index },
      margin: atMost("incidents", times, 0),
      excerpt: evidence,
    };
  }
}
