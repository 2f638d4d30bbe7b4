import { midiMessages } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import { isDeclaredRealtime, surveyStartup } from "../boot/startup.ts";
import { atMost, type Check, defineCheck, notMeasured } from "../check.ts";
import { count, described, figure, printedText, REMOVE_PRINTS } from "../wording.ts";

export const idleQuiet: Check = defineCheck({
  id: "idle.quiet",
  title: "Nothing is sent while nothing is touched",
  needs: ["midi"],
  budget: {
    durationMs: {
      default: 20_000,
      description: "How long to listen, in ms",
      range: [100, 3_600_000],
    },
  },
  *run(context) {
    const { profile, budget } = context;
    const trace = yield new PlanBuilder().wait(budget.durationMs).build();
    const sent = between(midiMessages(trace), 0, Infinity)
      .filter((message) => !isDeclaredRealtime(profile, message));
    const span = `${figure(budget.durationMs / 1000)} s untouched`;
    const figures = {
      measurements: { messages: sent.length, durationMs: budget.durationMs },
      margin: atMost("messages", sent.length, 0),
    };
    if (sent.length === 0) {
      if ((yield* surveyStartup(context)).bootMs === undefined) {
        return notMeasured("the device never answers, so its silence shows nothing");
      }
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
      mend: shown.every(({ message }) => message.kind === "realtime")
        ? 'If it is meant, list it under "midi": { "realtime": […] }.'
        : printedText(shown)
        ? REMOVE_PRINTS
        : "Send a value only when it changes, not on a timer or on every pass of the loop.",
      ...figures,
      evidence: { trace, markUs: shown[0].startUs },
    };
  },
});
