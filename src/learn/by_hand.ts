// Learns a controller from a person who works each control in turn.

import type { CheckContext, Playing } from "../checks/base/check.ts";
import { Session } from "../checks/hand/session.ts";
import { chatterIn, withoutChatter } from "../checks/surveys/chatter.ts";
import { count } from "../maths/wording.ts";
import { writtenMessage } from "../profile/syntax/message.ts";
import type { TimedMessage } from "../trace/messages.ts";
import { between } from "../trace/trace.ts";
import { type Address, bytesFor, describeAddress, isFor, valueOf } from "../wire/address.ts";
import type { DraftControl } from "./base/draft.ts";
import { addressesIn, sweepIn } from "./base/messages.ts";
import { LEARNERS } from "./kinds/all.ts";
import type { Worked } from "./kinds/learner.ts";

/** After this silence the controller is at rest. */
const IDLE_MS = 1000;
/** After this silence a control is done with. */
const QUIET_MS = 1500;

const HOW_TO_WORK =
  "press and release a button twice, sweep a pot from end to end, or turn an encoder both ways. Then pause.";

type HandControl = Worked & { sends: Address };

function controlFrom(timed: TimedMessage[]): HandControl | undefined {
  const messages = timed.map(({ message }) => message);
  const sends = sweepIn(messages)?.sends ?? addressesIn(messages)[0];
  if (!sends) return undefined;

  const values = messages.filter((each) => isFor(sends, each)).map(valueOf);
  const name = sends.kind.toLowerCase() +
    (sends.kind === "pitchBend" ? sends.channel : sends.number);
  const heard = { messages, sends, values, name };

  const worked = LEARNERS.map((learner) => learner.byHand?.(heard)).find(Boolean);
  return worked && { ...worked, sends };
}

/** Waits for the controller to come to rest, and gives what it still sends by itself. */
function* listenAtRest(session: Session): Playing<TimedMessage[]> {
  yield* session.ask({
    text: "Leave the controller alone for a moment.",
    isDone: () => session.quietMs() > IDLE_MS || session.nowUs - session.stepUs > 4000 * IDLE_MS,
  });

  // What has stopped was a hand that came too early.
  return chatterIn(between(session.messages, session.nowUs - 1000 * IDLE_MS, Infinity));
}

function describeOutcome(control: HandControl | undefined, isNew: boolean): string {
  if (!control) return "That is no message that a profile can name. ";
  return `${isNew ? "Learned" : "That was again"} ${control.id}, ${
    describeAddress(control.sends)
  }. `;
}

function* askForControls(session: Session, chatter: TimedMessage[]): Playing<HandControl[]> {
  const heard = (): TimedMessage[] =>
    withoutChatter(between(session.messages, session.stepUs, Infinity), chatter);
  const found: HandControl[] = [];
  let lastOutcome = "";

  while (true) {
    const ending = yield* session.ask({
      text: `${lastOutcome}Work control ${found.length + 1}: ${HOW_TO_WORK}`,
      no: "that was all",
      progress: () => count(heard().length, "message"),
      isDone: () => heard().length > 0 && session.quietMs(heard()) > QUIET_MS,
    });

    const control = controlFrom(heard());
    const isNew = control !== undefined &&
      !found.some(({ sends }) => describeAddress(sends) === describeAddress(control.sends));
    if (isNew) found.push(control);

    if (ending !== "done") return found;
    lastOutcome = describeOutcome(control, isNew);
  }
}

/** Sends each control's own message back, and asks whether a light came on. */
function* askForLights(session: Session, controls: HandControl[]): Playing<DraftControl[]> {
  const lights: DraftControl[] = [];

  for (const { id, sends } of controls.filter(({ mayHaveLight }) => mayHaveLight)) {
    const ending = yield* session.ask({
      text: `It has been sent ${describeAddress(sends)}, as ${id} sends. Did a light come on?`,
      yes: "yes",
      no: "no",
      send: [bytesFor(sends, 127)],
    });
    yield {
      durationUs: 20_000,
      follows: true,
      stimuli: [{ kind: "midi", atUs: 0, bytes: bytesFor(sends, 0) }],
    };

    if (ending === "no") continue;
    if (ending !== "yes") break;
    lights.push({
      id: id.replace("button", "led"),
      entry: { kind: "led", follows: writtenMessage(sends) },
    });
  }
  return lights;
}

export function* learnByHand(context: CheckContext): Playing<DraftControl[]> {
  const session = yield* Session.begin(context);
  const chatter = yield* listenAtRest(session);
  const controls = yield* askForControls(session, chatter);
  const lights = yield* askForLights(session, controls);

  return [...controls.map(({ id, entry, comment }) => ({ id, entry, comment })), ...lights];
}
