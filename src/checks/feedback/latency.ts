import { ms } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import { DIN_BYTE_US, REALTIME } from "../../wire/midi.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { latencyChart, summaryOf, takeProbes, worstProbe } from "../base/probes.ts";
import { percentileBounds, type Probe, tooClose, uncertaintyMs } from "../base/uncertainty.ts";
import { type ButtonSurvey, surveyButtons } from "../surveys/button.ts";
import {
  arrivalsUs,
  brokenLight,
  delayMs,
  type LightSurvey,
  spareNumber,
  surveyLight,
  surveyLights,
} from "../surveys/light.ts";
import { playButtons, sendClock, sendTraffic, turnPots } from "../surveys/load.ts";
import { bothWays, runTrials } from "./trials.ts";

/** Under load, other messages fill this share of a DIN line, or of the link if that is slower. */
const LOAD_SHARE = 0.25;

/** The lights that a button itself switches. That is no fault, but it cannot serve as their load. */
function lightsWorkedBy(
  context: CheckContext,
  { button, paceMs }: ButtonSurvey,
): Playing<LightSurvey[]> {
  return context.once(`lights of ${button.id}`, function* () {
    const lights = (yield* surveyLights(context)).filter(({ works }) => works);
    const plan = new PlanBuilder();
    const spans = [true, false].map((lit) => {
      for (const light of lights) plan.send(light.bytes(lit)).wait(light.holdMs);
      const fromUs = plan.nowUs;
      for (let press = 0; press < 2; press++) {
        plan.press(button.id).wait(paceMs).release(button.id).wait(paceMs);
      }
      return [fromUs, plan.nowUs];
    });
    const trace = yield plan.build();
    return lights.filter((light) => {
      const switches = light.switches(trace);
      return spans.some(([fromUs, toUs]) => between(switches, fromUs, toUs).length);
    });
  });
}

export const feedbackLatency: Check = defineCheck({
  id: "feedback.latency",
  title: "A light answers in time, idle and under load",
  needs: ["lights", "midi", "contacts", "wipers"],
  each: "led",
  budget: {
    p99: {
      default: 20,
      description: "Highest p99 from message to light, in ms",
      range: [0, 10_000],
    },
    samples: {
      default: 100,
      description: "Messages to time, idle and again under load",
      range: [10, 100_000],
    },
  },
  *run(context, led) {
    const { profile, budget, random } = context;
    const light = yield* surveyLight(context, led);
    if (!light.works) return brokenLight(light);
    const buttons: ButtonSurvey[] = [];
    for (const button of yield* surveyButtons(context)) {
      if (button.works && !(yield* lightsWorkedBy(context, button)).includes(light)) {
        buttons.push(button);
      }
    }
    const pots = controlsOf(profile, "pot").filter(({ sends }) =>
      sends.number !== led.follows.number
    );

    // A parser that a clock byte upsets is for midi.realtime to judge, and is spared them here.
    const afterClock = bothWays((lit) => [
      {
        what: "after clock",
        from: !lit,
        send: [[REALTIME.clock, ...light.bytes(lit)]],
        to: lit,
        mend: "",
      },
    ]);
    const takesClock = (yield* runTrials(light, afterClock, "")).status === "pass";

    const series = (isLoaded: boolean) =>
      function* (paceMs: number): Playing<Probe[]> {
        const plan = new PlanBuilder().send(light.bytes(false)).wait(paceMs);
        for (let probe = 0; probe < budget.samples; probe++) {
          plan.send(light.bytes(probe % 2 === 0)).wait(
            paceMs + random.between(0, 20 + light.responseMs),
          );
        }
        if (isLoaded) {
          const endUs = plan.nowUs;
          const spare = {
            kind: "cc",
            channel: led.follows.channel,
            number: spareNumber(profile),
          } as const;
          const everyMs = 3 * Math.max(DIN_BYTE_US, light.trace.byteUs) / 1000 / LOAD_SHARE;
          sendTraffic(plan, spare, everyMs, endUs, random);
          if (takesClock) sendClock(plan, endUs);
          turnPots(plan, pots, endUs);
          playButtons(plan, buttons, endUs, random);
        }
        const trace = yield plan.build();
        const switches = light.switches(trace);
        const probes = arrivalsUs(trace, led).slice(1).map((atUs, index, all) => {
          const untilUs = all[index + 1] ?? trace.endUs;
          return {
            trace,
            atUs,
            untilUs,
            latencyMs: delayMs(trace, switches, index % 2 === 0, atUs, untilUs),
          };
        });
        // After a lost message the next finds the light already right, and shows nothing.
        let wasLost = false;
        return probes.filter(({ latencyMs }) => {
          const showsNothing = wasLost && latencyMs === undefined;
          wasLost = latencyMs === undefined && !showsNothing;
          return !showsNothing;
        });
      };
    const idle = yield* takeProbes(light.holdMs, budget.p99, series(false));
    const loaded = yield* takeProbes(light.holdMs, budget.p99, series(true));

    const probes = [...idle.probes, ...loaded.probes];
    const [all, atRest, underLoad] = [probes, idle.probes, loaded.probes].map(summaryOf);
    const lostAtPace = idle.lostAtPace + loaded.lostAtPace;
    const worstMs = Math.max(atRest.p99 ?? 0, underLoad.p99 ?? 0);
    const p99 = (value?: number): string => value === undefined ? "unknown" : ms(value);
    const found = (status: Finding["status"], more = "", mend?: string): Finding => ({
      status,
      message: `p99 ${p99(atRest.p99)} idle and ${p99(underLoad.p99)} under load, limit ${
        ms(budget.p99)
      }${more}`,
      mend,
      measurements: {
        ...all,
        idleP99: atRest.p99,
        loadP99: underLoad.p99,
        lostAtPace: lostAtPace || undefined,
        uncertainty: uncertaintyMs(probes),
        stalled: idle.stalled + loaded.stalled || undefined,
      },
      margin: all.lost
        ? atMost("lost messages", all.lost, 0)
        : atMost("p99", worstMs, budget.p99, "ms"),
      chart: latencyChart(budget.p99, { idle: idle.probes, "under load": loaded.probes }),
      evidence: worstProbe(probes),
      allowsForStalls: all.lost === 0,
    });
    const drain =
      "Read all waiting bytes on every pass of the loop, and never block while a control moves.";
    if (all.lost) {
      return found("fail", `; ${all.lost} of ${probes.length} messages were lost`, drain);
    }
    const bounds = [idle, loaded].map((each) => percentileBounds(each.probes, 99));
    if (bounds.some(({ lowMs }) => lowMs > budget.p99)) {
      const isSlowAtRest = bounds[0].lowMs > budget.p99;
      return found(
        "fail",
        "",
        isSlowAtRest
          ? "Set the light as the message arrives, and take delay() out of the loop."
          : drain,
      );
    }
    const close = tooClose(bounds[0], budget.p99) ?? tooClose(bounds[1], budget.p99);
    if (close) return found(close.status, close.more, close.mend);
    if (lostAtPace) {
      return found(
        "marginal",
        `; ${lostAtPace} were missed when they came ${ms(light.holdMs)} apart`,
        drain,
      );
    }
    return found("pass");
  },
});
