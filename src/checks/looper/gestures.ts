import { count, ms, some } from "../../maths/wording.ts";
import type { Button } from "../../profile/kinds/button.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { describeAddress } from "../../wire/address.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { brokenButton, type ButtonSurvey, surveyButton } from "../surveys/button.ts";
import { type Attempt, menuOpenedBy, playTake, type Take } from "./gesture_take.ts";
import { boundTo, looperOf, repeatsItself } from "./rehearsal.ts";

function inWords(made: string[], { sends }: Button): string {
  return some(made.map((each) => each.replace(` of ${describeAddress(sends)}`, "")), 4) ||
    "nothing";
}

function mendFor({ button }: ButtonSurvey, { name, wanted, got }: Attempt): string {
  if (button.off !== 0) return `Send 0 for off: to the looper, ${button.off} is another press.`;
  if (button.mode === "latched") {
    return "Make the button momentary: the looper acts on every On, and takes an On with no Off for a hold.";
  }
  if (button.mode === "trigger") {
    return "Send off when the button is let go: the looper takes an On with no Off for a hold.";
  }

  const hasStrayMessage = got.some((each) =>
    !wanted.includes(each) && !each.endsWith(describeAddress(button.sends)) &&
    / on channel /.test(each)
  );
  if (hasStrayMessage) return "Send only this button's own message (see button.mapping).";

  return name === "double-tap"
    ? "The second press is lost or late. Shorten the lock-out or the loop."
    : "Send on as the button goes down and off as it comes up, and leave the gestures to the looper.";
}

function figuresOf({ attempts, wrong }: Take, bounceMs: number) {
  return {
    measurements: { gestures: attempts.length, wrong: wrong.length, bounceMs },
    margin: atMost("wrong gestures", wrong.length, 0),
  };
}

function describePass({ attempts }: Take, bounceMs: number): string {
  const kinds = [...new Map(attempts.map((each) => [each.name, each])).values()];
  const names = kinds.map(({ name }) => name).join(", ");
  const bounce = bounceMs ? `up to ${ms(bounceMs)} of bounce` : "no bounce";
  const gestures = count(attempts.length, "gesture");
  const passed = `${gestures} (${names}) did as they are bound, with ${bounce}`;

  const alsoTap = kinds
    .filter(({ name, wanted }) =>
      /hold|double/.test(name) && wanted.some((each) => each.startsWith("tap"))
    )
    .map(({ name }) => name);
  if (!alsoTap.length) return passed;
  return `${passed}; a ${alsoTap.join(" or ")} fires the tap too, which is not deferred`;
}

/** The wrong gesture to show. A tap is the simplest. */
function firstWrong({ wrong }: Take): Attempt {
  return wrong.find(({ name }) => name === "tap") ?? wrong[0];
}

function describeMistake(take: Take, attempt: Attempt, button: Button): string {
  const { fromMs, toMs, wanted, got } = attempt;
  const actions = take.looper.timeline.log
    .filter(([atMs, kind]) => kind === "action" && atMs >= fromMs && atMs < toMs)
    .map(([, , name]) => name);
  const done = actions.length ? ` (${some(actions)})` : "";

  return `was taken for ${inWords(got, button)}${done}; expected ${inWords(wanted, button)}. ` +
    `${take.wrong.length} of ${take.attempts.length} gestures went wrong`;
}

/** For gestures that go wrong even with no bounce. */
function cleanFailure(survey: ButtonSurvey, take: Take, bounceMs: number): Finding {
  const first = firstWrong(take);
  const markUs = 1000 * first.fromMs;
  return {
    status: "fail",
    message: `a clean ${first.name} ${describeMistake(take, first, survey.button)}`,
    mend: mendFor(survey, first),
    ...figuresOf(take, bounceMs),
    evidence: { trace: take.trace, markUs, fromUs: markUs - 5000, toUs: 1000 * first.toMs },
  };
}

function bounceFailure(survey: ButtonSurvey, take: Take, bounceMs: number): Finding {
  const first = firstWrong(take);
  const markUs = 1000 * first.fromMs;
  const endUs = 1000 * first.toMs;
  const lastSent = survey.signals(take.trace).findLast(({ atUs }) =>
    atUs >= markUs && atUs < endUs
  );
  const toUs = (lastSent?.atUs ?? endUs) + 20_000;

  return {
    status: "fail",
    message: `a ${first.name} with up to ${ms(bounceMs)} of bounce ` +
      describeMistake(take, first, survey.button),
    mend: "Debounce both edges: the looper takes every On for a press (see button.debounce).",
    ...figuresOf(take, bounceMs),
    evidence: { trace: take.trace, markUs, fromUs: markUs - 5000, toUs },
  };
}

export const looperGestures: Check = defineCheck({
  id: "looper.gestures",
  title: "Tap, hold and double-tap do what the bindings say",
  needs: ["contacts", "midi"],
  each: "button",
  appliesTo: ({ looper }) => looper !== undefined,
  budget: {
    rounds: { default: 9, description: "How often each gesture is made", range: [2, 200] },
    bounceMs: {
      default: 6.2,
      description: "Longest bounce on each edge, in ms; 0 for none",
      range: [0, 40],
    },
  },
  *run(context, button) {
    const setup = looperOf(context.profile);
    if (!boundTo(setup, button).size && !menuOpenedBy(setup, button)) {
      return notMeasured(`nothing is bound to ${describeAddress(button.sends)}`);
    }

    const survey = yield* surveyButton(context, button);
    if (!survey.works) return brokenButton(survey);
    if (yield* repeatsItself(context, button)) {
      return notMeasured("it sends its message by itself, again and again (see idle.quiet)");
    }

    const bounceMs = context.rig.capabilities.includes("bounce") ? context.budget.bounceMs : 0;
    const seed = context.random.seed();
    const rounds = Math.round(context.budget.rounds);
    const take = yield* playTake(context, setup, survey, { seed, rounds, bounceMs });
    if (!take.wrong.length) {
      return {
        status: "pass",
        message: describePass(take, bounceMs),
        ...figuresOf(take, bounceMs),
      };
    }
    if (!bounceMs) return cleanFailure(survey, take, bounceMs);

    const clean = yield* playTake(context, setup, survey, { seed, rounds, bounceMs: 0 });
    return clean.wrong.length
      ? cleanFailure(survey, clean, bounceMs)
      : bounceFailure(survey, take, bounceMs);
  },
});
