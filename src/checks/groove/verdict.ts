// Judges one take: first which notes came, and then when.

import { bestFit, type Fit } from "../../groove/fit.ts";
import { isFaulty, type Judged, timeOf } from "../../groove/judged.ts";
import { describeSettings } from "../../groove/settings.ts";
import { liveAim } from "../../groove/stream.ts";
import { count, figure, ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import {
  chartOf,
  describeFaults,
  describeFit,
  findingsOf,
  fitsOtherwise,
  tallyOf,
  worstOf,
} from "../../result/groove_findings.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import { stallsIn } from "../../trace/trace.ts";
import { type Bounds, tooClose } from "../base/uncertainty.ts";
import type { Expectation } from "./performance.ts";
import type { LiveNote, Take } from "./take.ts";

/** If the rig's stalls put no more than this share of the notes in doubt, the rest decide. */
const FEW = 0.2;

type Verdict = Pick<Finding, "status" | "message" | "mend" | "margin"> & { markUs?: number };

function positionOf(note: Judged): string {
  const beat = Math.max(0, timeOf(note)) + 1e-6;
  return `bar ${Math.floor(beat / 4) + 1}, beat ${figure(1 + beat % 4)}`;
}

function fitFor(
  { notes, allowedMs, bpm }: Take,
  { device: { settings, ppq } }: Expectation,
): Fit | undefined {
  const moves = notes.flatMap(({ played, actual }) =>
    played === undefined || actual === undefined ? [] : { tick: played * ppq, actual: actual * ppq }
  );
  if (moves.length === 0) return undefined;

  const delayTicks = (settings.delay ?? 0) * ppq;
  const allowedTicks = allowedMs * bpm / 60_000 * ppq;
  return bestFit(
    moves,
    ppq,
    allowedTicks,
    settings,
    (quantizer, tick) => liveAim(quantizer, { tick, note: 0, velocity: 64 }, ppq).tick - delayTicks,
  );
}

function faultyNotes(faults: number, message: string, mend: string, markUs: number): Verdict {
  return { status: "fail", message, mend, markUs, margin: atMost("faulty notes", faults, 0) };
}

function silenceFault({ notes, others }: Take, { device }: Expectation): Verdict | undefined {
  const { count: all, lost, extra } = tallyOf(notes);
  if (lost !== all || extra) return undefined;

  const instead = others.length ? `; it sent ${described(others)}` : "";
  return faultyNotes(
    lost,
    `none of ${all} notes came back on channel ${device.outChannel}${instead}`,
    'Check that it follows MIDI clock and Start, and the "channel", "outChannel" and "notes" of "quantizer".',
    notes[0].atUs,
  );
}

function shiftFault({ notes, shift }: Take, { device }: Expectation): Verdict | undefined {
  if (!shift) return undefined;

  const beats = count(Number(figure(Math.abs(shift))), "beat");
  const delay = Number(figure((device.settings.delay ?? 0) + shift));
  return faultyNotes(
    tallyOf(notes).count,
    `every note came ${beats} ${shift > 0 ? "later" : "earlier"} than expected`,
    `If it holds notes back on purpose, give "delay": ${delay} under "quantizer".`,
    notes[0].atUs,
  );
}

function lostOrExtraFault({ notes }: Take): Verdict | undefined {
  const miscounted = notes.filter(({ fate }) => fate === "lost" || fate === "extra");
  if (!miscounted.length) return undefined;

  const timingAside = notes.map((note): LiveNote =>
    note.fate === "off" ? { ...note, fate: "on" } : note
  );
  const message = describeFaults(timingAside, positionOf);
  const mend = tallyOf(notes).lost
    ? "Look for a queue that is too short for a chord, and for notes that are dropped when their place has passed."
    : "Look for a soft thru beside the quantizer, and for a note that stays in the queue once it is sent.";
  return faultyNotes(miscounted.length, message, mend, miscounted[0].atUs);
}

function stuckFault({ stuck }: Take): Verdict | undefined {
  if (!stuck.length) return undefined;
  return faultyNotes(
    stuck.length,
    `${count(stuck.length, "note")} never ended: ${described(stuck)}`,
    "Hold a note-off back as long as its note-on, so that it cannot overtake it.",
    stuck[0].atUs,
  );
}

function earlyFault({ notes, allowedMs, lagMs, trace }: Take): Verdict | undefined {
  const isEarly = -lagMs - (trace.doubt?.underUs ?? 0) / 1000 > allowedMs;
  if (!isEarly) return undefined;

  return {
    status: "fail",
    message: `the notes all come ${ms(-lagMs)} early`,
    mend: "Look for clocks that are counted from 1: the first one after Start is the beat itself.",
    margin: atMost("error", -lagMs, allowedMs, "ms"),
    markUs: notes[0].atUs,
  };
}

function misplacedMend(passedAnotherTempo: boolean, fitsOtherSettings: boolean): string {
  if (passedAnotherTempo) {
    return 'It kept time at another tempo. Make it follow the clock; or, if it has just one tempo, give "bpm".';
  }
  if (fitsOtherSettings) {
    return 'Make the device and the profile\'s "quantizer" agree on the settings.';
  }
  return 'Check which step is swung, that steps count from Start, and the "ppq", "delay" and "late" of "quantizer".';
}

function misplacedFault(
  { notes, allowedMs }: Take,
  { device }: Expectation,
  fit: Fit | undefined,
  passedAnotherTempo: boolean,
): Verdict | undefined {
  const surelyOff = notes.filter(isFaulty)
    .filter(({ errorMs, uncertaintyMs }) => Math.abs(errorMs!) - uncertaintyMs > allowedMs);
  if (!surelyOff.length) return undefined;

  const fitsOtherSettings = fitsOtherwise(fit, device.settings);
  const otherSettings = fitsOtherSettings ? `; ${describeFit(fit!)}` : "";
  return {
    status: "fail",
    message: describeFaults(notes, positionOf) + otherSettings,
    mend: misplacedMend(passedAnotherTempo, fitsOtherSettings),
    margin: atMost("error", tallyOf(notes).maxError, allowedMs, "ms"),
    markUs: worstOf(surelyOff)!.atUs,
  };
}

function lagBounds({ lagMs, trace }: Take): Bounds {
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};
  return { lowMs: Math.max(0, lagMs - overUs / 1000), highMs: lagMs + underUs / 1000 };
}

function lateFault(take: Take, lagLimitMs: number): Verdict | undefined {
  const isLate = lagBounds(take).lowMs > lagLimitMs;
  if (!isLate) return undefined;

  return {
    status: "fail",
    message: `the notes keep the groove, but all come ${ms(take.lagMs)} late; ` +
      `the limit is ${ms(lagLimitMs)}`,
    mend: "Look for a delay in the loop, a long audio period, and a clock that is missed at Start.",
    margin: atMost("lag", take.lagMs, lagLimitMs, "ms"),
    markUs: take.notes[0].atUs,
  };
}

function accentFault({ notes }: Take): Verdict | undefined {
  const wrong = notes.filter(({ isMisaccented }) => isMisaccented);
  if (!wrong.length) return undefined;

  return faultyNotes(
    wrong.length,
    `${wrong.length} of ${notes.length} notes have another velocity than the accents give`,
    'Make the device and the profile agree on "accents" and "velocity".',
    wrong[0].atUs,
  );
}

/** The notes, less those that are off near a stall of the rig, if they are few. */
function withoutStalled({ notes, trace }: Take): LiveNote[] {
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};
  const stalled = notes.filter(isFaulty)
    .filter(({ uncertaintyMs }) => uncertaintyMs > (overUs + underUs) / 1000 + 1e-6);
  if (stalled.length > FEW * notes.length) return notes;
  return notes.filter((note) => !stalled.includes(note));
}

/** For a take with no sure fault: a pass, unless the rig is too coarse to tell. */
function faultlessVerdict(take: Take, { device }: Expectation, lagLimitMs: number): Verdict {
  const { allowedMs, lagMs } = take;
  const judged = withoutStalled(take);
  const { maxError } = tallyOf(judged);
  const message = `${count(judged.length, "note")} within ${ms(maxError)} ` +
    `of ${describeSettings(device.settings)}, after a lag of ${ms(lagMs)}`;

  const uncertaintyMs = worstOf(judged)?.uncertaintyMs ?? 0;
  const errorBounds = { lowMs: Math.max(0, maxError - uncertaintyMs), highMs: maxError };
  const close = tooClose(errorBounds, allowedMs) ?? tooClose(lagBounds(take), lagLimitMs);
  if (close) return { status: close.status, message: message + close.more, mend: close.mend };

  return { status: "pass", message, margin: atMost("error", maxError, allowedMs, "ms") };
}

/** What is wrong with the notes that came, their timing aside. Next to an xrun, that is the rig's error. */
function countingFault(take: Take, expectation: Expectation): Verdict | undefined {
  const fault = silenceFault(take, expectation) ?? shiftFault(take, expectation) ??
    lostOrExtraFault(take) ?? stuckFault(take);
  if (!fault) return undefined;

  const heldUs = 1000 * 60_000 / take.bpm * (1 + (expectation.device.settings.delay ?? 0));
  const stalls = stallsIn(take.trace, fault.markUs! - 500_000, fault.markUs! + heldUs);
  if (!stalls.some(({ isLossy }) => isLossy)) return fault;

  return {
    ...fault,
    status: "error",
    message: `the rig failed: next to one of JACK's xruns, ${fault.message}`,
    mend: "Start jackd with -S, or with a longer period.",
  };
}

export function judgeTake(
  take: Take,
  expectation: Expectation,
  lagLimitMs: number,
  passedAnotherTempo: boolean,
): Finding {
  const { notes, trace, bpm, lagMs } = take;
  const { quantizer, device: { ppq, settings } } = expectation;
  const fit = take.shift ? undefined : fitFor(take, expectation);

  const { markUs, ...verdict } = countingFault(take, expectation) ??
    earlyFault(take) ??
    misplacedFault(take, expectation, fit, passedAnotherTempo) ??
    lateFault(take, lagLimitMs) ??
    accentFault(take) ??
    faultlessVerdict(take, expectation, lagLimitMs);

  return {
    ...verdict,
    control: `${bpm} BPM`,
    measurements: {
      ...tallyOf(notes),
      lag: lagMs,
      bpm,
      uncertainty: trace.doubt && trace.doubt.overUs / 1000,
    },
    chart: chartOf(notes, quantizer.pattern, ppq, 4),
    groove: findingsOf(notes, settings, fit, positionOf),
    ...(markUs !== undefined &&
      { evidence: { trace, markUs, fromUs: markUs - 80_000, toUs: markUs + 40_000 } }),
    allowsForStalls: true,
  };
}
