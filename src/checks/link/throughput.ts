import { figure, ms } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atLeast } from "../../result/margin.ts";
import { DIN_BYTE_US } from "../../wire/midi.ts";
import { type Check, defineCheck, type Playing } from "../base/check.ts";
import { marginFrom } from "../base/search.ts";
import type { Conversation, Numbered } from "./conversation.ts";
import {
  blamed,
  brokenLine,
  converse,
  hasLine,
  type Line,
  surveyLine,
  TIMEOUT,
  worstEcho,
} from "./line.ts";

const STREAM_MS = 1000;
/** An echo cannot keep up with a line that is quite full: its clock may be the slower one. */
const LINE_SHARE = 0.9;
/** The search stops at these, in bytes a second. */
const SLOWEST_RATE = 50;
const FASTEST_RATE = 200_000;
/** Echoes that end this much later than they began are only being buffered. */
const BACKLOG_MS = 100;

interface Stream {
  /** In bytes a second. */
  rate: number;
  sent: Numbered[];
  lost: Numbered[];
  backlogMs: number;
  keptUp: boolean;
}

/** Both in bytes a second: what the line carries, and the most that is worth trying on it. */
function ratesOf({ byteUs }: Line): { lineRate: number; fastest: number } {
  const lineRate = 1e6 / byteUs;
  return { lineRate, fastest: Math.floor(Math.min(FASTEST_RATE, LINE_SHARE * lineRate)) };
}

function* playStream(
  conversation: Conversation,
  rate: number,
  durationMs: number,
): Playing<Stream> {
  let atMs = 0;
  while (atMs < durationMs) {
    const waitMs = 1000 * conversation.say({ isFull: true }) / rate;
    conversation.wait(waitMs);
    atMs += waitMs;
  }
  yield* conversation.play();

  const { sent } = conversation;
  const lost = sent.filter(({ latencyMs }) => latencyMs === undefined);
  // The quickest of the last few, so that one stall of the host's is not taken for a backlog.
  const lastFew = sent.slice(-Math.ceil(sent.length / 10));
  const lastMs = Math.min(...lastFew.map(({ latencyMs }) => latencyMs ?? Infinity));
  const backlogMs = lastMs - (sent[0].latencyMs ?? 0);
  return { rate, sent, lost, backlogMs, keptUp: lost.length === 0 && backlogMs < BACKLOG_MS };
}

/** Sends as many again, each alone: a line that loses those too is not short of speed. */
function* losesLoneMessages(
  conversation: Conversation,
  line: Line,
  { sent, lost }: Stream,
): Playing<boolean> {
  const count = Math.min(sent.length, Math.ceil(4 * sent.length / lost.length) + 10);
  for (let each = 0; each < count; each++) {
    const wireMs = conversation.say() * line.byteUs / 1000;
    conversation.wait(1.25 * line.roundTripMs + 2 + wireMs);
  }

  yield* conversation.play();
  return conversation.sent.some(({ echoes }) => echoes === 0);
}

function judge(line: Line, stream: Stream, reached: number): Finding {
  const { rate, sent, lost, backlogMs, keptUp } = stream;
  const { lineRate, fastest } = ratesOf(line);
  const figures = {
    measurements: { bytesPerSecond: reached, lineRate, sent: sent.length, lost: lost.length },
    margin: atLeast("lossless rate", reached, rate, "bytes a second"),
  };

  const carries = `carries ${reached === fastest ? "at least " : ""}${figure(reached)} ` +
    `bytes a second each way, of the line's ${figure(lineRate)}`;
  if (keptUp) return { status: "pass", message: carries, ...figures };

  const fault = lost.length
    ? `lost ${lost.length} of ${sent.length} messages`
    : `fell ${ms(backlogMs)} behind`;
  return {
    status: "fail",
    message: `at ${figure(rate)} bytes a second it ${fault}; it ${carries}`,
    mend: "Read all waiting bytes on every pass of the loop, and take delay() out of it.",
    ...figures,
    evidence: worstEcho(sent, line),
    allowsForStalls: lost.length === 0,
  };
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

    const fresh = (): Conversation => converse(context, line.dialect, context.budget.timeoutMs);
    const { fastest } = ratesOf(line);
    const rate = Math.min(context.budget.rate, fastest);

    const stream = yield* playStream(fresh(), rate, 2 * STREAM_MS);
    if (stream.lost.length && (yield* losesLoneMessages(fresh(), line, stream))) {
      return notMeasured("it loses lone messages too (see link.roundtrip)");
    }
    if (stream.keptUp && rate === fastest) return judge(line, stream, rate);

    const span: [number, number] = [SLOWEST_RATE, fastest];
    const reached = yield* marginFrom(rate, stream.keptUp, span, function* (tried) {
      return (yield* playStream(fresh(), tried, STREAM_MS)).keptUp;
    });
    return blamed(context, judge(line, stream, reached ?? 0), "marginal");
  },
});
