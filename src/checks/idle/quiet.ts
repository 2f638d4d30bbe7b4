import { count, figure } from "../../maths/wording.ts";
import { speaksMidi } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described, printedText, REMOVE_PRINTS } from "../../result/wording.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { idleByHand } from "../hand/playing.ts";
import { isDeclaredRealtime, surveyStartup } from "../surveys/startup.ts";

function likelyCause(sent: TimedMessage[]): string {
  if (sent.every(({ message }) => message.kind === "realtime")) {
    return 'If it is meant, list it under "midi": { "realtime": […] }.';
  }
  if (printedText(sent)) return REMOVE_PRINTS;
  return "Send a value only when it changes, not on a timer or on every pass of the loop.";
}

function judge(profile: Profile, trace: Trace, durationMs: number): Finding {
  const sent = between(midiMessages(trace), 0, Infinity)
    .filter((message) => !isDeclaredRealtime(profile, message));
  const span = `${figure(durationMs / 1000)} s untouched`;
  const figures = {
    measurements: { messages: sent.length, durationMs },
    margin: atMost("messages", sent.length, 0),
  };
  if (sent.length === 0) {
    return { status: "pass", message: `silent for ${span}`, ...figures };
  }

  const noisy = sent.filter(({ message }) =>
    message.kind !== "realtime" || message.name !== "active-sensing"
  );
  const shown = noisy.length ? noisy : sent;
  return {
    // Active sensing is meant to be sent when idle, and hosts drop it.
    status: noisy.length ? "fail" : "marginal",
    message: `${count(shown.length, "message")} in ${span}: ${described(shown)}`,
    mend: likelyCause(shown),
    ...figures,
    evidence: { trace, markUs: shown[0].startUs },
  };
}

export const idleQuiet: Check = defineCheck({
  id: "idle.quiet",
  title: "Nothing is sent while nothing is touched",
  needs: ["midi"],
  appliesTo: speaksMidi,
  budget: {
    durationMs: {
      default: 20_000,
      description: "How long to listen, in ms",
      range: [100, 3_600_000],
    },
  },
  *run(context) {
    const { durationMs } = context.budget;
    const trace = yield new PlanBuilder().wait(durationMs).build();

    const finding = judge(context.profile, trace, durationMs);
    if (finding.status === "pass" && (yield* surveyStartup(context)).bootMs === undefined) {
      return notMeasured("the device never answers, so its silence shows nothing");
    }
    return finding;
  },
  *byHand(context) {
    const { durationMs } = context.budget;
    const trace = yield* idleByHand(context, durationMs);
    return "status" in trace ? trace : judge(context.profile, trace, durationMs);
  },
});
