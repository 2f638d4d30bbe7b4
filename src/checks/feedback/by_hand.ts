import { controlsOf } from "../../profile/controls.ts";
import type { Led } from "../../profile/kinds/led.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { MATCH_PROFILE } from "../../result/wording.ts";
import { midiMessages } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between } from "../../trace/trace.ts";
import { bytesFor, describeAddress, isForAnyChannel } from "../../wire/address.ts";
import type { CheckContext, Playing } from "../base/check.ts";
import { Session, unanswered } from "../hand/session.ts";
import { judgeEchoes } from "./echoes.ts";

const MESSAGES = 10;

function* askAboutLight(context: CheckContext, led: Led): Playing<Finding> {
  const session = yield* Session.begin(context);
  const { id, follows, on, off } = led;
  const address = describeAddress(follows);
  const ask = (text: string, send: number[][]) => session.ask({ text, yes: "yes", no: "no", send });
  const failure = (effect: string): Finding => ({
    status: "fail",
    message: `${address} did not ${effect}, as seen by eye`,
    mend: MATCH_PROFILE,
    margin: atMost("wrong states", 1, 0),
    evidence: { trace: session.trace, markUs: session.stepUs, toUs: session.stepUs + 60_000 },
  });

  const allOff = controlsOf(context.profile, "led").map((each) => bytesFor(each.follows, each.off));
  const lit = yield* ask(`Is "${id}" lit now?`, [...allOff, bytesFor(follows, on)]);
  if (lit !== "yes") {
    yield { ...new PlanBuilder().send(bytesFor(follows, off)).wait(5).build(), follows: true };
    return lit === "no" ? failure("light it") : unanswered(lit);
  }

  const dark = yield* ask(`Has "${id}" gone out again?`, [bytesFor(follows, off)]);
  if (dark !== "yes") return dark === "no" ? failure("put it out") : unanswered(dark);

  return {
    status: "pass",
    message: `follows ${address}, as seen by eye; other messages are not tried`,
    margin: atMost("wrong states", 0, 0),
  };
}

/** Has a person look at a light, once for all the checks that need to know whether it works. */
export function lightByHand(context: CheckContext, led: Led): Playing<Finding> {
  return context.once(`hand ${led.id}`, () => askAboutLight(context, led));
}

export function* echoByHand(context: CheckContext, led: Led): Playing<Finding> {
  const seen = yield* lightByHand(context, led);

  const builder = new PlanBuilder();
  for (let sent = 0; sent < MESSAGES; sent++) {
    builder.send(bytesFor(led.follows, sent % 2 ? led.off : led.on)).wait(100);
  }
  const plan = builder.wait(300).build();
  const trace = yield { ...plan, prompt: { text: `Hands off: "${led.id}" is being flashed.` } };

  // What a hand sends meanwhile is no echo: that comes on the heels of each message.
  const own = midiMessages(trace).filter(({ message }) => isForAnyChannel(led.follows, message));
  const echoes = plan.stimuli.flatMap(({ atUs }) => between(own, atUs, atUs + 100_000).slice(0, 1));
  const isEchoing = echoes.length >= MESSAGES / 2;
  if (!isEchoing && seen.status !== "pass") {
    return notMeasured("it was not seen to take its message (see feedback.mapping)");
  }
  return judgeEchoes(context, trace, MESSAGES, isEchoing ? echoes : [], []);
}
