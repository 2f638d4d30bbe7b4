// A plan cannot answer the device. So the model is first played what the controller should send,
// its feedback is written into the plan, and what the controller did send is held against that.

import type { Looper } from "../../looper/model/looper.ts";
import { clipFeedback, type Setup } from "../../looper/model/setup.ts";
import { count, some } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import type { Plan, PlanBuilder } from "../../trace/plan.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { bytesFor, describeAddress, sameAddress } from "../../wire/address.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { type ButtonSurvey, surveyButton } from "../surveys/button.ts";
import { brokenLight, isLitAt, type LightSurvey, onOrOff, surveyLight } from "../surveys/light.ts";
import { type ClipControls, ClipScript, type Step, WATCH_MS } from "./clip_script.ts";
import {
  heardIn,
  isLatchedOn,
  looperAfter,
  looperOf,
  recognisedBy,
  Rehearsal,
  repeatsItself,
} from "./rehearsal.ts";

/** The script as plans, and the looper as a perfect controller would leave it. */
interface Planned {
  steps: Step[];
  endMs: number;
  ideal: Looper;
  withFeedback: Plan;
  withoutFeedback: Plan;
}

/** A step in which the looper heard other gestures than were made. */
interface Misreading {
  step: Step;
  got: string[];
}

/** The buttons that are bound to a clip, and work. */
function* buttonsFor(context: CheckContext, setup: Setup, clip: string): Playing<ButtonSurvey[]> {
  if (!context.rig.capabilities.includes("contacts")) return [];

  const surveys = [];
  for (const button of controlsOf(context.profile, "button")) {
    const isBound = setup.bindings.some((each) =>
      each.kind === "message" && sameAddress(each.address, button.sends) &&
      each.actions.some((action) => "target" in action && action.target === clip)
    );
    if (!isBound || (yield* repeatsItself(context, button))) continue;
    surveys.push(yield* surveyButton(context, button));
  }
  return surveys.filter(({ works }) => works);
}

function addFeedback(plan: PlanBuilder, looper: Looper, light: LightSurvey): void {
  const { led } = light;
  const off = bytesFor(led.follows, 0).join();
  for (const { atMs, bytes } of looper.sent) {
    plan.nowUs = Math.round(1000 * atMs);
    // Which form of note-off the looper sends is not known, so the light gets the one that it takes.
    plan.send(bytes.join() === off && led.off === 0 ? light.bytes(false) : bytes);
  }
}

function* planFor({ rig, random }: CheckContext, controls: ClipControls): Playing<Planned> {
  const { setup, light, buttons } = controls;
  const rehearsal = new Rehearsal(setup);
  for (const survey of buttons) {
    rehearsal.latches.set(survey.button.id, yield* isLatchedOn(survey, rig));
  }

  const { steps, screen } = new ClipScript(controls, rehearsal, random);
  const endMs = rehearsal.nowMs;
  const withoutFeedback = rehearsal.plan.build();

  const delayMs = Math.max(0, ...buttons.map(({ responseMs }) => responseMs));
  const meant = rehearsal.meant.map((each) => ({ ...each, atMs: each.atMs + delayMs }));
  const ideal = looperAfter(setup, [...meant, ...screen], endMs);

  addFeedback(rehearsal.plan, ideal, light);
  return { steps, endMs, ideal, withFeedback: rehearsal.plan.build(), withoutFeedback };
}

function gesturesIn(looper: Looper, { fromMs, atMs }: Step): string[] {
  return recognisedBy(looper, fromMs, atMs).filter((each) => !each.startsWith("value")).sort();
}

function* misreadingsIn(
  context: CheckContext,
  setup: Setup,
  { steps, endMs, ideal }: Planned,
  trace: Trace,
): Playing<Misreading[]> {
  const looper = looperAfter(setup, yield* heardIn(context, trace), endMs);
  return steps
    .map((step) => ({ step, got: gesturesIn(looper, step) }))
    .filter(({ step, got }) => got.join() !== gesturesIn(ideal, step).join());
}

function evidenceOf(trace: Trace, { fromMs, atMs }: Step): Finding["evidence"] {
  return { trace, markUs: 1000 * fromMs, fromUs: 1000 * fromMs - 20_000, toUs: 1000 * atMs };
}

function misreadFailure(misreadings: Misreading[], judged: Step[], trace: Trace): Finding {
  const [{ step, got }] = misreadings;
  const heard = some(got) || "nothing";
  return {
    status: "fail",
    message: `with the looper's feedback, after ${step.what} the looper heard ${heard}; ` +
      "with none, it hears the controller rightly",
    mend:
      "Send nothing in answer to feedback: the looper takes it for a press (see feedback.echo).",
    measurements: { states: judged.length, misread: misreadings.length },
    margin: atMost("misread steps", misreadings.length, 0),
    evidence: evidenceOf(trace, step),
  };
}

function judgeLight({ clip, light, buttons }: ClipControls, judged: Step[], trace: Trace): Finding {
  if (!judged.length) {
    return notMeasured("a style hides its clip's state at every step (see feedback.style)");
  }

  const switches = light.switches(trace);
  const endsWrong = ({ atMs, lit }: Step): boolean => isLitAt(switches, 1000 * atMs) !== lit;
  const blinks = ({ atMs }: Step): boolean =>
    between(switches, 1000 * (atMs - WATCH_MS), 1000 * atMs).length > 0;
  const wrong = judged.filter((step) => endsWrong(step) || blinks(step));
  const figures = {
    measurements: { states: judged.length, wrong: wrong.length },
    margin: atMost("wrong states", wrong.length, 0),
  };

  if (!wrong.length) {
    const by = buttons.length ? `by ${some(buttons.map(({ button }) => button.id))} and` : "only";
    const states = count(judged.length, "state");
    const message = `matches ${clip} in all ${states}, worked ${by} from the screen`;
    return { status: "pass", message, ...figures };
  }

  const [first] = wrong;
  const shown = endsWrong(first) ? onOrOff(!first.lit) : "blinking";
  return {
    status: "fail",
    message: `${clip} is ${first.state} after ${first.what}, and the light is ${shown}; ` +
      `${wrong.length} of ${judged.length} states were wrong`,
    mend: first.isOnScreen
      ? "Light it for 127 and put it out for 0, and take every message when several come at once."
      : "Set the light from feedback alone, never from the button; and go on reading MIDI while a button is down.",
    ...figures,
    evidence: evidenceOf(trace, first),
  };
}

export const looperSync: Check = defineCheck({
  id: "looper.sync",
  title: "Lights match the state of their clips",
  needs: ["lights", "midi"],
  each: "led",
  appliesTo: (profile) => profile.looper !== undefined && controlsOf(profile, "led").length > 0,
  *run(context, led) {
    const given = looperOf(context.profile);
    const clip = clipFeedback(given).find(({ address }) => sameAddress(address, led.follows))?.clip;
    if (clip === undefined) {
      return notMeasured(`no clip's feedback comes on ${describeAddress(led.follows)}`);
    }

    const light = yield* surveyLight(context, led);
    if (!light.works) return brokenLight(light);

    // From silence, so that every light has been told of its clip.
    const setup = {
      ...given,
      clips: given.clips.map((each) => ({ ...each, state: "stopped" as const })),
    };
    const controls = { setup, clip, light, buttons: yield* buttonsFor(context, setup, clip) };
    const planned = yield* planFor(context, controls);
    const judged = planned.steps.filter(({ lit }) => lit !== undefined);

    const trace = yield planned.withFeedback;
    const misreadings = yield* misreadingsIn(context, setup, planned, trace);
    if (!misreadings.length) return judgeLight(controls, judged, trace);

    const quietTrace = yield planned.withoutFeedback;
    if ((yield* misreadingsIn(context, setup, planned, quietTrace)).length) {
      return notMeasured(
        "the looper misreads its gestures even with no feedback (see looper.gestures)",
      );
    }
    return misreadFailure(misreadings, judged, trace);
  },
});
