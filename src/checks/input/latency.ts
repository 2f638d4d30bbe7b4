import type { Random } from "../../maths/random.ts";
import { round3 } from "../../maths/statistics.ts";
import { ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost, type Margin } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { type Check, defineCheck, type Playing } from "../base/check.ts";
import { latencyChart, summaryOf, takeProbes, worstProbe } from "../base/probes.ts";
import {
  percentileBounds,
  type Probe,
  sureJitterMs,
  tooClose,
  uncertaintyMs,
} from "../base/uncertainty.ts";
import { brokenButton, type ButtonSurvey, surveyButton } from "../surveys/button.ts";

const SLOW =
  "Take delay() and slow work (displays, prints) out of the loop, and send on the first " +
  "edge in place of waiting out the bounce.";
const SWALLOWED = "Something swallows edges: look for a stall, a full queue or a missed flag.";

interface Limits {
  p99: number;
  jitter: number;
  releaseP99?: number;
}

/** A timed press or release. */
interface Edge extends Probe {
  closed: boolean;
}

interface Timings {
  presses: Edge[];
  releases: Edge[];
  /** Both, in the order that they were played. */
  probes: Edge[];
  /** How many edges were lost at `paceMs`, before a slower series. */
  lostAtPace: number;
  paceMs: number;
  /** How many a stall of the rig spoilt. */
  stalled: number;
}

interface Verdict {
  status: Finding["status"];
  /** What follows the p99 in the message. */
  more: string;
  mend?: string;
  /** In place of the margin on the presses' p99. */
  margin?: Margin;
  /** Where to look for evidence, if not among the presses. */
  shown?: Edge[];
}

function* timeEdges(
  survey: ButtonSurvey,
  presses: number,
  paceMs: number,
  random: Random,
): Playing<Edge[]> {
  const { id } = survey.button;
  const builder = new PlanBuilder();
  const waitMs = (): number => paceMs + random.between(0, Math.max(20, survey.responseMs));
  for (let press = 0; press < presses; press++) {
    builder.press(id).wait(waitMs()).release(id).wait(waitMs());
  }

  const plan = builder.build();
  const trace = yield plan;
  const outcomes = survey.outcomes(plan, trace);

  // An edge that is never answered is a fault of mapping, and has no latency.
  const answered = new Set(outcomes.filter(({ got }) => got.length).map(({ closed }) => closed));
  return outcomes.filter(({ closed, wanted }) => wanted.length && answered.has(closed))
    .map(({ atUs, untilUs, closed, got }) => {
      const latencyMs = got.length ? (got[0].atUs - atUs) / 1000 : undefined;
      return { trace, atUs, untilUs, closed, latencyMs };
    });
}

function lostVerdict({ probes }: Timings): Verdict | undefined {
  const { lost } = summaryOf(probes);
  if (!lost) return undefined;

  const more = `; ${lost} of ${probes.length} edges sent nothing`;
  const margin = atMost("lost edges", lost, 0);
  return { status: "fail", more, mend: SWALLOWED, margin, shown: probes };
}

function slowVerdict({ presses, releases }: Timings, limits: Limits): Verdict | undefined {
  const pressBounds = percentileBounds(presses, 99);
  if (pressBounds.lowMs > limits.p99) {
    return { status: "fail", more: `; median ${ms(summaryOf(presses).p50!)}`, mend: SLOW };
  }

  const releaseBounds = percentileBounds(releases, 99);
  const releaseFailsAtMs = limits.releaseP99 ?? Infinity;
  const close = tooClose(pressBounds, limits.p99) ?? tooClose(releaseBounds, releaseFailsAtMs);
  if (close && releaseBounds.lowMs <= releaseFailsAtMs) return close;

  const limitMs = limits.releaseP99 ?? limits.p99;
  if (releaseBounds.lowMs <= limitMs) return undefined;

  const p99 = summaryOf(releases).p99 ?? 0;
  const slow = {
    more: `; releases take ${ms(p99)}, limit ${ms(limitMs)}`,
    mend: 'Shorten the wait on release, or set "releaseP99" if it is meant.',
    shown: releases,
  };
  if (limits.releaseP99 === undefined) return { status: "marginal", ...slow };
  return { status: "fail", ...slow, margin: atMost("release p99", p99, limitMs, "ms") };
}

function paceVerdict({ lostAtPace, paceMs }: Timings): Verdict | undefined {
  if (!lostAtPace) return undefined;

  const more = `; ${lostAtPace} edges were lost when they came ${ms(paceMs)} apart`;
  return { status: "marginal", more, mend: SWALLOWED };
}

function jitterVerdict({ presses }: Timings, limitMs: number): Verdict {
  const jitterMs = summaryOf(presses).jitter!;
  if (round3(sureJitterMs(presses)) > limitMs) {
    const mend =
      "The time round the loop varies, or the button is polled seldom: shorten the longest pass.";
    return { status: "marginal", more: `; jitter ${ms(jitterMs)} is over ${ms(limitMs)}`, mend };
  }

  const caveat = jitterMs > limitMs ? ", which may be the rig's" : "";
  return { status: "pass", more: `; jitter ${ms(jitterMs)}${caveat}` };
}

function judge(timings: Timings, limits: Limits): Finding {
  const { presses, releases, probes, lostAtPace, stalled } = timings;
  const press = summaryOf(presses);
  const release = summaryOf(releases);

  const lost = lostVerdict(timings);
  const { status, more, mend, margin, shown = presses } = lost ??
    slowVerdict(timings, limits) ??
    paceVerdict(timings) ??
    jitterVerdict(timings, limits.jitter);

  return {
    status,
    message: `p99 ${ms(press.p99!)}, limit ${ms(limits.p99)}${more}`,
    mend,
    measurements: {
      ...press,
      releaseP99: release.p99,
      releaseLost: releases.length ? release.lost : undefined,
      lostAtPace: lostAtPace || undefined,
      uncertainty: uncertaintyMs(probes),
      stalled: stalled || undefined,
    },
    margin: margin ?? atMost("p99", press.p99!, limits.p99, "ms"),
    chart: latencyChart(limits.p99, { press: presses, release: releases }),
    evidence: worstProbe(shown),
    allowsForStalls: !lost,
  };
}

export const inputLatency: Check = defineCheck({
  id: "input.latency",
  title: "A press reaches the wire in time",
  needs: ["contacts", "midi"],
  each: "button",
  budget: {
    p99: {
      default: 10,
      description: "Highest p99 from press to message, in ms",
      range: [0, 10_000],
    },
    jitter: { default: 1, description: "Jitter above this is marginal, in ms", range: [0, 10_000] },
    releaseP99: {
      description: "Highest p99 for releases, in ms. Unset, releases slower than p99 are marginal",
      range: [0, 10_000],
    },
    samples: { default: 200, description: "Presses to time", range: [10, 100_000] },
  },
  *run(context, button) {
    const { budget, random } = context;
    const survey = yield* surveyButton(context, button);
    if (!survey.speaks) return brokenButton(survey);

    const { paceMs } = survey;
    const series = (atPaceMs: number): Playing<Edge[]> =>
      timeEdges(survey, budget.samples, atPaceMs, random);
    const { probes, lostAtPace, stalled } = yield* takeProbes(paceMs, budget.p99, series);

    const presses = probes.filter(({ closed }) => closed);
    const releases = probes.filter(({ closed }) => !closed);
    if (presses.length === 0) return brokenButton(survey);
    return judge({ presses, releases, probes, lostAtPace, paceMs, stalled }, budget);
  },
});
