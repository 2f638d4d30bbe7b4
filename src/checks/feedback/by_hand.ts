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

/** Has a person look at a light, once for all the checks that need to know whether it works. */
export function lightByHand(context: CheckContext, led: Led): Playing<Finding> {
  return context.once(`hand ${led.id}`, function* (): Playing<Finding> {
    const session = yield* Session.begin(context);
    const { id, follows, on, off } = led;
    const allOff = controlsOf(context.profile, "led").map((each) =>
      bytesFor(each.follows, each.off)
    );
    const own = describeAddress(follows);
    const keys = { yes: "yes", no: "no" };
    const lit = yield* session.ask({
      text: `Is "${id}" lit now?`,
      ...keys,
      send: [...allOff, bytesFor(follows, on)],
    });
    const dark = lit !== "yes" ? lit : yield* session.ask({
      text: `Has "${id}" gone out again?`,
      ...keys,
      send: [bytesFor(follows, off)],
    });
    if (lit !== "yes") {
      yield { ...new PlanBuilder().send(bytesFor(follows, off)).wait(5).build(), follows: true };
    }
    if (dark !== "yes" && dark !== "no") return unanswered(dark);
    if (dark === "yes") {
      return {
        status: "pass",
        message: `follows ${own}, as seen by eye; other messages are not tried`,
        margin: atMost("wrong states", 0, 0),
      };
    }
    return {
      status: "fail",
      message: `${own} did not ${lit === "yes" ? "put it out" : "light it"}, as seen by eye`,
      mend: MATCH_PROFILE,
      margin: atMost("wrong states", 1, 0),
      evidence: { trace: session.trace, markUs: session.stepUs, toUs: session.stepUs + 60_000 },
    };
  });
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
  if (echoes.length < MESSAGES / 2 && seen.status !== "pass") {
    return notMeasured("it was not seen to take its message (see feedback.mapping)");
  }
  return judgeEchoes(context, trace, MESSAGES, echoes.length < MESSAGES / 2 ? [] : echoes, []);
}
