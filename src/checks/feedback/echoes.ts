import { count } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described } from "../../result/wording.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import type { Trace } from "../../trace/trace.ts";
import type { CheckContext } from "../base/check.ts";

/** Judges what came of some feedback messages: their `echoes`, and any other `replies`. */
export function judgeEchoes(
  { profile }: CheckContext,
  trace: Trace,
  sent: number,
  echoes: TimedMessage[],
  replies: TimedMessage[],
): Finding {
  const isAllowed = profile.midi.echo;
  const figures = {
    measurements: { sent, echoed: echoes.length },
    margin: atMost("echoes", echoes.length, isAllowed ? sent : 0),
  };
  const cameBack = `${echoes.length} of ${count(sent, "message")} came back`;

  if (echoes.length > figures.margin.limit) {
    return {
      status: "fail",
      message: `${cameBack}: ${described(echoes)}`,
      mend: "A host that mirrors its input will loop. Turn soft thru off (MIDI.turnThruOff() in " +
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
}
