import { type Finding, notMeasured } from "../../result/finding.ts";
import { RigError } from "../../trace/rig.ts";
import { observed } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { Expectation, performance } from "./performance.ts";
import { takeOf } from "./take.ts";
import { judgeTake } from "./verdict.ts";

/** Two tempos with no simple ratio: a device that keeps its own cannot match both. */
const TEMPOS = [120, 77];
/** A simulated device with no controls to show that it has started is given these times, in turn. */
const STARTUPS_MS = [300, 2500, 8000];
/** On the bench, a take that the rig may have spoilt is played up to this often. */
const TRIES = 3;

/** How long a simulated device needs after power-on: the first time after which it returns a note. */
function* findStartupUs(
  { profile, rig, random }: CheckContext,
  expectation: Expectation,
): Playing<number | undefined> {
  if (rig.staysOn || profile.controls.length) return undefined;

  const bpm = expectation.device.bpm ?? TEMPOS[0];
  const plan = performance(expectation, bpm, 4, random);
  for (const startupMs of profile.startupMs ? [] : STARTUPS_MS) {
    const trace = yield { ...plan, startupUs: 1000 * startupMs };
    const { notes } = takeOf(trace, expectation, bpm, Infinity);

    // One that wakes up part of the way through has missed Start, so it is given that time too.
    if (notes.some(({ actual }) => actual !== undefined)) return 1000 * startupMs + plan.durationUs;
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
    const startupUs = yield* findStartupUs(context, expectation);

    function* tryTempo(bpm: number, passedAnotherTempo: boolean): Playing<Finding> {
      for (let tried = 1;; tried++) {
        const trace = yield { ...performance(expectation, bpm, budget.notes, random), startupUs };
        if (rig.staysOn && !observed(trace, "midi-out").length) {
          throw new RigError(
            "nothing came back. Check the ports' names and the cables, and that the quantizer is on and follows MIDI clock",
          );
        }

        const take = takeOf(trace, expectation, bpm, budget.errorMs);
        const finding = judgeTake(take, expectation, budget.lagMs, passedAnotherTempo);
        const isDecided = finding.status === "pass" || finding.status === "fail";
        if (isDecided || !rig.staysOn || tried === TRIES) return finding;
      }
    }

    const findings: Finding[] = [];
    for (const bpm of device.bpm ? [device.bpm] : TEMPOS) {
      findings.push(yield* tryTempo(bpm, findings[0]?.status === "pass"));
    }
    return findings;
  },
});
