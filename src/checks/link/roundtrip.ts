import { percentile, round3 } from "../../maths/statistics.ts";
import { count, ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { RigError } from "../../trace/rig.ts";
import { stallsIn } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck } from "../base/check.ts";
import { latenciesOf, latencyChart, summaryOf } from "../base/probes.ts";
import { percentileBounds, tooClose } from "../base/uncertainty.ts";
import type { Conversation, Numbered } from "./conversation.ts";
import { blamed, converse, hasLine, type Line, surveyLine, TIMEOUT, worstEcho } from "./line.ts";

/** With no limit set, a p99 over this is marginal: input.latency's 10 ms, each way. */
const USUAL_MS = 20;
/** The pace is set afresh after each batch; and an interrupted run loses no more than one. */
const [FIRST_BATCH, BATCH_MS] = [3, 400];
/** The random part of the time between two probes. */
const SPACING_MS = [1, 4] as const;
/** A duplicate of the last probe is waited for this long, beyond a round trip. */
const LINGER_MS = 20;

/** The report's picture of the host's noise needs no more points than this. */
const NOISE_POINTS = 2000;

function noiseFigures({ trace }: Conversation): Record<string, number | undefined> {
  if (!trace?.doubt) return {};
  const noiseMs = trace.doubt.noiseUs.map((us) => us / 1000).sort((a, b) => a - b);
  return {
    hostNoiseP50: percentile(noiseMs, 50),
    hostNoiseP99: percentile(noiseMs, 99),
    hostNoiseMax: noiseMs.at(-1),
  };
}

/** Evenly spaced ranks, the highest among them, which keep the shape of the whole. */
function noiseChart({ trace }: Conversation): { noiseMs?: number[] } {
  const sorted = trace?.doubt?.noiseUs.toSorted((a, b) => b - a) ?? [];
  const stride = Math.ceil(sorted.length / NOISE_POINTS);
  return sorted.length
    ? { noiseMs: sorted.filter((_, i) => i % stride === 0).map((us) => us / 1000) }
    : {};
}

function judge(
  context: CheckContext,
  line: Line,
  conversation: Conversation,
  limitMs?: number,
): Finding {
  // One that an interruption cut short is neither lost nor back.
  const probes = conversation.sent.filter((each) => !conversation.isAwaited(each));
  const summary = summaryOf(probes);
  const latencies = latenciesOf(probes);
  const lost = probes.filter(({ latencyMs }) => latencyMs === undefined);
  const doubled = probes.filter(({ echoes }) => echoes > 1);
  const reordered = probes.filter(({ isReordered }) => isReordered);
  const duplicates = doubled.reduce((sum, { echoes }) => sum + echoes - 1, 0);
  const late = lost.filter(({ isLate }) => isLate).length;
  const xruns = conversation.trace?.doubt?.stalls.filter(({ isLossy }) => isLossy).length;
  const sampleRate = context.profile.link && context.rig.sampleRate;
  const inFrames = (value?: number): number | undefined =>
    value && sampleRate && Math.round(value * sampleRate / 1000);
  const limit = limitMs ?? USUAL_MS;
  const faults = lost.length + duplicates + reordered.length;
  const found = (
    status: Finding["status"],
    message: string,
    mend?: string,
    shown: Numbered[] = probes,
  ): Finding => ({
    status,
    message,
    mend,
    measurements: {
      ...summary,
      meanDeviation: latencies.reduce((sum, each) => sum + Math.abs(each - summary.mean!), 0) /
        latencies.length,
      sent: probes.length,
      duplicates,
      reordered: reordered.length,
      late,
      corrupt: conversation.corrupt.length,
      unexpected: conversation.unexpected.length,
      handshakes: line.asked,
      ...noiseFigures(conversation),
      ...(sampleRate &&
        {
          xruns,
          minFrames: inFrames(summary.min),
          meanFrames: inFrames(summary.mean),
          maxFrames: inFrames(summary.max),
        }),
    },
    margin: faults || !summary.count
      ? atMost("faults", faults, 0)
      : atMost("p99", summary.p99!, limit, "ms"),
    chart: { ...latencyChart(limit, { "round trip": probes }), ...noiseChart(conversation) },
    evidence: shown.length ? worstEcho(shown, line) : undefined,
    allowsForStalls: true,
  });

  const times = summary.count
    ? `median ${ms(summary.p50!)}, p99 ${ms(summary.p99!)}, worst ${ms(summary.max!)}`
    : "no times";
  if (faults) {
    const what = [
      lost.length &&
      `${lost.length} of ${probes.length} lost${late ? ` (${late} came after the time-out)` : ""}`,
      duplicates && count(duplicates, "duplicate"),
      reordered.length && `${reordered.length} out of order`,
    ].filter(Boolean).join(", ");
    const wrong = [lost, doubled, reordered].find(({ length }) => length)!;
    const isByXruns = [...lost, ...doubled, ...reordered].every(({ trace, atUs }) =>
      stallsIn(trace, atUs, atUs + 2000 * (summary.p50 ?? line.roundTripMs)).some((
        { isLossy },
      ) => isLossy)
    );
    if (isByXruns) {
      // An asynchronous server hands a late client's last messages on again.
      const [status, who] = lost.length
        ? ["error", "the rig failed: "] as const
        : ["marginal", ""] as const;
      const mend = "Start jackd with -S, or with a longer period.";
      return found(status, `${who}${what}, each at one of JACK's xruns; ${times}`, mend, wrong);
    }
    const mend = lost.length === 0
      ? "Look for a second route, such as a thru or a loop in the patch bay, and for retries."
      : late === lost.length
      ? "Nothing vanished: raise the time-out, or find what holds messages up."
      : conversation.corrupt.length
      ? "Damaged echoes came too: check the baud rate, the cable and the ground."
      : "Look for a receive buffer that overflows, and for a hub or a cable that drops out.";
    return found("fail", `${what}; ${times}`, mend, wrong);
  }
  const message = `${count(probes.length, "probe")}, none lost; ${times}`;
  const bounds = percentileBounds(probes, 99);
  if (bounds.lowMs > limit) {
    const mend =
      "Look for a delay in the loop, a USB bridge's latency timer, and a long audio period.";
    return found(
      limitMs === undefined ? "marginal" : "fail",
      `${message}; p99 is over ${ms(limit)}`,
      mend,
    );
  }
  const close = limitMs === undefined ? undefined : tooClose(bounds, limitMs);
  return close ? found(close.status, message + close.more, close.mend) : found("pass", message);
}

export const linkRoundtrip: Check = defineCheck({
  id: "link.roundtrip",
  title: "Everything sent comes back once, in order and in time",
  needs: ["midi"],
  appliesTo: hasLine,
  budget: {
    samples: { default: 1000, description: "Probes to time", range: [1, 100_000] },
    timeoutMs: TIMEOUT,
    p99: {
      description: "Highest p99 of the round trip, in ms. Unset, over 20 is marginal",
      range: [0, 60_000],
    },
  },
  *run(context) {
    const { budget, random } = context;
    const line = yield* surveyLine(context);
    if ("status" in line) return line;

    const conversation = converse(context, line.dialect, budget.timeoutMs);
    const { sent } = conversation;
    // Each is sent when the last should be back, so that an echo which waits is not made to queue.
    let paceMs = 1.25 * line.roundTripMs;
    try {
      for (
        let batch = context.rig.staysOn ? FIRST_BATCH : budget.samples;
        sent.length < budget.samples;
      ) {
        const first = sent.length;
        const last = Math.min(budget.samples, sent.length + batch);
        for (let number = first; number < last; number++) {
          const wireMs = conversation.say() * line.byteUs / 1000;
          conversation.wait(Math.max(paceMs, wireMs) + random.between(...SPACING_MS));
        }
        if (last === budget.samples) conversation.wait(LINGER_MS);
        yield* conversation.play(last === budget.samples);
        if (sent.length === first) throw new RigError("its line took none of the probes");
        const recent = latenciesOf(sent.slice(-100)).sort((a, b) => a - b);
        paceMs = round3(1.25 * (percentile(recent, 90) ?? line.roundTripMs));
        batch = Math.ceil(BATCH_MS / (paceMs + SPACING_MS[1]));
      }
    } catch (error) {
      if (!(error instanceof RigError) || sent.length === 0) throw error;
      // What was under way when the port went is not the device's loss.
      sent.splice(sent.findLastIndex(({ echoes }) => echoes) + 1);
      const { mend: _, ...sofar } = judge(context, line, conversation, budget.p99);
      return {
        ...sofar,
        status: "error",
        message: `${error.message}; until then ${sofar.message}`,
      };
    }
    return blamed(context, judge(context, line, conversation, budget.p99), "error");
  },
});
