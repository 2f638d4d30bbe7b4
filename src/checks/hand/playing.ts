import { controlsOf, isInput, isSentByAControl } from "../../profile/controls.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { between, type Trace } from "../../trace/trace.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { habitsOf } from "../kinds/all.ts";
import { leftOn } from "../surveys/notes.ts";
import { silentPort } from "../surveys/running.ts";
import { PATIENCE_MS, Session, unanswered } from "./session.ts";

const LETTING_GO_MS = 1500;

/** A stretch of a trace, with its zero at the start of that stretch. */
function rebased(trace: Trace, fromUs: number, durationMs: number): Trace {
  const endUs = 1000 * durationMs;
  const observations = trace.observations
    .map((seen) => ({ ...seen, atUs: seen.atUs - fromUs }))
    .filter(({ atUs }) => atUs < endUs);
  return { ...trace, startUs: trace.startUs - fromUs, endUs, observations, doubt: undefined };
}

/** Listens with the person's hands off, and begins again if they say that they touched something. */
function* listenUntouched(
  { profile }: CheckContext,
  session: Session,
  durationMs: number,
): Playing<Trace | Finding> {
  while (true) {
    const fromUs = session.nowUs + 1000 * LETTING_GO_MS;
    const leftMs = (): number => durationMs - (session.nowUs - fromUs) / 1000;
    const ending = yield* session.ask({
      text: "Now touch nothing.",
      progress: () => `listening for ${Math.ceil(leftMs() / 1000)} s`,
      isDone: () => leftMs() <= 0,
    });
    if (ending !== "done") return unanswered(ending);

    const heardAControl = between(session.messages, fromUs, Infinity)
      .some(({ message }) => isSentByAControl(profile, message));
    if (heardAControl) {
      const answer = yield* session.ask({
        text: "A control sent something. Did you touch it?",
        yes: "yes, try again",
        no: "no",
      });
      if (answer === "yes") continue;
      if (answer !== "no") return unanswered(answer);
    }
    return rebased(session.trace, fromUs, durationMs);
  }
}

/**
 * Has a person show that the device is there, and then leave it alone.
 *
 * @returns the trace, with its zero where the hands had left.
 */
export function* idleByHand(context: CheckContext, durationMs: number): Playing<Trace | Finding> {
  const first = context.profile.controls.find(isInput);
  if (!first) {
    return notMeasured("with no button or pot, nothing shows that the device can be heard");
  }

  const session = yield* Session.begin(context);
  // A device that never stops is heard out all the same.
  const heard = yield* session.ask({
    text: `To show that the port is right, ${habitsOf(first).touch} "${first.id}" once.`,
    isDone: () =>
      session.messages.length > 0 &&
      (session.quietMs() > LETTING_GO_MS ||
        session.nowUs - session.messages[0].atUs > 4000 * LETTING_GO_MS),
  });
  if (heard === "absent") throw silentPort(PATIENCE_MS);
  if (heard !== "done") return unanswered(heard);

  return yield* listenUntouched(context, session, durationMs);
}

/** Has a person play everything at once, and let go. */
export function playByHand(context: CheckContext): Playing<Trace[] | Finding> {
  return context.once("hand playing", function* () {
    const { profile } = context;
    const session = yield* Session.begin(context);

    const enough = Math.min(24, 4 * controlsOf(profile, "button").length + 4);
    const played = yield* session.ask({
      text:
        "Play for a few seconds, with several controls at once and presses that overlap. Then let go of everything.",
      progress: () =>
        session.messages.length < enough
          ? `${session.messages.length} of ${enough} messages`
          : "that will do",
      isDone: () => session.messages.length >= enough && session.quietMs() > LETTING_GO_MS,
    });
    if (played !== "done") return unanswered(played);

    const isSilent = (): boolean => leftOn(session.messages, profile).length === 0;
    if (isSilent()) return [session.trace];

    const released = yield* session.ask({
      text: "A note is still on. Have you let go of everything?",
      yes: "yes, I have",
      isDone: isSilent,
    });
    return released === "done" || released === "yes" ? [session.trace] : unanswered(released);
  });
}
