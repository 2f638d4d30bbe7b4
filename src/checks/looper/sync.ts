// A plan cannot answer the device. So the model is first played what the controller should send,
// its feedback is written into the plan, and what the controller did send is held against that.

import type { Looper } from "../../looper/model/looper.ts";
import { clipFeedback, type ClipState, type Setup } from "../../looper/model/setup.ts";
import { count, some } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Led } from "../../profile/kinds/led.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { bytesFor, describeAddress, sameAddress } from "../../wire/address.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { type ButtonSurvey, surveyButton } from "../surveys/button.ts";
import { brokenLight, isLitAt, type LightSurvey, onOrOff, surveyLight } from "../surveys/light.ts";
import {
  after,
  gesturesFor,
  heardIn,
  type Input,
  isLatchedOn,
  looperOf,
  madeOut,
  Rehearsal,
  repeatsItself,
} from "./rehearsal.ts";

const STARTS: ClipState[] = ["stopped", "playing", "empty"];
/** A device may acknowledge a press with its light for this long. */
const GRACE_MS = 500;
const WATCH_MS = 150;

/** Something done, and the time at which the light should have come to rest after it. */
interface Step {
  what: string;
  fromMs: number;
  atMs: number;
  /** Missing where no feedback is known: in a recording, or under a style that moves. */
  lit?: boolean;
  state?: string;
}

function* workersOf(context: CheckContext, setup: Setup, clip: string): Playing<ButtonSurvey[]> {
  const surveys = [];
  for (const button of controlsOf(context.profile, "button")) {
    const works = setup.bindings.some((each) =>
      each.kind === "message" && sameAddress(each.address, button.sends) &&
      each.actions.some((action) => "target" in action && action.target === clip)
    );
    if (
      works && context.rig.capabilities.includes("contacts") &&
      !(yield* repeatsItself(context, button))
    ) {
      surveys.push(yield* surveyButton(context, button));
    }
  }
  return surveys.filter(({ works }) => works);
}

function note(step: Step, looper: Looper, clip: string, led: Led): void {
  const player = looper.clips.get(clip)!;
  const style = looper.shownOn(led.follows)?.style;
  step.state = player.state;
  if (!style && player.state !== "recording" && !player.is("queued")) {
    step.lit = player.state === "playing" || player.state === "overdubbing";
  }
}

/** Works a clip from the screen, and by every gesture from every state. */
function rehearse(
  { random }: CheckContext,
  setup: Setup,
  clip: string,
  light: LightSurvey,
  workers: ButtonSurvey[],
  rehearsal: Rehearsal,
): { steps: Step[]; screen: Input[] } {
  const [steps, screen]: [Step[], Input[]] = [[], []];
  const stepMs = setup.tempo ? setup.quantizeBeats * 60_000 / setup.tempo : 0;
  const paceMs = Math.max(0, ...workers.map((each) => each.paceMs));
  const toBoundary = (): void =>
    void rehearsal.plan.wait(stepMs && stepMs - rehearsal.nowMs % stepMs);
  const step = (what: string, isPressed: boolean, work: () => void): void => {
    // Just after a boundary, so that a few milliseconds either way change nothing.
    if (isPressed) toBoundary();
    const fromMs = rehearsal.plan.wait(random.between(20, 60)).nowUs / 1000;
    work();
    if (isPressed) {
      rehearsal.plan.wait(rehearsal.restMs + paceMs);
      toBoundary();
    }
    const made: Step = {
      what,
      fromMs,
      atMs: rehearsal.plan.wait(light.holdMs + GRACE_MS + WATCH_MS).nowUs / 1000,
    };
    steps.push(made);
    screen.push({ atMs: made.atMs, touch: (looper) => note(made, looper, clip, light.led) });
  };
  const set = (state: ClipState, clips = [clip]): void =>
    step(
      `${clips.length > 1 ? "every clip" : "it"} was made ${state} on the screen`,
      false,
      () =>
        screen.push({
          atMs: rehearsal.nowMs,
          touch: (looper) => clips.forEach((each) => looper.clips.get(each)!.become(state)),
        }),
    );

  const all = setup.clips.map(({ name }) => name);
  for (const state of ["playing", "stopped", "playing", "empty"] as const) {
    set(state, state === "playing" && steps.length ? [clip] : all);
  }
  for (const worker of workers) {
    for (const gesture of gesturesFor(setup, worker.button)) {
      for (const state of STARTS) {
        set(state);
        // The second ends the recording that the first may have begun.
        for (const again of gesture === "tap" ? ["a", "a second"] : ["a"]) {
          step(
            `${again} ${gesture} of ${worker.button.id}${
              again === "a" ? ` while it was ${state}` : ""
            }`,
            true,
            () => rehearsal.perform(worker, gesture, random.between(0, 0.5)),
          );
        }
      }
    }
  }
  set("stopped", all);
  return { steps, screen };
}

export const looperSync: Check = defineCheck({
  id: "looper.sync",
  title: "Lights match the state of their clips",
  needs: ["lights", "midi"],
  each: "led",
  appliesTo: (profile) => profile.looper !== undefined && controlsOf(profile, "led").length > 0,
  *run(context, led) {
    const given = looperOf(context.profile);
    const { clip } = clipFeedback(given).find(({ address }) => sameAddress(address, led.follows)) ??
      {};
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
    const workers = yield* workersOf(context, setup, clip);
    const rehearsal = new Rehearsal(setup);
    for (const worker of workers) {
      rehearsal.latches.set(worker.button.id, yield* isLatchedOn(worker, context.rig));
    }
    const { steps, screen } = rehearse(context, setup, clip, light, workers, rehearsal);
    const endMs = rehearsal.nowMs;
    const unanswered = rehearsal.plan.build();

    const delayMs = Math.max(0, ...workers.map(({ responseMs }) => responseMs));
    const meant = rehearsal.meant.map((each) => ({ ...each, atMs: each.atMs + delayMs }));
    const ideal = after(setup, [...meant, ...screen], endMs);

    const off = bytesFor(led.follows, 0).join();
    for (const { atMs, bytes } of ideal.sent) {
      rehearsal.plan.nowUs = Math.round(1000 * atMs);
      // Which form of note-off the looper sends is not known, so the light gets the one that it takes.
      rehearsal.plan.send(bytes.join() === off && led.off === 0 ? light.bytes(false) : bytes);
    }
    const trace = yield rehearsal.plan.build();

    const misread = function* (played: typeof trace): Playing<{ step: Step; got: string[] }[]> {
      const looper = after(setup, yield* heardIn(context, played), endMs);
      const made = (side: Looper, { fromMs, atMs }: Step): string[] =>
        madeOut(side, fromMs, atMs).filter((each) => !each.startsWith("value")).sort();
      return steps.map((step) => ({ step, got: made(looper, step) })).filter(({ step, got }) =>
        got.join() !== made(ideal, step).join()
      );
    };
    const switches = light.switches(trace);
    const judged = steps.filter(({ lit }) => lit !== undefined);
    const wrong = judged.filter(({ atMs, lit }) =>
      isLitAt(switches, 1000 * atMs) !== lit ||
      between(switches, 1000 * (atMs - WATCH_MS), 1000 * atMs).length
    );
    const evidenceOf = ({ fromMs, atMs }: Step) => ({
      trace,
      markUs: 1000 * fromMs,
      fromUs: 1000 * fromMs - 20_000,
      toUs: 1000 * atMs,
    });

    const crash = yield* misread(trace);
    if (crash.length) {
      if ((yield* misread(yield unanswered)).length) {
        return notMeasured(
          "the looper misreads its gestures even with no feedback (see looper.gestures)",
        );
      }
      const [{ step, got }] = crash;
      return {
        status: "fail",
        message: `with the looper's feedback, after ${step.what} the looper heard ${
          some(got) || "nothing"
        }; with none, it hears the controller rightly`,
        mend:
          "Send nothing in answer to feedback: the looper takes it for a press (see feedback.echo).",
        measurements: { states: judged.length, misread: crash.length },
        margin: atMost("misread steps", crash.length, 0),
        evidence: evidenceOf(step),
      };
    }
    if (!judged.length) {
      return notMeasured("a style hides its clip's state at every step (see feedback.style)");
    }
    const figures = {
      measurements: { states: judged.length, wrong: wrong.length },
      margin: atMost("wrong states", wrong.length, 0),
    };
    if (!wrong.length) {
      const by = workers.length
        ? `by ${some(workers.map(({ button }) => button.id))} and `
        : "only ";
      return {
        status: "pass",
        message: `matches ${clip} in all ${
          count(judged.length, "state")
        }, worked ${by}from the screen`,
        ...figures,
      };
    }
    const [first] = wrong;
    const isSteady = isLitAt(switches, 1000 * first.atMs) !== first.lit;
    return {
      status: "fail",
      message: `${clip} is ${first.state} after ${first.what}, and the light is ${
        isSteady ? onOrOff(!first.lit) : "blinking"
      }; ${wrong.length} of ${judged.length} states were wrong`,
      mend: first.what.includes("screen")
        ? "Light it for 127 and put it out for 0, and take every message when several come at once."
        : "Set the light from feedback alone, never from the button; and go on reading MIDI while a button is down.",
      ...figures,
      evidence: evidenceOf(first),
    };
  },
});
