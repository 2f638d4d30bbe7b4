import type { Looper } from "../../looper/model/looper.ts";
import type { Menu, Setup } from "../../looper/model/setup.ts";
import { FULL_COUNTS } from "../../maths/counts.ts";
import { Random } from "../../maths/random.ts";
import { count, ms, some } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Button } from "../../profile/kinds/button.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import type { Bounce } from "../../trace/plan.ts";
import type { Trace } from "../../trace/trace.ts";
import { bytesFor, describeAddress, fullScale, sameAddress } from "../../wire/address.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { bounces } from "../button/debounce.ts";
import { brokenButton, type ButtonSurvey, surveyButton } from "../surveys/button.ts";
import {
  after,
  boundTo,
  gesturesFor,
  heardIn,
  isLatchedOn,
  looperOf,
  madeOut,
  Rehearsal,
  repeatsItself,
} from "./rehearsal.ts";

/** The longest gap within a bounce, as for button.debounce; and the time that a pot is given to settle. */
const [GAP_MS, TURN_MS] = [2, 400];

/** One gesture, and what the looper should have made of it and did. */
interface Attempt {
  name: string;
  fromMs: number;
  toMs: number;
  wanted: string[];
  got: string[];
}

interface Take {
  trace: Trace;
  looper: Looper;
  attempts: Attempt[];
  wrong: Attempt[];
}

/** Opens a menu, turns its pot past other items to one of them, and lets go. */
function workMenu(
  { profile }: CheckContext,
  rehearsal: Rehearsal,
  { button, paceMs }: ButtonSurvey,
  menu: Menu,
  random: Random,
  bounce: () => Bounce | undefined,
): void {
  const pot = controlsOf(profile, "pot").find(({ sends }) =>
    !menu.isRelative && sameAddress(sends, menu.turn)
  );
  rehearsal.edge(button, true, bounce());
  rehearsal.plan.wait(paceMs + 100);
  const item = random.integer(0, menu.items.length - 1);
  for (const index of pot ? [item < menu.items.length / 2 ? menu.items.length - 1 : 0, item] : []) {
    const { id, sends, invert, range: [min, max] } = pot!;
    const value = Math.max(
      min,
      Math.min(max, Math.floor((index + 0.5) / menu.items.length * (fullScale(sends) + 1))),
    );
    const share = (value - min + 0.5) / (max - min + 1);
    rehearsal.meant.push({ atMs: rehearsal.nowMs, bytes: bytesFor(sends, value) });
    rehearsal.plan.move(id, Math.round((invert ? 1 - share : share) * FULL_COUNTS)).wait(TURN_MS);
  }
  rehearsal.edge(button, false, bounce());
}

function* take(
  context: CheckContext,
  setup: Setup,
  survey: ButtonSurvey,
  seed: number,
  rounds: number,
  bounceMs: number,
): Playing<Take> {
  const { button, paceMs } = survey;
  const rehearsal = new Rehearsal(setup);
  const random = new Random(seed);
  rehearsal.latches.set(button.id, yield* isLatchedOn(survey, context.rig));
  const menu = setup.menus.find(({ open }) => sameAddress(open, button.sends));
  const edges = bounceMs ? bounces(new Random(seed, "bounce"), 6 * rounds, bounceMs, GAP_MS) : [];
  const played = Array.from({ length: rounds }, (_, round) => round).flatMap((round) =>
    (menu ? ["tap" as const] : gesturesFor(setup, button)).flatMap((gesture) =>
      gesture === "tap" && !menu ? [gesture, gesture] : [gesture]
    ).map((gesture) => {
      const fromMs = rehearsal.nowMs;
      // The quickest and the slowest come first.
      const haste = round < 2 ? round : random.between(0, 1);
      if (menu) workMenu(context, rehearsal, survey, menu, random, () => edges.shift());
      else rehearsal.perform(survey, gesture, haste, () => edges.shift());
      rehearsal.plan.wait(rehearsal.restMs + paceMs * random.between(1, 1.2));
      return {
        name: menu ? `turn of ${menu.name}` : button.mode === "latching" ? "flip" : gesture,
        fromMs,
        toMs: rehearsal.nowMs,
      };
    })
  );
  const trace = yield rehearsal.plan.build();
  const [ideal, looper] = [rehearsal.meant, yield* heardIn(context, trace)].map((inputs) =>
    after(setup, inputs, rehearsal.nowMs)
  );
  // What it is declared to send besides, and a slider that moves by itself, are not this button's gestures.
  const isOwn = (made: string): boolean =>
    made.endsWith(describeAddress(button.sends)) ||
    !(made.startsWith("value") || button.also.some((each) => made.endsWith(describeAddress(each))));
  const attempts = played.map((each) => {
    const [wanted, got] = [ideal, looper].map((side) =>
      madeOut(side, each.fromMs, each.toMs).filter(isOwn)
    );
    return { ...each, wanted, got };
  });
  // A release may come just before or just after a deferred tap.
  return {
    trace,
    looper,
    attempts,
    wrong: attempts.filter(({ wanted, got }) => wanted.toSorted().join() !== got.toSorted().join()),
  };
}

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
  if (
    got.some((each) =>
      !wanted.includes(each) && !each.endsWith(describeAddress(button.sends)) &&
      / on channel /.test(each)
    )
  ) return "Send only this button's own message (see button.mapping).";
  return name === "double-tap"
    ? "The second press is lost or late. Shorten the lock-out or the loop."
    : "Send on as the button goes down and off as it comes up, and leave the gestures to the looper.";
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
    if (
      !boundTo(setup, button).size &&
      !setup.menus.some(({ open }) => sameAddress(open, button.sends))
    ) {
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
    const rough = yield* take(context, setup, survey, seed, rounds, bounceMs);
    const figuresOf = ({ attempts, wrong }: Take) => ({
      measurements: { gestures: attempts.length, wrong: wrong.length, bounceMs },
      margin: atMost("wrong gestures", wrong.length, 0),
    });
    if (!rough.wrong.length) {
      const kinds = [...new Map(rough.attempts.map((each) => [each.name, each])).values()];
      const doubled = kinds.filter(({ name, wanted }) =>
        /hold|double/.test(name) && wanted.some((each) => each.startsWith("tap"))
      ).map(({ name }) => name);
      return {
        status: "pass",
        message: `${count(rough.attempts.length, "gesture")} (${
          kinds.map(({ name }) => name).join(", ")
        }) did as they are bound, with ${bounceMs ? `up to ${ms(bounceMs)} of` : "no"} bounce` +
          (doubled.length
            ? `; a ${doubled.join(" or ")} fires the tap too, which is not deferred`
            : ""),
        ...figuresOf(rough),
      };
    }

    const clean = bounceMs ? yield* take(context, setup, survey, seed, rounds, 0) : rough;
    const shown = clean.wrong.length ? clean : rough;
    const first = shown.wrong.find(({ name }) => name === "tap") ?? shown.wrong[0];
    const done = shown.looper.timeline.log.filter(([atMs, kind]) =>
      kind === "action" && atMs >= first.fromMs && atMs < first.toMs
    ).map(([, , name]) => name);
    const sent = survey.signals(shown.trace).filter(({ atUs }) =>
      atUs >= 1000 * first.fromMs && atUs < 1000 * first.toMs
    );
    return {
      status: "fail",
      message: `a ${
        shown === clean
          ? `clean ${first.name}`
          : `${first.name} with up to ${ms(bounceMs)} of bounce`
      } was taken for ${inWords(first.got, button)}` +
        `${done.length ? ` (${some(done)})` : ""}; expected ${
          inWords(first.wanted, button)
        }. ${shown.wrong.length} of ${shown.attempts.length} gestures went wrong`,
      mend: shown === clean
        ? mendFor(survey, first)
        : "Debounce both edges: the looper takes every On for a press (see button.debounce).",
      ...figuresOf(shown),
      evidence: {
        trace: shown.trace,
        markUs: 1000 * first.fromMs,
        fromUs: 1000 * first.fromMs - 5000,
        toUs: shown === clean
          ? 1000 * first.toMs
          : (sent.at(-1)?.atUs ?? 1000 * first.toMs) + 20_000,
      },
    };
  },
});
