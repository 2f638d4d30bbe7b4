import { isForAnyChannel } from "../../profile/address.ts";
import { midiMessages, type TimedMessage } from "../../trace/messages.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { between, type Trace } from "../../trace/trace.ts";
import { provoked, surveyStartup } from "../boot/startup.ts";
import { atMost, type Check, defineCheck } from "../check.ts";
import { count, described } from "../wording.ts";
import { brokenLight, surveyLight } from "./light.ts";

const MESSAGES = 10;

export const feedbackEcho: Check = defineCheck({
  id: "feedback.echo",
  title: "Feedback is not sent back",
  needs: ["lights", "midi"],
  each: "led",
  *run(context, led) {
    const light = yield* surveyLight(context, led);
    const builder = new PlanBuilder();
    for (let sent = 0; sent < MESSAGES; sent++) {
      builder.send(light.bytes(sent % 2 === 0)).wait(2 * light.holdMs);
    }
    const plan = builder.wait(500).build();
    const trace = yield plan;

    // Against an idle twin, since the device may repeat this very address by itself.
    const own = (played: Trace): TimedMessage[] =>
      between(midiMessages(played), 0, Infinity).filter(({ message }) =>
        isForAnyChannel(led.follows, message)
      );
    const echoes = own(trace).slice(own(yield { ...plan, stimuli: [] }).length);
    const replies = provoked(trace, yield* surveyStartup(context));
    if (replies.length + echoes.length === 0 && !light.works) return brokenLight(light);

    const isAllowed = context.profile.midi.echo;
    const figures = {
      measurements: { sent: MESSAGES, echoed: echoes.length },
      margin: atMost("echoes", echoes.length, isAllowed ? MESSAGES : 0),
    };
    const cameBack = `${echoes.length} of ${count(MESSAGES, "message")} came back`;
    if (echoes.length > figures.margin.limit) {
      return {
        status: "fail",
        message: `${cameBack}: ${described(echoes)}`,
        mend:
          "A host that mirrors its input will loop. Turn soft thru off (MIDI.turnThruOff() in " +
          'the Arduino MIDI Library), or say "midi": { "echo": true }.',
        ...figures,
        evidence: { trace, markUs: echoes[0].startUs, fromUs: -2000, toUs: echoes[0].atUs + 3000 },
      };
    }
    if (echoes.length === 0 && replies.length) {
      return {
        status: "marginal",
        message: `${cameBack}, but they drew ${described(replies)}`,
        mend: "Check that feedback is meant to make the device send.",
        ...figures,
        evidence: { trace, markUs: replies[0].startUs },
      };
    }
    return {
      status: "pass",
      message: cameBack + (isAllowed ? "; echo is declared" : ""),
      ...figures,
    };
  },
});
