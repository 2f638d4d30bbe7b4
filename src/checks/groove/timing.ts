import { bestFit, type Fit } from "../../groove/fit.ts";
import { isFaulty, type Judged, timeOf } from "../../groove/judged.ts";
import { describeSettings } from "../../groove/settings.ts";
import { liveAim } from "../../groove/stream.ts";
import { count, figure, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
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
import { RigError } from "../../trace/rig.ts";
import { observed, stallsIn } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { tooClose } from "../base/uncertainty.ts";
import { Expectation, performance } from "./performance.ts";
import { type Take, takeOf } from "./take.ts";

/** Two tempos with no simple ratio: a device that keeps its own cannot match both. */
const TEMPOS = [120, 77];
/** A simulated device with no controls to show that it has started is given these times, in turn. */
const STARTUPS_MS = [300, 2500, 8000];
/** On the bench, a take that the rig may have spoilt is played up to this often. */
const TRIES = 3;
/** If the rig's stalls put no more than this share of the notes in doubt, the rest decide. */
const FEW = 0.2;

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
  const delay = (settings.delay ?? 0) * ppq;
  return bestFit(
    moves,
    ppq,
    allowedMs * bpm / 60_000 * ppq,
    settings,
    (quantizer, tick) => liveAim(quantizer, { tick, note: 0, velocity: 64 }, ppq).tick - delay,
  );
}

type Verdict = Pick<Finding, "status" | "message" | "mend" | "margin"> & { markUs?: number };

/** What is wrong with the notes that came, their timing aside. */
function countingFault(take: Take, { device }: Expectation): Verdict | undefined {
  const { notes, stuck, others, shift } = take;
  const { count: all, lost, extra } = tallyOf(notes);
  const failure = (faults: number, message: string, mend: string, markUs: number): Verdict => (
    { status: "fail", message, mend, markUs, margin: atMost("faulty notes", faults, 0) }
  );
  if (lost === all && !extra) {
    return failure(
      lost,
      `none of ${all} notes came back on channel ${device.outChannel}${
        others.length ? `; it sent ${described(others)}` : ""
      }`,
      'Check that it follows MIDI clock and Start, and the "channel", "outChannel" and "notes" of "quantizer".',
      notes[0].atUs,
    );
  }
  if (shift) {
    const delay = Number(figure((device.settings.delay ?? 0) + shift));
    return failure(
      all,
      `every note came ${count(Number(figure(Math.abs(shift))), "beat")} ${
        shift > 0 ? "later" : "earlier"
      } than expected`,
      `If it holds notes back on purpose, give "delay": ${delay} under "quantizer".`,
      notes[0].atUs,
    );
  }
  const miscounted = notes.filter(({ fate }) => fate === "lost" || fate === "extra");
  if (miscounted.length) {
    const mend = lost
      ? "Look for a queue that is too short for a chord, and for notes that are dropped when their place has passed."
      : "Look for a soft thru beside the quantizer, and for a note that stays in the queue once it is sent.";
    const message = describeFaults(
      notes.map((note) => note.fate === "off" ? { ...note, fate: "on" } : note),
      positionOf,
    );
    return failure(miscounted.length, message, mend, miscounted[0].atUs);
  }
  if (stuck.length) {
    return failure(
      stuck.length,
      `${count(stuck.length, "note")} never ended: ${described(stuck)}`,
      "Hold a note-off back as long as its note-on, so that it cannot overtake it.",
      stuck[0].atUs,
    );
  }
  return undefined;
}

function timingVerdict(
  take: Take,
  expectation: Expectation,
  fit: Fit | undefined,
  lagLimitMs: number,
  isFirst: boolean,
): Verdict {
  const { notes, allowedMs, lagMs, trace } = take;
  const { settings } = expectation.device;
  const { overUs = 0, underUs = 0 } = trace.doubt ?? {};
  if (-lagMs - underUs / 1000 > allowedMs) {
    return {
      status: "fail",
      message: `the notes all come ${ms(-lagMs)} early`,
      mend:
        "Look for clocks that are counted from 1: the first one after Start is the beat itself.",
      margin: atMost("error", -lagMs, allowedMs, "ms"),
      markUs: notes[0].atUs,
    };
  }
  const off = notes.filter(isFaulty);
  const sure = off.filter(({ errorMs, doubtMs }) => Math.abs(errorMs!) - doubtMs > allowedMs);
  if (sure.length) {
    const isOther = fitsOtherwise(fit, settings);
    return {
      status: "fail",
      message: describeFaults(notes, positionOf) + (isOther ? `; ${describeFit(fit!)}` : ""),
      mend: !isFirst
        ? 'It kept time at another tempo. Make it follow the clock; or, if it has just one tempo, give "bpm".'
        : isOther
        ? 'Make the device and the profile\'s "quantizer" agree on the settings.'
        : 'Check which step is swung, that steps count from Start, and the "ppq", "delay" and "late" of "quantizer".',
      margin: atMost("error", tallyOf(notes).maxError, allowedMs, "ms"),
      markUs: worstOf(sure)!.atUs,
    };
  }
  const lag = { lowMs: Math.max(0, lagMs - overUs / 1000), highMs: lagMs + underUs / 1000 };
  if (lag.lowMs > lagLimitMs) {
    return {
      status: "fail",
      message: `the notes keep the groove, but all come ${ms(lagMs)} late; the limit is ${
        ms(lagLimitMs)
      }`,
      mend:
        "Look for a delay in the loop, a long audio period, and a clock that is missed at Start.",
      margin: atMost("lag", lagMs, lagLimitMs, "ms"),
      markUs: notes[0].atUs,
    };
  }
  const misaccented = notes.filter(({ isMisaccented }) => isMisaccented);
  if (misaccented.length) {
    return {
      status: "fail",
      message:
        `${misaccented.length} of ${notes.length} notes have another velocity than the accents give`,
      mend: 'Make the device and the profile agree on "accents" and "velocity".',
      margin: atMost("faulty notes", misaccented.length, 0),
      markUs: misaccented[0].atUs,
    };
  }

  const stalled = off.filter(({ doubtMs }) => doubtMs > (overUs + underUs) / 1000 + 1e-6);
  const judged = stalled.length <= FEW * notes.length
    ? notes.filter((note) => !stalled.includes(note))
    : notes;
  const { maxError } = tallyOf(judged);
  const message = `${count(judged.length, "note")} within ${ms(maxError)} of ${
    describeSettings(settings)
  }, after a lag of ${ms(lagMs)}`;
  const doubtMs = worstOf(judged)?.doubtMs ?? 0;
  const close = tooClose({ lowMs: Math.max(0, maxError - doubtMs), highMs: maxError }, allowedMs) ??
    tooClose(lag, lagLimitMs);
  return close
    ? { status: close.status, message: message + close.more, mend: close.mend }
    : { status: "pass", message, margin: atMost("error", maxError, allowedMs, "ms") };
}

function judge(
  take: Take,
  expectation: Expectation,
  lagLimitMs: number,
  isFirst: boolean,
): Finding {
  const { notes, trace, bpm, lagMs } = take;
  const { quantizer, device: { ppq, settings } } = expectation;
  const fault = countingFault(take, expectation);
  const fit = take.shift ? undefined : fitFor(take, expectation);
  const { markUs, ...verdict } = fault ??
    timingVerdict(take, expectation, fit, lagLimitMs, isFirst);
  const isByXrun = fault &&
    stallsIn(trace, markUs! - 500_000, markUs! + 1000 * 60_000 / bpm * (1 + (settings.delay ?? 0)))
      .some(({ isLossy }) => isLossy);
  return {
    ...verdict,
    ...(isByXrun && { status: "error", mend: "Start jackd with -S, or with a longer period." }),
    message: isByXrun
      ? `the rig failed: next to one of JACK's xruns, ${verdict.message}`
      : verdict.message,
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

/** How long a simulated device needs after power-on: the first time after which it returns a note. */
function* startupUs(
  { profile, rig }: CheckContext,
  expectation: Expectation,
  random: CheckContext["random"],
): Playing<number | undefined> {
  if (rig.staysOn || profile.controls.length) return undefined;
  const plan = performance(expectation, profile.quantizer!.bpm ?? TEMPOS[0], 4, random);
  for (const startupMs of profile.startupMs ? [] : STARTUPS_MS) {
    const take = takeOf(
      yield { ...plan, startupUs: 1000 * startupMs },
      expectation,
      profile.quantizer!.bpm ?? TEMPOS[0],
      Infinity,
    );
    // One that wakes up part of the way through has missed Start, so it is given that time too.
    if (take.notes.some(({ actual }) => actual !== undefined)) {
      return 1000 * startupMs + plan.durationUs;
    }
  }
  return 1000 * (profile.startupMs ?? STARTUPS_MS.at(-1)!);
}

export const grooveTiming: Check = defineCheck({
  id: "groove.timing",
  title: "A live quantizer puts each note where the groove says",
  needs: ["midi"],
  appliesTo: ({ quantizer }) => quantizer !== undefined,
  budget: {
    errorMs: {
      default: 3,
      description: "How far a note may be from its place, in ms",
      range: [0.1, 1000],
    },
    lagMs: {
      default: 10,
      description: "How late all notes may be together, in ms",
      range: [0, 1000],
    },
    notes: { default: 48, description: "Steps to play a note on, at each tempo", range: [4, 2000] },
  },
  *run(context) {
    const { profile: { quantizer: device }, rig, budget, random } = context;
    if (!device) return notMeasured('the profile has no "quantizer"');
    const expectation = new Expectation(device);
    const startup = yield* startupUs(context, expectation, random);
    const findings: Finding[] = [];
    for (const bpm of device.bpm ? [device.bpm] : TEMPOS) {
      let finding: Finding;
      let tried = 0;
      do {
        const trace = yield {
          ...performance(expectation, bpm, budget.notes, random),
          startupUs: startup,
        };
        if (rig.staysOn && !observed(trace, "midi-out").length) {
          throw new RigError(
            "nothing came back. Check the ports' names and the cables, and that the quantizer is on and follows MIDI clock",
          );
        }
        finding = judge(
          takeOf(trace, expectation, bpm, budget.errorMs),
          expectation,
          budget.lagMs,
          findings[0]?.status !== "pass",
        );
      } while (
        rig.staysOn && finding.status !== "pass" && finding.status !== "fail" && ++tried < TRIES
      );
      findings.push(finding);
    }
    return findings;
  },
});
