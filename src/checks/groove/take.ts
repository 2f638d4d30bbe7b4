// One performance as it came back: each note against the clock that the device was really sent.

import { align, commonShift, type Heard, type Sent } from "../../groove/align.ts";
import { type Judged, timeOf } from "../../groove/judged.ts";
import { percentile } from "../../maths/statistics.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { stallsIn, stallUs, type Trace } from "../../trace/trace.ts";
import { CLOCKS_PER_BEAT } from "../../wire/midi.ts";
import type { Expectation } from "./performance.ts";
import { SongClock } from "./song_clock.ts";

/** A note of a take. Its error is what is left once the lag that all share is taken off. */
export interface LiveNote extends Judged {
  atUs: number;
  /** How much of its error may be the rig's. */
  uncertaintyMs: number;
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

interface SentNote extends Sent {
  atUs: number;
}

interface HeardNote extends Heard {
  atUs: number;
  startUs: number;
  /** When it may have been waiting to be sent. */
  readyUs: number;
}

/** A note that was sent, against its place. */
interface Measured {
  note: SentNote;
  /** Of the places that the device may rightly have chosen, the nearest to where it came. */
  expected: number;
  uncertaintyMs: number;
  /** What came back for it, and the least and the most that this is late by. */
  answer?: { heard: HeardNote; earliestMs: number; latestMs: number };
}

/** What every note of a take is held against. */
interface Reference {
  expectation: Expectation;
  trace: Trace;
  clock: SongClock;
  beatMs: number;
  allowedMs: number;
}

const isNote = (each: TimedMessage): each is NoteMessage => /^note-o/.test(each.message.kind);
const isOn = ({ message }: NoteMessage): boolean =>
  message.kind === "note-on" && message.velocity > 0;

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

/** A note that follows other bytes without a gap was ready, for all we know, when they were. */
function readyTimesUs(messages: TimedMessage[], byteUs: number): Map<TimedMessage, number> {
  const readyUs = new Map<TimedMessage, number>();
  messages.forEach((each, index) => {
    const before = messages[index - 1];
    const isQueued = index > 0 && each.startUs - before.atUs < byteUs &&
      each.startUs - readyUs.get(before)! < 16 * byteUs;
    readyUs.set(each, isQueued ? readyUs.get(before)! : each.startUs);
  });
  return readyUs;
}

function allowedMsFor({ device, stepBeats }: Expectation, beatMs: number, limitMs: number): number {
  const { strength = 100, humanize = 0 } = device.settings;
  const humanizedBeats = strength * humanize / 1e4 * stepBeats;
  // What is not taken off by full strength keeps the error of the device's own ticks.
  const tickBeats = strength < 100 ? 1 / device.ppq : 0;
  return limitMs + beatMs * (humanizedBeats + tickBeats);
}

function sentNote({ expectation, clock }: Reference, { atUs, message }: NoteMessage): SentNote {
  const played = clock.beatAt(atUs);
  const { beat, velocity } = expectation.of(played, message.velocity);
  return { lane: message.note, atUs, played, expected: beat, velocity };
}

function heardNote({ clock }: Reference, heard: NoteMessage, readyUs: number): HeardNote {
  const { atUs, startUs, message: { note, velocity } } = heard;
  return { lane: note, velocity, actual: clock.beatAt(startUs), atUs, startUs, readyUs };
}

/** How much of a note's error may be the rig's, its longest stall meanwhile included. */
function uncertaintyMsOf(reference: Reference, note: SentNote, heard?: HeardNote): number {
  const { trace, clock, beatMs } = reference;
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};

  const dueUs = clock.timeUsOf(note.expected);
  const fromUs = note.atUs - 1000 * TEMPO_CLOCKS * beatMs / CLOCKS_PER_BEAT;
  const stalledUs = stallsIn(trace, fromUs, Math.max(heard?.atUs ?? dueUs, dueUs))
    .reduce((most, stall) => Math.max(most, stallUs(stall)), 0);
  return (overUs + underUs + stalledUs) / 1000;
}

function measure(reference: Reference, note: SentNote, heard?: HeardNote): Measured {
  const { expectation, clock, beatMs } = reference;
  const uncertaintyMs = uncertaintyMsOf(reference, note, heard);
  if (!heard) return { note, expected: note.expected, uncertaintyMs };

  const uncertaintyBeats = (STAMP_MS + uncertaintyMs) / beatMs + 1 / expectation.device.ppq;
  const places = [note.expected, ...expectation.otherPlaces(note.played, uncertaintyBeats)];
  const distance = (place: number): number => Math.abs(place - heard.actual);
  const expected = places.reduce((a, b) => distance(b) < distance(a) ? b : a);

  const dueUs = clock.timeUsOf(expected);
  const earliestMs = (heard.readyUs - dueUs) / 1000;
  const latestMs = (heard.startUs - dueUs) / 1000;
  return { note, expected, uncertaintyMs, answer: { heard, earliestMs, latestMs } };
}

function isMisaccented({ device }: Expectation, note: SentNote, heard: HeardNote): boolean {
  const { accents, groove, humanizeVelocity = 0 } = device.settings;
  const { velocity: accentStrength = accents ? 100 : groove?.velocity } = device.settings;
  return Boolean(accentStrength) && Math.abs(heard.velocity - note.velocity) > 1 + humanizeVelocity;
}

function judgeNote(reference: Reference, measured: Measured, lagMs: number): LiveNote {
  const { expectation, beatMs, allowedMs } = reference;
  const { device: { channel, ppq, settings: { delay = 0 } }, quantizer, stepBeats } = expectation;
  const { note, expected, uncertaintyMs, answer } = measured;

  const { step, straight } = quantizer.pointOf(note.played * ppq);
  // The pictures show each note against where it was played, so the declared delay is taken off.
  const known = {
    channel,
    note: note.lane,
    played: note.played,
    expected: expected - delay,
    step,
    straight: straight / ppq,
    length: 0.4 * stepBeats,
    uncertaintyMs,
  };
  if (!answer) return { ...known, fate: "lost", atUs: note.atUs };

  const { heard, earliestMs, latestMs } = answer;
  const errorMs = Math.min(latestMs, Math.max(earliestMs, lagMs)) - lagMs;
  return {
    ...known,
    fate: Math.abs(errorMs) <= allowedMs ? "on" : "off",
    atUs: heard.atUs,
    actual: expected - delay + errorMs / beatMs,
    errorMs,
    isMisaccented: expected === note.expected && isMisaccented(expectation, note, heard),
  };
}

function extraNote({ device }: Expectation, { lane, actual, atUs }: HeardNote): LiveNote {
  const { outChannel: channel, settings: { delay = 0 } } = device;
  return { fate: "extra", channel, note: lane, actual: actual - delay, atUs, uncertaintyMs: 0 };
}

export function takeOf(trace: Trace, expectation: Expectation, bpm: number, limitMs: number): Take {
  const { device: { outChannel, notes: [low, high] }, stepBeats } = expectation;
  const inputs = midiMessages(trace, "midi-in");
  const outputs = midiMessages(trace).filter(({ atUs }) => atUs >= 0);
  // What a device makes of its own, such as a click, is on other keys or channels.
  const isOurs = (each: TimedMessage): each is NoteMessage =>
    isNote(each) && each.message.channel === outChannel && each.message.note >= low &&
    each.message.note <= high;
  const ours = outputs.filter(isOurs);

  const beatMs = 60_000 / bpm;
  const allowedMs = allowedMsFor(expectation, beatMs, limitMs);
  const reference = { expectation, trace, clock: new SongClock(inputs), beatMs, allowedMs };

  const readyUs = readyTimesUs(outputs, trace.byteUs);
  const sent = inputs.filter(isNote).filter(isOn).map((each) => sentNote(reference, each));
  const heard = ours.filter(isOn).map((each) => heardNote(reference, each, readyUs.get(each)!));
  const pairs = align(sent, heard, Math.max(1, 2 * stepBeats), 3 * allowedMs / beatMs);

  const measured = sent.map((note) => measure(reference, note, pairs.get(note)));
  const lagMs = lagOf(measured.flatMap(({ answer }) => answer?.earliestMs ?? []), allowedMs);
  const notes = measured.map((each) => judgeNote(reference, each, lagMs));

  const paired = new Set(pairs.values());
  const extras = heard.filter((each) => !paired.has(each))
    .map((each) => extraNote(expectation, each));

  const slackBeats = (3 * allowedMs + (trace.doubt?.overUs ?? 0) / 1000) / beatMs;
  return {
    trace,
    bpm,
    notes: [...notes, ...extras].sort((a, b) => timeOf(a) - timeOf(b)),
    lagMs,
    allowedMs,
    stuck: stuckIn(ours),
    shift: commonShift(sent, heard, stepBeats, stepBeats / 2 + slackBeats),
    others: outputs.filter((each) => !isOurs(each) && each.message.kind !== "realtime"),
  };
}
