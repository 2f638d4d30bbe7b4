import { percentOfTravel } from "../../maths/counts.ts";
import { count } from "../../maths/wording.ts";
import {
  describeExpectation,
  type Expectation,
  type Scenario,
  type Step,
} from "../../profile/scenario.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import type { Address } from "../../wire/address.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { Session, unanswered } from "../hand/session.ts";
import { type Outcome, readingsOf } from "./expectations.ts";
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

function spareMs({ limitMs, tookMs = 0 }: Outcome): number {
  return limitMs - tookMs;
}

function* byRig(context: CheckContext, scenario: Scenario): Playing<Finding> {
  const performance = yield* perform(context, scenario);
  if ("status" in performance) return performance;

  const { trace, startsUs, outcomes, crash } = performance;
  if (crash) return crash;
  if (!outcomes.length) return notMeasured("it expects nothing");

  const unmet = outcomes.filter(({ fault }) => fault);
  const measurements = {
    steps: scenario.steps.length,
    expectations: outcomes.length,
    unmet: unmet.length,
  };
  if (!unmet.length) {
    const { tookMs = 0, limitMs } = outcomes.reduce((a, b) => spareMs(b) < spareMs(a) ? b : a);
    return {
      status: "pass",
      message: `all ${count(outcomes.length, "expectation")} met`,
      measurements,
      margin: atMost("closest call", tookMs, limitMs, "ms"),
    };
  }

  const [{ index, fault, fromUs, limitMs }] = unmet;
  const more = unmet.length > 1 ? `; ${unmet.length - 1} more went wrong` : "";
  return {
    status: "fail",
    message: `at step ${index + 1}, ${fault}${more}`,
    mend: MEND,
    measurements,
    margin: atMost("unmet expectations", unmet.length, 0),
    evidence: { trace, markUs: fromUs, toUs: startsUs[index] + 1000 * limitMs + 20_000 },
  };
}

function instructionFor(step: Step): string | undefined {
  if (!("control" in step)) return undefined;

  if (step.does === "move") {
    return `move "${step.control}" to ${Math.round(percentOfTravel(step.to))}%`;
  }
  if (step.does === "turn") {
    const direction = step.to > 0 ? "clockwise" : "anticlockwise";
    return `turn "${step.control}" ${count(Math.abs(step.to), "detent")} ${direction}`;
  }
  return `${step.does === "press" ? "press and hold" : step.does} "${step.control}"`;
}

/** Looks for a message that no earlier expectation has used, and notes it in `usedUs`. */
function claimMessage(
  session: Session,
  { address, values: [low, high] }: { address: Address; values: [number, number] },
  usedUs: Map<string, number>,
): boolean {
  const key = JSON.stringify(address);
  const found = readingsOf(address, session.trace, session.messages)
    .find(({ atUs, value }) => atUs > (usedUs.get(key) ?? 0) && value >= low && value <= high);

  if (found) usedUs.set(key, found.atUs);
  return found !== undefined;
}

function failureByHand(session: Session, index: number, what: Expectation): Finding {
  const sent = described(session.messages.filter(({ atUs }) => atUs >= session.stepUs));
  return {
    status: "fail",
    message: `at step ${index + 1}, ${describeExpectation(what)} did not come; it sent ${sent}`,
    mend: MEND,
    evidence: { trace: session.trace, markUs: session.stepUs, toUs: session.nowUs },
  };
}

/** A person does the steps. The order is judged, and no time. */
function* byHand(context: CheckContext, { name, steps }: Scenario): Playing<Finding> {
  const session = yield* Session.begin(context);
  const usedUs = new Map<string, number>();
  let instructions: string[] = [];
  let send: number[][] = [];
  let met = 0;

  for (const [index, step] of steps.entries()) {
    const instruction = instructionFor(step);
    if (instruction) instructions.push(instruction);
    if (step.does === "send") send.push(step.bytes);
    if (!("what" in step) || step.what.of === "nothing") continue;

    const { what } = step;
    const lead = `${name}, step ${index + 1}: ${instructions.join(", then ") || "wait"}.`;
    const question = what.of === "light"
      ? { text: `${lead} Is ${describeExpectation(what)}?`, yes: "yes", no: "no" }
      : {
        text: `${lead} It should send ${describeExpectation(what)}.`,
        no: "done, and it has not",
        isDone: () => claimMessage(session, what, usedUs),
      };

    const ending = yield* session.ask({ ...question, send });
    if (ending === "no") return failureByHand(session, index, what);
    if (ending !== "done" && ending !== "yes") return unanswered(ending);

    instructions = [];
    send = [];
    met++;
  }

  if (!met) return notMeasured("it expects nothing that a person can show");
  return {
    status: "pass",
    message: `${count(met, "expectation")} met by hand; times and silences were not judged`,
  };
}

export const scenarioSteps: Check = defineCheck({
  id: "scenario.steps",
  title: "A scenario's expectations are met",
  needs: ["midi"],
  appliesTo: ({ scenarios = [] }) => scenarios.length > 0,
  run: forEachScenario(byRig),
  byHand: forEachScenario(byHand),
});
