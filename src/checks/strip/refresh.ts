import { count, ms } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, lastBefore, observed } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { surveyStrip } from "./pixels.ts";

/** As a host repaints every pad: each burst is at least this many messages, back to back. */
const [BURSTS, LEAST_MESSAGES] = [8, 24];

export const stripRefresh: Check = defineCheck({
  id: "strip.refresh",
  title: "No MIDI byte is lost while a strip is refreshed",
  needs: ["lights", "overruns"],
  each: "strip",
  appliesTo: (profile, rig) => has("strip")(profile) && rig.capabilities.includes("overruns"),
  *run(context, strip) {
    const { pixels, works, holdMs, bytes } = yield* surveyStrip(context, strip);
    if (!works) {
      return notMeasured("its first pixel does not follow its message (see strip.colors)");
    }
    const plan = new PlanBuilder();
    const length = Math.max(LEAST_MESSAGES, pixels.length);
    for (let burst = 0; burst < BURSTS; burst++) {
      const messages = Array.from(
        { length },
        (_, index) =>
          bytes(
            pixels[index % pixels.length],
            (burst + Math.floor(index / pixels.length)) % 2 ? 0 : pixels[0].on,
          ),
      );
      plan.send(messages.flat()).wait(length + 2 * holdMs + context.random.between(0, 20));
    }
    const trace = yield plan.build();
    const refreshes = between(observed(trace, "refresh", strip.id), 0, Infinity);
    // A byte is seen to be lost when the next one starts, which may be just after the refresh.
    const lost = observed(trace, "overrun").filter(({ atUs }) =>
      atUs >= 0 &&
      [0, 2 * trace.byteUs].some((backUs) => lastBefore(refreshes, atUs - backUs)?.isOn)
    );
    const longestMs = refreshes.reduce(
      (most, { atUs, isOn }, index) =>
        isOn || !index ? most : Math.max(most, (atUs - refreshes[index - 1].atUs) / 1000),
      0,
    );
    const sent = 3 * BURSTS * length;
    const figures = {
      measurements: { bytes: sent, lostBytes: lost.length, refreshMs: longestMs },
      margin: atMost("bytes lost", lost.length, 0),
    };
    if (!lost.length) {
      return {
        status: "pass",
        message: `none of ${sent} bytes is lost; a refresh takes ${ms(longestMs)}`,
        ...figures,
      };
    }
    return {
      status: "fail",
      message: `${count(lost.length, "byte")} of ${sent} were lost while a refresh of ${
        ms(longestMs)
      } had interrupts off; the UART holds ${ms(3 * trace.byteUs / 1000)}`,
      mend:
        "Refresh only once the line has been quiet for a while, read the UART between pixels, or split the strip.",
      ...figures,
      evidence: {
        trace,
        markUs: lost[0].atUs,
        fromUs: lost[0].atUs - 1000 * longestMs - 2000,
        toUs: lost[0].atUs + 2000 * longestMs + 2000,
      },
    };
  },
});
