import { firstWhere, groupBy } from "../../maths/ordered.ts";
import { round3 } from "../../maths/statistics.ts";
import { count, ms } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import type { GoldenEvent } from "../../profile/scenario.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { between } from "../../trace/trace.ts";
import { isFor } from "../../wire/address.ts";
import { fromHex, hex } from "../../wire/midi.ts";
import { encodeMessage } from "../../wire/midi_encoder.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { perform, type Performance } from "./performance.ts";
import { forEachScenario } from "./steps.ts";

/** Each event counts from the step that last did something. Of a pot, only its last value in a step is kept. */
function eventsOf(
  { sent, switches, startsUs }: Performance,
  causes: number[],
  profile: Profile,
): (GoldenEvent & { atUs: number })[] {
  const placed = (atUs: number): { atUs: number; step: number; afterMs: number } => {
    const index =
      causes[Math.max(0, firstWhere(causes.length, (at) => startsUs[causes[at]] > atUs) - 1)];
    return { atUs, step: index + 1, afterMs: round3((atUs - startsUs[index]) / 1000) };
  };
  const pots = controlsOf(profile, "pot", true);
  const messages = between(sent, startsUs[0], Infinity).map(({ atUs, message, bytes }, index) => {
    const whole = message.kind === "malformed" ? bytes : encodeMessage(message);
    const isPots = pots.some(({ sends }) => isFor(sends, message));
    return {
      event: { ...placed(atUs), midi: hex(whole) },
      topic: isPots
        ? `${placed(atUs).step} ${whole.slice(0, message.kind === "cc" ? 2 : 1)}`
        : index,
    };
  });
  return [
    ...[...groupBy(messages, ({ topic }) => topic).values()].map((all) => all.at(-1)!.event),
    ...[...switches].flatMap(([light, all]) =>
      between(all, startsUs[0], Infinity).map(({ atUs, lit }) => ({
        ...placed(atUs),
        light,
        on: lit,
      }))
    ),
  ].sort((a, b) => a.atUs - b.atUs);
}

const what = (event: GoldenEvent): string =>
  "midi" in event ? hex(fromHex(event.midi)) : `${event.light} ${event.on ? "on" : "off"}`;
/** Only the order within one light, or one status and number, is held to. */
const laneOf = (event: GoldenEvent): string =>
  "midi" in event
    ? hex(fromHex(event.midi).slice(0, /^ *[89ab]/i.test(event.midi) ? 2 : 1)).replace(/^8/, "9")
    : `light ${event.light}`;

export const scenarioGolden: Check = defineCheck({
  id: "scenario.golden",
  title: "A scenario gives its golden trace",
  needs: ["contacts", "midi"],
  appliesTo: ({ scenarios = [] }) => scenarios.some(({ golden }) => golden),
  run: forEachScenario(function* (context, scenario) {
    if (!scenario.golden) return undefined;
    const { file, toleranceMs, events: stored } = scenario.golden;
    const performance = yield* perform(context, scenario);
    if ("status" in performance) return performance;
    const { trace, startsUs, crash } = performance;
    if (crash || startsUs.length <= scenario.steps.length) {
      return notMeasured("it did not get to its end (see scenario.steps)");
    }
    const causes = scenario.steps.flatMap(({ does }, index) =>
      index && (does === "expect" || does === "until" || does === "wait") ? [] : [index]
    );
    const events = eventsOf(performance, causes, context.profile);
    const golden = { file, events: events.map(({ atUs: _, ...event }) => event) };
    if (!stored) return { ...notMeasured(`there is no ${file} yet; --update writes it`), golden };

    const isSeen = (event: GoldenEvent): boolean =>
      "midi" in event || context.profile.controls.some(({ id }) => id === event.light);
    const wanted = stored.filter(isSeen);
    const dueUs = ({ step, afterMs }: GoldenEvent): number =>
      (startsUs[step - 1] ?? trace.endUs) + 1000 * afterMs;
    const have = groupBy(events, laneOf);
    const want = groupBy(wanted, laneOf);
    const allowedMs = toleranceMs + (trace.doubt?.overUs ?? 0) / 1000;
    let worstMs = 0;
    const faults = [...new Set([...have.keys(), ...want.keys()])].flatMap((lane) => {
      const got = have.get(lane) ?? [];
      const due = want.get(lane) ?? [];
      for (let at = 0; at < Math.max(got.length, due.length); at++) {
        const is = got.at(at);
        const was = due.at(at);
        const offMs = is && was ? (is.atUs - dueUs(was)) / 1000 : 0;
        const text = !is
          ? `${what(was!)} is missing`
          : !was
          ? `${what(is)} is new`
          : what(is) !== what(was)
          ? `${what(is)} came in place of ${what(was)}`
          : Math.abs(offMs) > allowedMs &&
            `${what(is)} came ${ms(Math.abs(offMs))} ${offMs > 0 ? "late" : "early"}`;
        if (text) {
          return [{
            text: `after step ${(is ?? was)!.step}, ${text}`,
            markUs: is?.atUs ?? dueUs(was!),
          }];
        }
        worstMs = Math.max(worstMs, Math.abs(offMs));
      }
      return [];
    }).sort((a, b) => a.markUs - b.markUs);
    const measurements = { events: events.length, differences: faults.length, worstMs };
    if (!events.length && !faults.length) {
      return notMeasured("nothing happened in it, nor in its golden trace");
    }
    return faults.length
      ? {
        status: "fail",
        message: faults.slice(0, 3).map(({ text }) => text).join("; "),
        mend: "If the change is meant, write the golden trace again with --update.",
        measurements,
        margin: atMost("differences", faults.length, 0),
        golden,
        evidence: { trace, markUs: faults[0].markUs, fromUs: faults[0].markUs - 100_000 },
      } satisfies Finding
      : {
        status: "pass",
        message: `all ${count(events.length, "event")} within ${ms(worstMs)} of the golden trace`,
        measurements,
        margin: atMost("largest difference", worstMs, allowedMs, "ms"),
      };
  }),
});
