import { FULL_COUNTS } from "../../maths/counts.ts";
import { count } from "../../maths/wording.ts";
import { describeExpectation, type Scenario, type Step } from "../../profile/scenario.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import { isFor, valueOf } from "../../wire/address.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { Session, unanswered } from "../hand/session.ts";
import { potReadings } from "../surveys/pot.ts";
import { perform } from "./performance.ts";

const MEND = "Mend the firmware, or the step if the firmware is right.";

/** Judges each of the profile's scenarios. */
export function forEachScenario(
  judge: (context: CheckContext, scenario: Scenario) => Playing<Finding | undefined>,
): Check["run"] {
  return function* (context) {
    const findings: Finding[] = [];
    for (const scenario of context.profile.scenarios ?? []) {
      const finding = yield* judge(context, scenario);
      if (finding) findings.push({ ...finding, control: scenario.name });
    }
    return findings.length ? findings : notMeasured("there is no scenario for it");
  };
}

function* played(context: CheckContext, scenario: Scenario): Playing<Finding> {
  const performance = yield* perform(context, scenario);
  if ("status" in performance) return performance;
  const { trace, outcomes, crash } = performance;
  if (crash) return crash;
  if (!outcomes.length) return notMeasured("it expects nothing");
  const unmet = outcomes.filter(({ fault }) => fault);
  const measurements = {
    steps: scenario.steps.length,
    expectations: outcomes.length,
    unmet: unmet.length,
  };
  if (!unmet.length) {
    const { tookMs = 0, limitMs } = outcomes.reduce((a, b) =>
      b.limitMs - (b.tookMs ?? 0) < a.limitMs - (a.tookMs ?? 0) ? b : a
    );
    return {
      status: "pass",
      message: `all ${count(outcomes.length, "expectation")} met`,
      measurements,
      margin: atMost("closest call", tookMs, limitMs, "ms"),
    };
  }
  const [{ index, fault, fromUs, limitMs }] = unmet;
  return {
    status: "fail",
    message: `at step ${index + 1}, ${fault}${
      unmet.length > 1 ? `; ${unmet.length - 1} more went wrong` : ""
    }`,
    mend: MEND,
    measurements,
    margin: atMost("unmet expectations", unmet.length, 0),
    evidence: {
      trace,
      markUs: fromUs,
      toUs: performance.startsUs[index] + 1000 * limitMs + 20_000,
    },
  };
}

function instructionFor(step: Step): string | undefined {
  if (step.does === "move") {
    return `move "${step.control}" to ${Math.round(100 * step.to / FULL_COUNTS)}%`;
  }
  if (step.does === "turn") {
    return `turn "${step.control}" ${count(Math.abs(step.to), "detent")} ${
      step.to > 0 ? "" : "anti"
    }clockwise`;
  }
  return "control" in step
    ? `${step.does === "press" ? "press and hold" : step.does} "${step.control}"`
    : undefined;
}

/** A person does the steps. The order is judged, and no time. */
function* byHand(context: CheckContext, { name, steps }: Scenario): Playing<Finding> {
  const session = yield* Session.begin(context);
  let todo = [] as string[];
  let send = [] as number[][];
  let met = 0;
  const usedUs = new Map<string, number>();
  for (const [index, step] of steps.entries()) {
    if (step.does === "send") send.push(step.bytes);
    todo.push(...instructionFor(step) ? [instructionFor(step)!] : []);
    if (!("what" in step) || step.what.of === "nothing") continue;
    const { what } = step;
    const lead = `${name}, step ${index + 1}: ${todo.join(", then ") || "wait"}.`;
    const key = what.of === "message" ? JSON.stringify(what.address) : "";
    const isDone = (): boolean => {
      if (what.of !== "message") return false;
      const { address, values: [low, high] } = what;
      const values = address.kind === "cc14" || address.kind === "nrpn"
        ? potReadings(session.trace, { sends: address })
        : session.messages.filter(({ message }) => isFor(address, message)).map((
          { atUs, message },
        ) => ({ atUs, value: valueOf(message) }));
      const found = values.find(({ atUs, value }) =>
        atUs > (usedUs.get(key) ?? 0) && value >= low && value <= high
      );
      if (found) usedUs.set(key, found.atUs);
      return found !== undefined;
    };
    const ending = yield* session.ask(
      what.of === "light"
        ? { text: `${lead} Is ${describeExpectation(what)}?`, yes: "yes", no: "no", send }
        : {
          text: `${lead} It should send ${describeExpectation(what)}.`,
          no: "done, and it has not",
          send,
          isDone,
        },
    );
    if (ending === "no") {
      return {
        status: "fail",
        message: `at step ${index + 1}, ${describeExpectation(what)} did not come; it sent ${
          described(session.messages.filter(({ atUs }) => atUs >= session.stepUs))
        }`,
        mend: MEND,
        evidence: { trace: session.trace, markUs: session.stepUs, toUs: session.nowUs },
      };
    }
    if (ending !== "done" && ending !== "yes") return unanswered(ending);
    [todo, send, met] = [[], [], met + 1];
  }
  return met
    ? {
      status: "pass",
      message: `${count(met, "expectation")} met by hand; times and silences were not judged`,
    }
    : notMeasured("it expects nothing that a person can show");
}

export const scenarioSteps: Check = defineCheck({
  id: "scenario.steps",
  title: "A scenario's expectations are met",
  needs: ["midi"],
  appliesTo: ({ scenarios = [] }) => scenarios.length > 0,
  run: forEachScenario(played),
  byHand: forEachScenario(byHand),
});
