// One performance as it came back: each note against the clock that the device was really sent.

import { align, commonShift } from "../../groove/align.ts";
import { type Judged, timeOf } from "../../groove/judged.ts";
import { CLOCKS_PER_BEAT } from "../../groove/stream.ts";
import { firstWhere } from "../../maths/ordered.ts";
import { percentile } from "../../maths/statistics.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { stallsIn, stallUs, type Trace } from "../../trace/trace.ts";
import type { Expectation } from "./performance.ts";

/** A note of a take. Its error is what is left once the lag that all share is taken off. */
export interface LiveNote extends Judged {
  atUs: number;
  /** How much of its error may be the rig's. */
  doubtMs: number;
  /** It came with another velocity than the accents give. */
  isMisaccented?: boolean;
}

export interface Take {
  trace: Trace;
  bpm: number;
  /** In order of time. */
  notes: LiveNote[];
  /** By how much the notes are late together; negative if they are early. */
  lagMs: number;
  /** How far a note may be from its place, what the settings leave open included. */
  allowedMs: number;
  /** Notes that came back and were never ended. */
  stuck: TimedMessage[];
  /** Beats by which everything came later than the profile says. */
  shift?: number;
  /** Whatever came that is not a note on the expected channel. */
  others: TimedMessage[];
}

/** A device may date a note by its first byte or by its last, and looks at its port only so often. */
const STAMP_MS = 2;
/** A stall this many clocks before a note may have upset the device's idea of the tempo. */
const TEMPO_CLOCKS = 8;

type NoteMessage = TimedMessage & {
  message: { kind: "note-on" | "note-off"; channel: number; note: number; velocity: number };
};

const isNote = (each: TimedMessage): each is NoteMessage => /^note-o/.test(each.message.kind);
const isOn = ({ message }: NoteMessage): boolean =>
  message.kind === "note-on" && message.velocity > 0;

/** Between times and beats, by the clocks that follow Start. */
function clockOf(
  sent: TimedMessage[],
): { beatAt(atUs: number): number; timeOf(beat: number): number } {
  const realtime = (name: string) => ({ message }: TimedMessage): boolean =>
    message.kind === "realtime" && message.name === name;
  const times = sent.slice(sent.findLastIndex(realtime("start"))).filter(realtime("clock")).map((
    { atUs },
  ) => atUs);
  const within = (index: number): number => Math.max(0, Math.min(times.length - 2, index));
  return {
    beatAt(atUs) {
      const last = within(firstWhere(times.length, (i) => times[i] > atUs) - 1);
      return (last + (atUs - times[last]) / (times[last + 1] - times[last] || 1)) / CLOCKS_PER_BEAT;
    },
    timeOf(beat) {
      const last = within(Math.floor(beat * CLOCKS_PER_BEAT + 1e-9));
      return times[last] + (beat * CLOCKS_PER_BEAT - last) * (times[last + 1] - times[last]);
    },
  };
}

/** The lag of most notes if they agree on one; otherwise that of the earlier ones, which cannot be swing. */
function lagOf(errorsMs: number[], allowedMs: number): number {
  const sorted = errorsMs.toSorted((a, b) => a - b);
  const [low, middle, high] = [20, 50, 80].map((percent) => percentile(sorted, percent) ?? 0);
  if (high - low <= allowedMs) return middle < -allowedMs ? middle : Math.max(0, middle);
  return Math.max(0, percentile(sorted.filter((each) => each >= -allowedMs), 20) ?? 0);
}

function stuckIn(notes: NoteMessage[]): NoteMessage[] {
  const sounding = new Map<number, NoteMessage>();
  for (const each of notes) {
    if (isOn(each)) sounding.set(each.message.note, each);
    else sounding.delete(each.message.note);
  }
  return [...sounding.values()];
}

export function takeOf(trace: Trace, expectation: Expectation, bpm: number, limitMs: number): Take {
  const {
    device: { settings, ppq, channel, outChannel, notes: [low, high] },
    stepBeats,
    quantizer,
  } = expectation;
  const {
    strength = 100,
    humanize = 0,
    humanizeVelocity = 0,
    delay = 0,
    accents,
    groove,
    velocity = accents ? 100 : groove?.velocity,
  } = settings;
  const beatMs = 60_000 / bpm;
  const went = midiMessages(trace, "midi-in");
  const came = midiMessages(trace).filter(({ atUs }) => atUs >= 0);
  const clock = clockOf(went);
  // What a device makes of its own, such as a click, is on other keys or channels.
  const isOurs = (each: TimedMessage): each is NoteMessage =>
    isNote(each) && each.message.channel === outChannel && each.message.note >= low &&
    each.message.note <= high;
  // A note that follows other bytes without a gap was ready, for all we know, when they were.
  const readyUs = new Map<TimedMessage, number>();
  came.forEach((each, i) => {
    const isQueued = i > 0 && each.startUs - came[i - 1].atUs < trace.byteUs &&
      each.startUs - readyUs.get(came[i - 1])! < 16 * trace.byteUs;
    readyUs.set(each, isQueued ? readyUs.get(came[i - 1])! : each.startUs);
  });

  const sent = went.filter(isNote).filter(isOn).map(({ atUs, message: { note, velocity } }) => {
    const played = clock.beatAt(atUs);
    const { beat: expected, velocity: shaped } = expectation.of(played, velocity);
    return { lane: note, atUs, played, expected, velocity: shaped };
  });
  const heard = came.filter(isOurs).filter(isOn).map((each) => (
    {
      lane: each.message.note,
      each,
      velocity: each.message.velocity,
      actual: clock.beatAt(each.startUs),
    }
  ));
  // What is not taken off by full strength keeps the error of the device's own ticks.
  const allowedMs = limitMs +
    beatMs * (strength * humanize / 1e4 * stepBeats + (strength < 100 ? 1 / ppq : 0));
  const pairs = align(sent, heard, Math.max(1, 2 * stepBeats), 3 * allowedMs / beatMs);
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};

  const measured = sent.map((note) => {
    const partner = pairs.get(note);
    const untilUs = partner?.each.atUs ?? clock.timeOf(note.expected);
    const stalledUs = stallsIn(
      trace,
      note.atUs - 1000 * TEMPO_CLOCKS * beatMs / CLOCKS_PER_BEAT,
      Math.max(untilUs, clock.timeOf(note.expected)),
    )
      .reduce((most, stall) => Math.max(most, stallUs(stall)), 0);
    const doubtMs = (overUs + underUs + stalledUs) / 1000;
    const places = [
      note.expected,
      ...expectation.otherPlaces(note.played, (STAMP_MS + doubtMs) / beatMs + 1 / ppq),
    ];
    const expected = partner
      ? places.reduce((a, b) => Math.abs(b - partner.actual) < Math.abs(a - partner.actual) ? b : a)
      : note.expected;
    const [earliestMs, latestMs] = partner
      ? [readyUs.get(partner.each)!, partner.each.startUs].map((us) =>
        (us - clock.timeOf(expected)) / 1000
      )
      : [];
    return { note, partner, expected, doubtMs, earliestMs, latestMs };
  });
  const lagMs = lagOf(measured.flatMap(({ earliestMs }) => earliestMs ?? []), allowedMs);

  const notes = measured.map(
    (
      {
        note: { lane, atUs, played, velocity: shaped, expected: usual },
        partner,
        expected,
        doubtMs,
        earliestMs,
        latestMs,
      },
    ): LiveNote => {
      const { step, straight } = quantizer.pointOf(played * ppq);
      // The pictures show each note against where it was played, so the declared delay is taken off.
      const known = {
        channel,
        note: lane,
        played,
        expected: expected - delay,
        step,
        straight: straight / ppq,
        length: 0.4 * stepBeats,
        doubtMs,
      };
      if (!partner) return { ...known, fate: "lost", atUs };
      const errorMs = Math.min(latestMs, Math.max(earliestMs, lagMs)) - lagMs;
      return {
        ...known,
        fate: Math.abs(errorMs) <= allowedMs ? "on" : "off",
        atUs: partner.each.atUs,
        actual: expected - delay + errorMs / beatMs,
        errorMs,
        isMisaccented: Boolean(velocity) && expected === usual &&
          Math.abs(partner.velocity - shaped) > 1 + humanizeVelocity,
      };
    },
  );
  const paired = new Set(pairs.values());
  const extras = heard.filter((each) => !paired.has(each)).map((
    { lane, actual, each },
  ): LiveNote => (
    {
      fate: "extra",
      channel: outChannel,
      note: lane,
      actual: actual - delay,
      atUs: each.atUs,
      doubtMs: 0,
    }
  ));
  const slack = (3 * allowedMs + overUs / 1000) / beatMs;
  return {
    trace,
    bpm,
    notes: [...notes, ...extras].sort((a, b) => timeOf(a) - timeOf(b)),
    lagMs,
    allowedMs,
    stuck: stuckIn(came.filter(isOurs)),
    shift: commonShift(sent, heard, stepBeats, stepBeats / 2 + slack),
    others: came.filter((each) => !isOurs(each) && each.message.kind !== "realtime"),
  };
}
