import { figure, ms } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atLeast } from "../../result/margin.ts";
import { DIN_BYTE_US } from "../../wire/midi.ts";
import { type Check, defineCheck, type Playing } from "../base/check.ts";
import { marginFrom } from "../base/search.ts";
import type { Numbered } from "./conversation.ts";
import { blamed, brokenLine, converse, hasLine, surveyLine, TIMEOUT, worstEcho } from "./line.ts";

const STREAM_MS = 1000;
/** An echo cannot keep up with a line that is quite full: its clock may be the slower one. */
const LINE_SHARE = 0.9;
/** The search stops at these, in bytes a second. */
const [SLOWEST_RATE, FASTEST_RATE] = [50, 200_000];
/** Echoes that end this much later than they began are only being buffered. */
const BACKLOG_MS = 100;

interface Stream {
  sent: Numbered[];
  lost: Numbered[];
  backlogMs: number;
  keptUp: boolean;
}

export const linkThroughput: Check = defineCheck({
  id: "link.throughput",
  title: "A steady stream comes back whole",
  needs: ["midi"],
  appliesTo: hasLine,
  budget: {
    rate: {
      default: 1e6 / DIN_BYTE_US,
      description: "Bytes a second to carry each way, or 90% of the line if that is less",
      range: [SLOWEST_RATE, FASTEST_RATE],
    },
    timeoutMs: TIMEOUT,
  },
  *run(context) {
    const line = yield* surveyLine(context);
    if ("status" in line) return brokenLine(line);

    function* stream(rate: number, durationMs = STREAM_MS): Playing<Stream> {
      const conversation = converse(context, dialect, context.budget.timeoutMs);
      for (let atMs = 0, waitMs; atMs < durationMs; atMs += waitMs) {
        conversation.wait(waitMs = 1000 * conversation.say({ isFull: true }) / rate);
      }
      yield* conversation.play();
      const { sent } = conversation;
      const lost = sent.filter(({ latencyMs }) => latencyMs === undefined);
      // The quickest of the last few, so that one stall of the host's is not taken for a backlog.
      const lastMs = Math.min(
        ...sent.slice(-Math.ceil(sent.length / 10)).map(({ latencyMs }) => latencyMs ?? Infinity),
      );
      const backlogMs = lastMs - (sent[0].latencyMs ?? 0);
      return { sent, lost, backlogMs, keptUp: lost.length === 0 && backlogMs < BACKLOG_MS };
    }
    const { dialect } = line;
    const lineRate = 1e6 / line.byteUs;
    const fastest = Math.floor(Math.min(FASTEST_RATE, LINE_SHARE * lineRate));
    const rate = Math.min(context.budget.rate, fastest);
    const { sent, lost, backlogMs, keptUp } = yield* stream(rate, 2 * STREAM_MS);
    if (lost.length) {
      // As many again, each alone: a line that loses those too is not short of speed.
      const slow = converse(context, dialect, context.budget.timeoutMs);
      const count = Math.min(sent.length, Math.ceil(4 * sent.length / lost.length) + 10);
      for (let each = 0; each < count; each++) {
        slow.wait(1.25 * line.roundTripMs + 2 + slow.say() * line.byteUs / 1000);
      }
      yield* slow.play();
      if (slow.sent.some(({ echoes }) => echoes === 0)) {
        return notMeasured("it loses lone messages too (see link.roundtrip)");
      }
    }
    const reached = keptUp && rate === fastest
      ? rate
      : (yield* marginFrom(rate, keptUp, [SLOWEST_RATE, fastest], function* (tried) {
        return (yield* stream(tried)).keptUp;
      })) ?? 0;

    const figures = {
      measurements: { bytesPerSecond: reached, lineRate, sent: sent.length, lost: lost.length },
      margin: atLeast("lossless rate", reached, rate, "bytes a second"),
    };
    const carries = `carries ${reached === fastest ? "at least " : ""}${
      figure(reached)
    } bytes a second each way, of the line's ${figure(lineRate)}`;
    if (keptUp) return { status: "pass", message: carries, ...figures };
    const fault = lost.length
      ? `lost ${lost.length} of ${sent.length} messages`
      : `fell ${ms(backlogMs)} behind`;
    return blamed(context, {
      status: "fail",
      message: `at ${figure(rate)} bytes a second it ${fault}; it ${carries}`,
      mend: "Read all waiting bytes on every pass of the loop, and take delay() out of it.",
      ...figures,
      evidence: worstEcho(sent, line),
      allowsForStalls: lost.length === 0,
    }, "marginal");
  },
});
