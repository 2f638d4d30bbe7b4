import { percentile, round3, type Summary } from "../../maths/statistics.ts";
import { count, ms } from "../../maths/wording.ts";
import type { Finding } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { RigError } from "../../trace/rig.ts";
import { stallsIn } from "../../trace/trace.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { latenciesOf, latencyChart, summaryOf } from "../base/probes.ts";
import { percentileBounds, tooClose } from "../base/uncertainty.ts";
import type { Conversation, Numbered } from "./conversation.ts";
import { blamed, converse, hasLine, type Line, surveyLine, TIMEOUT, worstEcho } from "./line.ts";

/** With no limit set, a p99 over this is marginal: input.latency's 10 ms, each way. */
const USUAL_MS = 20;
/** The pace is set afresh after each batch; and an interrupted run loses no more than one. */
const BATCH_MS = 400;
const FIRST_BATCH = 3;
/** The random part of the time between two probes. */
const SPACING_MS = [1, 4] as const;
/** A duplicate of the last probe is waited for this long, beyond a round trip. */
const LINGER_MS = 20;

/** The report's picture of the host's noise needs no more points than this. */
const NOISE_POINTS = 2000;

/** What became of the probes. */
interface Tally {
  probes: Numbered[];
  summary: Summary;
  lost: Numbered[];
  doubled: Numbered[];
  reordered: Numbered[];
  /** Echoes beyond the first. */
  duplicates: number;
  /** How many of the lost came back after the time-out. */
  late: number;
  faults: number;
}

type Verdict = Pick<Finding, "status" | "message" | "mend">;

function tallyOf(conversation: Conversation): Tally {
  // One that an interruption cut short is neither lost nor back.
  const probes = conversation.sent.filter((each) => !conversation.isAwaited(each));
  const lost = probes.filter(({ latencyMs }) => latencyMs === undefined);
  const doubled = probes.filter(({ echoes }) => echoes > 1);
  const reordered = probes.filter(({ isReordered }) => isReordered);

  const duplicates = doubled.reduce((sum, { echoes }) => sum + echoes - 1, 0);
  const late = lost.filter(({ isLate }) => isLate).length;
  const faults = lost.length + duplicates + reordered.length;
  return { probes, summary: summaryOf(probes), lost, doubled, reordered, duplicates, late, faults };
}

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
  if (!sorted.length) return {};

  const stride = Math.ceil(sorted.length / NOISE_POINTS);
  return { noiseMs: sorted.filter((_, i) => i % stride === 0).map((us) => us / 1000) };
}

/** The figures that only a rig with an audio clock has. */
function audioFigures(
  { profile, rig: { sampleRate } }: CheckContext,
  { trace }: Conversation,
  summary: Summary,
): Record<string, number | undefined> {
  if (!profile.link || !sampleRate) return {};

  const inFrames = (timeMs?: number) => timeMs && Math.round(timeMs * sampleRate / 1000);
  return {
    xruns: trace?.doubt?.stalls.filter(({ isLossy }) => isLossy).length,
    minFrames: inFrames(summary.min),
    meanFrames: inFrames(summary.mean),
    maxFrames: inFrames(summary.max),
  };
}

function meanDeviationMs({ probes, summary }: Tally): number {
  const latencies = latenciesOf(probes);
  return latencies.reduce((sum, each) => sum + Math.abs(each - summary.mean!), 0) /
    latencies.length;
}

function describeTimes(summary: Summary): string {
  if (!summary.count) return "no times";
  return `median ${ms(summary.p50!)}, p99 ${ms(summary.p99!)}, worst ${ms(summary.max!)}`;
}

function describeFaults({ probes, lost, late, duplicates, reordered }: Tally): string {
  const faults = [];
  if (lost.length) {
    const cameLate = late ? ` (${late} came after the time-out)` : "";
    faults.push(`${lost.length} of ${probes.length} lost${cameLate}`);
  }
  if (duplicates) faults.push(count(duplicates, "duplicate"));
  if (reordered.length) faults.push(`${reordered.length} out of order`);
  return faults.join(", ");
}

function mendFor({ lost, late }: Tally, { corrupt }: Conversation): string {
  if (lost.length === 0) {
    return "Look for a second route, such as a thru or a loop in the patch bay, and for retries.";
  }
  if (late === lost.length) {
    return "Nothing vanished: raise the time-out, or find what holds messages up.";
  }
  if (corrupt.length) {
    return "Damaged echoes came too: check the baud rate, the cable and the ground.";
  }
  return "Look for a receive buffer that overflows, and for a hub or a cable that drops out.";
}

function faultVerdict(tally: Tally, line: Line, conversation: Conversation): Verdict {
  const { summary, lost, doubled, reordered } = tally;
  const faults = describeFaults(tally);
  const times = describeTimes(summary);

  const windowUs = 2000 * (summary.p50 ?? line.roundTripMs);
  const isAtXrun = ({ trace, atUs }: Numbered): boolean =>
    stallsIn(trace, atUs, atUs + windowUs).some(({ isLossy }) => isLossy);
  if (![...lost, ...doubled, ...reordered].every(isAtXrun)) {
    return { status: "fail", message: `${faults}; ${times}`, mend: mendFor(tally, conversation) };
  }

  const message = `${faults}, each at one of JACK's xruns; ${times}`;
  const mend = "Start jackd with -S, or with a longer period.";
  if (lost.length) return { status: "error", message: `the rig failed: ${message}`, mend };
  // An asynchronous server hands a late client's last messages on again.
  return { status: "marginal", message, mend };
}

function timingVerdict({ probes, summary }: Tally, limitMs?: number): Verdict {
  const message = `${count(probes.length, "probe")}, none lost; ${describeTimes(summary)}`;
  const bounds = percentileBounds(probes, 99);
  if (bounds.lowMs > (limitMs ?? USUAL_MS)) {
    return {
      status: limitMs === undefined ? "marginal" : "fail",
      message: `${message}; p99 is over ${ms(limitMs ?? USUAL_MS)}`,
      mend: "Look for a delay in the loop, a USB bridge's latency timer, and a long audio period.",
    };
  }

  const close = limitMs === undefined ? undefined : tooClose(bounds, limitMs);
  if (close) return { status: close.status, message: message + close.more, mend: close.mend };
  return { status: "pass", message };
}

function judge(
  context: CheckContext,
  line: Line,
  conversation: Conversation,
  limitMs?: number,
): Finding {
  const tally = tallyOf(conversation);
  const { probes, summary, lost, doubled, reordered, duplicates, late, faults } = tally;
  const verdict = faults ? faultVerdict(tally, line, conversation) : timingVerdict(tally, limitMs);
  const shown = [lost, doubled, reordered, probes].find(({ length }) => length);
  const shownLimitMs = limitMs ?? USUAL_MS;

  return {
    ...verdict,
    measurements: {
      ...summary,
      meanDeviation: meanDeviationMs(tally),
      sent: probes.length,
      duplicates,
      reordered: reordered.length,
      late,
      corrupt: conversation.corrupt.length,
      unexpected: conversation.unexpected.length,
      handshakes: line.asked,
      ...noiseFigures(conversation),
      ...audioFigures(context, conversation, summary),
    },
    margin: faults || !summary.count
      ? atMost("faults", faults, 0)
      : atMost("p99", summary.p99!, shownLimitMs, "ms"),
    chart: { ...latencyChart(shownLimitMs, { "round trip": probes }), ...noiseChart(conversation) },
    evidence: shown && worstEcho(shown, line),
    allowsForStalls: true,
  };
}

/** Each is sent when the last should be back, so that an echo which waits is not made to queue. */
function* sendProbes(
  { rig, random }: CheckContext,
  line: Line,
  conversation: Conversation,
  samples: number,
): Playing<void> {
  const { sent } = conversation;
  let paceMs = 1.25 * line.roundTripMs;
  let batch = rig.staysOn ? FIRST_BATCH : samples;

  while (sent.length < samples) {
    const first = sent.length;
    const last = Math.min(samples, sent.length + batch);
    for (let number = first; number < last; number++) {
      const wireMs = conversation.say() * line.byteUs / 1000;
      conversation.wait(Math.max(paceMs, wireMs) + random.between(...SPACING_MS));
    }

    const isLastBatch = last === samples;
    if (isLastBatch) conversation.wait(LINGER_MS);
    yield* conversation.play(isLastBatch);
    if (sent.length === first) throw new RigError("its line took none of the probes");

    const recent = latenciesOf(sent.slice(-100)).sort((a, b) => a - b);
    paceMs = round3(1.25 * (percentile(recent, 90) ?? line.roundTripMs));
    batch = Math.ceil(BATCH_MS / (paceMs + SPACING_MS[1]));
  }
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
    const { budget } = context;
    const line = yield* surveyLine(context);
    if ("status" in line) return line;

    const conversation = converse(context, line.dialect, budget.timeoutMs);
    try {
      yield* sendProbes(context, line, conversation, budget.samples);
    } catch (error) {
      const { sent } = conversation;
      if (!(error instanceof RigError) || sent.length === 0) throw error;

      // What was under way when the port went is not the device's loss.
      sent.splice(sent.findLastIndex(({ echoes }) => echoes) + 1);
      const { mend: _, ...soFar } = judge(context, line, conversation, budget.p99);
      return {
        ...soFar,
        status: "error",
        message: `${error.message}; until then ${soFar.message}`,
      };
    }
    return blamed(context, judge(context, line, conversation, budget.p99), "error");
  },
});
