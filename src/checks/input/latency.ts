import { round3 } from "../../maths/statistics.ts";
import { ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { latencyChart, summaryOf, takeProbes, worstProbe } from "../base/probes.ts";
import {
  percentileBounds,
  type Probe,
  sureJitterMs,
  tooClose,
  uncertaintyMs,
} from "../base/uncertainty.ts";
import { brokenButton, surveyButton } from "../surveys/button.ts";

const SLOW =
  "Take delay() and slow work (displays, prints) out of the loop, and send on the first " +
  "edge in place of waiting out the bounce.";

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

    const { probes, lostAtPace, stalled } = yield* takeProbes(
      survey.paceMs,
      budget.p99,
      function* (paceMs) {
        const builder = new PlanBuilder();
        const waitMs = (): number => paceMs + random.between(0, Math.max(20, survey.responseMs));
        for (let press = 0; press < budget.samples; press++) {
          builder.press(button.id).wait(waitMs()).release(button.id).wait(waitMs());
        }
        const plan = builder.build();
        const trace = yield plan;
        const outcomes = survey.outcomes(plan, trace);
        // An edge that is never answered is a fault of mapping, and has no latency.
        const answered = new Set(
          outcomes.filter(({ got }) => got.length).map(({ closed }) => closed),
        );
        return outcomes.filter(({ closed, wanted }) => wanted.length && answered.has(closed))
          .map(({ atUs, untilUs, closed, got }): Probe & { closed: boolean } => {
            const latencyMs = got.length ? (got[0].atUs - atUs) / 1000 : undefined;
            return { trace, atUs, untilUs, closed, latencyMs };
          });
      },
    );
    const presses = probes.filter(({ closed }) => closed);
    const releases = probes.filter(({ closed }) => !closed);
    if (presses.length === 0) return brokenButton(survey);

    const press = summaryOf(presses);
    const release = summaryOf(releases);
    const p99 = press.p99!;
    const jitter = press.jitter!;
    const releaseP99 = release.p99 ?? 0;
    const found = (
      status: Finding["status"],
      more = "",
      mend?: string,
      shown = presses,
    ): Finding => ({
      status,
      message: `p99 ${ms(p99)}, limit ${ms(budget.p99)}${more}`,
      mend,
      measurements: {
        ...press,
        releaseP99: release.p99,
        releaseLost: releases.length ? release.lost : undefined,
        lostAtPace: lostAtPace || undefined,
        uncertainty: uncertaintyMs(probes),
        stalled: stalled || undefined,
      },
      margin: shown === probes
        ? atMost("lost edges", press.lost + release.lost, 0)
        : status === "fail" && shown === releases
        ? atMost("release p99", releaseP99, budget.releaseP99!, "ms")
        : atMost("p99", p99, budget.p99, "ms"),
      chart: latencyChart(budget.p99, { press: presses, release: releases }),
      evidence: worstProbe(shown),
      allowsForStalls: shown !== probes,
    });

    const lost = press.lost + release.lost;
    const swallowed = "Something swallows edges: look for a stall, a full queue or a missed flag.";
    if (lost) {
      return found("fail", `; ${lost} of ${probes.length} edges sent nothing`, swallowed, probes);
    }
    const bounds = percentileBounds(presses, 99);
    if (bounds.lowMs > budget.p99) return found("fail", `; median ${ms(press.p50!)}`, SLOW);
    const releaseLimit = budget.releaseP99 ?? budget.p99;
    const releaseBounds = percentileBounds(releases, 99);
    const close = tooClose(bounds, budget.p99) ??
      tooClose(releaseBounds, budget.releaseP99 ?? Infinity);
    if (close && releaseBounds.lowMs <= (budget.releaseP99 ?? Infinity)) {
      return found(close.status, close.more, close.mend);
    }
    if (releaseBounds.lowMs > releaseLimit) {
      const more = `; releases take ${ms(releaseP99)}, limit ${ms(releaseLimit)}`;
      const mend = 'Shorten the wait on release, or set "releaseP99" if it is meant.';
      return found(budget.releaseP99 === undefined ? "marginal" : "fail", more, mend, releases);
    }
    if (lostAtPace) {
      const more = `; ${lostAtPace} edges were lost when they came ${ms(survey.paceMs)} apart`;
      return found("marginal", more, swallowed);
    }
    if (round3(sureJitterMs(presses)) > budget.jitter) {
      const mend =
        "The time round the loop varies, or the button is polled seldom: shorten the longest pass.";
      return found("marginal", `; jitter ${ms(jitter)} is over ${ms(budget.jitter)}`, mend);
    }
    return found(
      "pass",
      `; jitter ${ms(jitter)}${jitter > budget.jitter ? ", which may be the rig's" : ""}`,
    );
  },
});
