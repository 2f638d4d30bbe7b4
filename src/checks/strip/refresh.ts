import { count, ms } from "../../maths/wording.ts";
import type { Strip } from "../../profile/kinds/strip.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore, type Observed, observed, type Trace } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { type Pixels, surveyStrip } from "./pixels.ts";

const BURSTS = 8;
/** As a host repaints every pad: each burst is at least this many messages, back to back. */
const LEAST_MESSAGES = 24;

/** Goes along the strip, again if need be, with every pass the opposite of the last. */
function burstBytes({ pixels, bytes }: Pixels, burst: number, messages: number): number[] {
  return Array.from({ length: messages }, (_, index) => {
    const pass = burst + Math.floor(index / pixels.length);
    return bytes(pixels[index % pixels.length], pass % 2 ? 0 : pixels[0].on);
  }).flat();
}

function longestRefreshMs(refreshes: Observed<"refresh">[]): number {
  let longestMs = 0;
  for (const [index, { atUs, isOn }] of refreshes.entries()) {
    if (isOn || index === 0) continue;
    longestMs = Math.max(longestMs, (atUs - refreshes[index - 1].atUs) / 1000);
  }
  return longestMs;
}

function judge(strip: Strip, sentBytes: number, trace: Trace): Finding {
  const refreshes = between(observed(trace, "refresh", strip.id), 0, Infinity);
  const longestMs = longestRefreshMs(refreshes);
  // A byte is seen to be lost when the next one starts, which may be just after the refresh.
  const lost = observed(trace, "overrun").filter(({ atUs }) =>
    atUs >= 0 &&
    [0, 2 * trace.byteUs].some((backUs) => lastBefore(refreshes, atUs - backUs)?.isOn)
  );

  const figures = {
    measurements: { bytes: sentBytes, lostBytes: lost.length, refreshMs: longestMs },
    margin: atMost("bytes lost", lost.length, 0),
  };
  if (!lost.length) {
    const message = `none of ${sentBytes} bytes is lost; a refresh takes ${ms(longestMs)}`;
    return { status: "pass", message, ...figures };
  }

  const markUs = lost[0].atUs;
  const bufferMs = 3 * trace.byteUs / 1000;
  return {
    status: "fail",
    message: `${count(lost.length, "byte")} of ${sentBytes} were lost while a refresh of ` +
      `${ms(longestMs)} had interrupts off; the UART holds ${ms(bufferMs)}`,
    mend:
      "Refresh only once the line has been quiet for a while, read the UART between pixels, or split the strip.",
    ...figures,
    evidence: {
      trace,
      markUs,
      fromUs: markUs - 1000 * longestMs - 2000,
      toUs: markUs + 2000 * longestMs + 2000,
    },
  };
}

export const stripRefresh: Check = defineCheck({
  id: "strip.refresh",
  title: "No MIDI byte is lost while a strip is refreshed",
  needs: ["lights", "overruns"],
  each: "strip",
  appliesTo: (profile, rig) => has("strip")(profile) && rig.capabilities.includes("overruns"),
  *run(context, strip) {
    const survey = yield* surveyStrip(context, strip);
    if (!survey.works) {
      return notMeasured("its first pixel does not follow its message (see strip.colors)");
    }

    const plan = new PlanBuilder();
    const messages = Math.max(LEAST_MESSAGES, survey.pixels.length);
    for (let burst = 0; burst < BURSTS; burst++) {
      const waitMs = messages + 2 * survey.holdMs + context.random.between(0, 20);
      plan.send(burstBytes(survey, burst, messages)).wait(waitMs);
    }

    const trace = yield plan.build();
    return judge(strip, 3 * BURSTS * messages, trace);
  },
});
