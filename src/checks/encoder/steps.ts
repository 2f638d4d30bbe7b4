import type { Random } from "../../maths/random.ts";
import { count, figure, ms } from "../../maths/wording.ts";
import { sentBy } from "../../profile/controls.ts";
import type { Encoder } from "../../profile/kinds/encoder.ts";
import { atLeast, atMost } from "../../result/margin.ts";
import type { Chart } from "../../result/result.ts";
import { MATCH_PROFILE } from "../../result/wording.ts";
import { Shaft } from "../../trace/kinds/encoder.ts";
import { midiMessages } from "../../trace/messages.ts";
import { type Bounce, PlanBuilder } from "../../trace/plan.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { describeAddress, isFor, valueOf } from "../../wire/address.ts";
import { decodeSteps, RELATIVE_MODES } from "../../wire/relative.ts";
import { type Check, defineCheck, has, type Playing } from "../base/check.ts";
import { marginFrom } from "../base/search.ts";

/** Detents a second: a careful turn, and where the search for the fastest ends. */
const [SLOW_RATE, FASTEST_RATE] = [5, 2000];
const REST_MS = 250;
/** A contact has stopped bouncing by this share of the way to the next edge. */
const BOUNCE_SHARE = 1 / 3;

/** `detents` of 0 is a nudge off a detent and back. */
interface Turn {
  detents: number;
  rate: number;
}

interface Turned extends Turn {
  fromUs: number;
  restUs: number;
  toUs: number;
}

interface Take {
  trace: Trace;
  turns: Turned[];
}

function* play(encoder: Encoder, turns: Turn[], bounceMs: number, random: Random): Playing<Take> {
  const plan = new PlanBuilder().wait(20);
  const shaft = new Shaft(encoder, plan);
  // An absolute value starts anywhere, and is known only once it has been sent: so down to 0, and up a little.
  if (encoder.mode === "absolute") {
    shaft.turn(-Math.ceil(128 / encoder.speed), 8000 / encoder.speed);
    shaft.turn(3, 600);
  }
  const played = turns.map((turn) => {
    const fromUs = plan.nowUs;
    const edgeMs = 1000 / turn.rate / encoder.pulses;
    const durationUs = Math.round(1000 * Math.min(bounceMs, BOUNCE_SHARE * edgeMs));
    const bounce = (): Bounce | undefined =>
      durationUs < 60 ? undefined : {
        durationUs,
        minGapUs: 20,
        maxGapUs: Math.max(40, durationUs >> 2),
        shape: "random",
        seed: random.seed(),
      };
    for (const edges of turn.detents ? [turn.detents * encoder.pulses] : [1, -1]) {
      shaft.edges(edges, () => edgeMs * random.between(0.85, 1.15), bounce);
    }
    return { ...turn, fromUs, restUs: plan.nowUs, toUs: plan.wait(REST_MS).nowUs };
  });
  return { trace: yield plan.build(), turns: played };
}

function stepsIn(trace: Trace, encoder: Encoder): { atUs: number; steps: number }[] {
  const { mode } = encoder;
  return midiMessages(trace).map(({ atUs, message }) => ({
    atUs,
    above: sentBy(encoder).findIndex((each) => isFor(each, message)),
    value: valueOf(message),
  }))
    .filter(({ above }) => above >= 0)
    .map(({ atUs, above, value }, index, all) => ({
      atUs,
      steps: mode === "absolute"
        ? (value - (all[index - 1]?.value ?? value) + 64 & 127) - 64
        : decodeSteps(mode, above, value),
    }));
}

function wrongIn(
  { trace, turns }: Take,
  encoder: Encoder,
): (Turned & { sum: number; backUs?: number })[] {
  const sent = stepsIn(trace, encoder);
  return turns.flatMap((turn) => {
    const own = between(sent, turn.fromUs, turn.toUs);
    const sum = own.reduce((total, { steps }) => total + steps, 0);
    const wanted = turn.detents * encoder.speed;
    // With a detent at every edge, a bounce truly is a step back.
    const backUs = encoder.pulses > 1
      ? own.find(({ steps }) => steps * wanted < 0)?.atUs
      : undefined;
    const isRight = encoder.accelerates && turn.rate > SLOW_RATE
      ? sum / wanted >= 1
      : sum === wanted;
    return isRight && backUs === undefined ? [] : [{ ...turn, sum, backUs }];
  });
}

/** Whether a slow turn with a leading b counts down. The first two get an absolute value off its ends. */
function* countsDown(encoder: Encoder): Playing<boolean> {
  const plan = new PlanBuilder().wait(20);
  const shaft = new Shaft(encoder, plan);
  for (const detents of [4, -4]) shaft.turn(detents, 800);
  const fromUs = plan.wait(REST_MS).nowUs;
  shaft.turn(3, 600);
  const sent = between(stepsIn(yield plan.wait(REST_MS).build(), encoder), fromUs, Infinity);
  return sent.reduce((sum, { steps }) => sum + steps, 0) < 0;
}

/** The setting that would make slow, clean turns come out right. */
function misdeclared(clean: Take, encoder: Encoder): string | undefined {
  const fits = (change: Partial<Encoder>, sign = 1): boolean =>
    !wrongIn({
      ...clean,
      turns: clean.turns.map((turn) => ({ ...turn, detents: sign * turn.detents })),
    }, { ...encoder, ...change }).length;
  if (fits({}, -1)) {
    return `It counts the other way: swap its pins, or set "invert": ${!encoder.invert}.`;
  }
  const mode = [...RELATIVE_MODES, "absolute" as const].find((each) =>
    fits({ mode: each }) || fits({ mode: each }, -1)
  );
  if (mode) return `It looks like "mode": "${mode}".`;
  const speed = [0.25, 0.5, 1, 2, 3, 4, 8].find((each) =>
    fits({ speed: each }) || fits({ speed: each }, -1)
  );
  return speed
    ? `It sends ${speed} for every ${encoder.pulses} edges: make the firmware and the profile agree on "pulses" and "speed".`
    : undefined;
}

function chartOf({ trace, turns }: Take, encoder: Encoder): Chart {
  let turned = 0;
  let sent = 0;
  const [{ fromUs }] = turns;
  return {
    kind: "lines",
    x: "s",
    y: "steps",
    series: [
      {
        name: "turned",
        points: turns.flatMap((
          turn,
        ): [number, number][] => [[turn.fromUs / 1e6, turned], [
          turn.restUs / 1e6,
          turned += turn.detents * encoder.speed,
        ]]),
      },
      {
        name: "sent",
        isStepped: true,
        points: [
          [fromUs / 1e6, 0],
          ...between(stepsIn(trace, encoder), fromUs, Infinity).map((
            { atUs, steps },
          ): [number, number] => [atUs / 1e6, sent += steps]),
        ],
      },
    ],
  };
}

export const encoderSteps: Check = defineCheck({
  id: "encoder.steps",
  title: "No detent is lost or reversed",
  needs: ["contacts", "midi"],
  each: "encoder",
  appliesTo: has("encoder"),
  budget: {
    rate: {
      default: 60,
      description: "Detents a second in a fast spin",
      range: [SLOW_RATE, FASTEST_RATE],
    },
    bounceMs: {
      default: 2,
      description: "Longest bounce of a contact, in ms; 0 for none",
      range: [0, 15],
    },
  },
  *run({ budget, rig, random }, declared) {
    const encoder = { ...declared, invert: declared.invert ?? (yield* countsDown(declared)) };
    const bounceMs = rig.capabilities.includes("bounce") ? budget.bounceMs : 0;
    // An absolute value must stay clear of its ends.
    const far = encoder.mode === "absolute" ? Math.floor(40 / encoder.speed) : 48;
    const at = (rate: number, ...all: number[]): Turn[] =>
      all.map((detents) => ({ detents, rate }));
    const slow = at(SLOW_RATE, 4, -4);
    const spins = (rate: number): Turn[] => at(rate, far, -far, far, -far);
    const take = yield* play(
      encoder,
      [
        ...slow,
        ...at(SLOW_RATE, 1, -1, 1, 0, 0, 1, -1, -1),
        ...spins(budget.rate / 3),
        ...spins(budget.rate),
      ],
      bounceMs,
      random,
    );
    const wrong = wrongIn(take, encoder);
    const isSlowWrong = wrong.some(({ rate }) => rate === SLOW_RATE);
    const fastest = isSlowWrong ? undefined : yield* marginFrom(
      budget.rate,
      !wrong.length,
      [SLOW_RATE + 1, FASTEST_RATE],
      function* (rate) {
        return !wrongIn(yield* play(encoder, spins(rate).slice(2), bounceMs, random), encoder)
          .length;
      },
    );
    const detents = take.turns.reduce((sum, turn) => sum + Math.abs(turn.detents), 0);
    const figures = {
      measurements: { detents, wrongTurns: wrong.length, fastestRate: fastest },
      margin: fastest === undefined
        ? atMost("wrong turns", wrong.length, 0)
        : atLeast("fastest spin", fastest, budget.rate, "detents a second"),
      chart: chartOf(take, encoder),
    };
    const keepsUp = `keeps up with ${fastest === FASTEST_RATE ? "at least " : ""}${
      figure(fastest ?? 0)
    } a second`;
    if (!wrong.length) {
      return {
        status: "pass",
        message: `all ${detents} detents arrive, counting ${
          encoder.invert ? "down" : "up"
        } when a leads b; it ${keepsUp}`,
        ...figures,
      };
    }

    const [first] = wrong;
    const clean = isSlowWrong ? yield* play(encoder, slow, 0, random) : undefined;
    const isSilent = !between(stepsIn(take.trace, encoder), 0, Infinity).length;
    const what = first.detents
      ? `${count(Math.abs(first.detents), "detent")} ${
        first.detents > 0 ? "" : "anti"
      }clockwise at ${figure(first.rate)} a second`
      : "a nudge off a detent and back";
    const markUs = first.backUs ?? first.fromUs;
    return {
      status: "fail",
      message: isSilent
        ? `turning it sent nothing; expected ${describeAddress(encoder.sends)}`
        : `${what}${bounceMs ? `, with up to ${ms(bounceMs)} of bounce,` : ""} sent ${first.sum}${
          first.backUs === undefined ? "" : ", some of them backwards"
        }; ` +
          `expected ${first.detents * encoder.speed}${fastest ? `. It ${keepsUp}` : ""}`,
      mend: isSilent
        ? MATCH_PROFILE
        : !clean
        ? "Edges are missed: read both pins in an interrupt, or shorten the loop, and debounce neither."
        : (wrongIn(clean, encoder).length && misdeclared(clean, encoder)) ||
          "Count every change of both pins by a table of states, and keep the remainder when the turn reverses.",
      ...figures,
      evidence: {
        trace: take.trace,
        markUs,
        fromUs: markUs - 10_000,
        toUs: Math.min(first.toUs, markUs + 8e6 / first.rate),
      },
    };
  },
});
