import { firstWhere, groupBy } from "../../maths/ordered.ts";
import { round3 } from "../../maths/statistics.ts";
import { count, ms } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import type { GoldenEvent, Scenario, Step } from "../../profile/scenario.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { isFor } from "../../wire/address.ts";
import { fromHex, hex } from "../../wire/midi.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { perform, type Performance } from "./performance.ts";
import { forEachScenario } from "./steps.ts";

/** An event with its time in this performance: when it came, or for a stored one when it is due. */
type TimedEvent = GoldenEvent & { atUs: number };

interface Comparison {
  /** The first in each lane, in order of time. */
  differences: { text: string; markUs: number }[];
  /** The largest distance in time among the events that match. */
  worstMs: number;
}

/** The indexes of the first step, and of those that do something. */
function causesAmong(steps: Step[]): number[] {
  return steps.flatMap(({ does }, index) => {
    const onlyWaits = does === "expect" || does === "until" || does === "wait";
    return index > 0 && onlyWaits ? [] : [index];
  });
}

/** Each event counts from the step that last did something. Of a pot, only its last value in a step is kept. */
function eventsOf(
  { sent, switches, startsUs }: Performance,
  steps: Step[],
  profile: Profile,
): TimedEvent[] {
  const causes = causesAmong(steps);
  const placeOf = (atUs: number): { atUs: number; step: number; afterMs: number } => {
    const next = firstWhere(causes.length, (at) => startsUs[causes[at]] > atUs);
    const index = causes[Math.max(0, next - 1)];
    return { atUs, step: index + 1, afterMs: round3((atUs - startsUs[index]) / 1000) };
  };

  const pots = controlsOf(profile, "pot", true);
  const messages = between(sent, startsUs[0], Infinity).map(({ atUs, message, bytes }, index) => {
    const whole = message.kind === "malformed" ? bytes : encodeMessage(message);
    const event = { ...placeOf(atUs), midi: hex(whole) };
    if (!pots.some(({ sends }) => isFor(sends, message))) return { event, topic: String(index) };

    const address = whole.slice(0, message.kind === "cc" ? 2 : 1);
    return { event, topic: `${event.step} ${address}` };
  });
  const topics = groupBy(messages, ({ topic }) => topic);
  const midiEvents = [...topics.values()].map((all) => all.at(-1)!.event);

  const lightEvents = [...switches].flatMap(([light, all]) =>
    between(all, startsUs[0], Infinity).map(({ atUs, lit }) => ({
      ...placeOf(atUs),
      light,
      on: lit,
    }))
  );
  return [...midiEvents, ...lightEvents].sort((a, b) => a.atUs - b.atUs);
}

/** The stored events that this rig can see. */
function dueEvents(
  stored: GoldenEvent[],
  { trace, startsUs }: Performance,
  { controls }: Profile,
): TimedEvent[] {
  return stored
    .filter((event) => "midi" in event || controls.some(({ id }) => id === event.light))
    .map((event) => {
      const stepUs = startsUs[event.step - 1] ?? trace.endUs;
      return { ...event, atUs: stepUs + 1000 * event.afterMs };
    });
}

function describeEvent(event: GoldenEvent): string {
  if ("midi" in event) return hex(fromHex(event.midi));
  return `${event.light} ${event.on ? "on" : "off"}`;
}

/** Only the order within one light, or one status and number, is held to. */
function laneOf(event: GoldenEvent): string {
  if (!("midi" in event)) return `light ${event.light}`;

  const hasNumber = /^ *[89ab]/i.test(event.midi);
  return hex(fromHex(event.midi).slice(0, hasNumber ? 2 : 1)).replace(/^8/, "9");
}

/** At least one of the two is there. */
function differenceBetween(
  got: TimedEvent | undefined,
  due: TimedEvent | undefined,
  allowedMs: number,
): string | undefined {
  if (!got) return `${describeEvent(due!)} is missing`;

  const name = describeEvent(got);
  if (!due) return `${name} is new`;
  if (name !== describeEvent(due)) return `${name} came in place of ${describeEvent(due)}`;

  const lateMs = (got.atUs - due.atUs) / 1000;
  if (Math.abs(lateMs) <= allowedMs) return undefined;
  return `${name} came ${ms(Math.abs(lateMs))} ${lateMs > 0 ? "late" : "early"}`;
}

function compare(events: TimedEvent[], wanted: TimedEvent[], allowedMs: number): Comparison {
  const gotByLane = groupBy(events, laneOf);
  const dueByLane = groupBy(wanted, laneOf);
  const differences = [];
  let worstMs = 0;

  for (const lane of new Set([...gotByLane.keys(), ...dueByLane.keys()])) {
    const got = gotByLane.get(lane) ?? [];
    const due = dueByLane.get(lane) ?? [];

    for (let at = 0; at < Math.max(got.length, due.length); at++) {
      const difference = differenceBetween(got.at(at), due.at(at), allowedMs);
      if (difference) {
        const { step, atUs } = got.at(at) ?? due[at];
        differences.push({ text: `after step ${step}, ${difference}`, markUs: atUs });
        break;
      }
      worstMs = Math.max(worstMs, Math.abs(got[at].atUs - due[at].atUs) / 1000);
    }
  }
  return { differences: differences.sort((a, b) => a.markUs - b.markUs), worstMs };
}

function* judge(context: CheckContext, scenario: Scenario): Playing<Finding | undefined> {
  if (!scenario.golden) return undefined;
  const { file, toleranceMs, events: stored } = scenario.golden;

  const performance = yield* perform(context, scenario);
  if ("status" in performance) return performance;
  const { trace, startsUs, crash } = performance;
  if (crash || startsUs.length <= scenario.steps.length) {
    return notMeasured("it did not get to its end (see scenario.steps)");
  }

  const events = eventsOf(performance, scenario.steps, context.profile);
  const golden = { file, events: events.map(({ atUs: _, ...event }) => event) };
  if (!stored) return { ...notMeasured(`there is no ${file} yet; --update writes it`), golden };

  const wanted = dueEvents(stored, performance, context.profile);
  if (!events.length && !wanted.length) {
    return notMeasured("nothing happened in it, nor in its golden trace");
  }

  const allowedMs = toleranceMs + (trace.doubt?.overUs ?? 0) / 1000;
  const { differences, worstMs } = compare(events, wanted, allowedMs);
  const measurements = { events: events.length, differences: differences.length, worstMs };
  if (!differences.length) {
    return {
      status: "pass",
      message: `all ${count(events.length, "event")} within ${ms(worstMs)} of the golden trace`,
      measurements,
      margin: atMost("largest difference", worstMs, allowedMs, "ms"),
    };
  }

  const [{ markUs }] = differences;
  return {
    status: "fail",
    message: differences.slice(0, 3).map(({ text }) => text).join("; "),
    mend: "If the change is meant, write the golden trace again with --update.",
    measurements,
    margin: atMost("differences", differences.length, 0),
    golden,
    evidence: { trace, markUs, fromUs: markUs - 100_000 },
  };
}

export const scenarioGolden: Check = defineCheck({
  id: "scenario.golden",
  title: "A scenario gives its golden trace",
  needs: ["contacts", "midi"],
  appliesTo: ({ scenarios = [] }) => scenarios.some(({ golden }) => golden),
  run: forEachScenario(judge),
});
