import { count, ms } from "../../maths/wording.ts";
import { allControls, controlsOf, speaksMidi } from "../../profile/controls.ts";
import type { Profile } from "../../profile/profile.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { described, printedText, REMOVE_PRINTS } from "../../result/wording.ts";
import { exercisable } from "../../trace/kinds/all.ts";
import type { TimedMessage } from "../../trace/messages.ts";
import { observed } from "../../trace/trace.ts";
import { isFor } from "../../wire/address.ts";
import { type Check, defineCheck } from "../base/check.ts";
import { crashIn } from "../base/crash.ts";
import { habitsOf } from "../kinds/all.ts";
import { potReadings, stepOf, surveyPot } from "../surveys/pot.ts";
import { isDeclaredRealtime, surveyPowerOn, surveyStartup } from "../surveys/startup.ts";

/** A pot's value at start-up may be this many steps of 128 from where it later comes to rest. */
const REST_STEPS = 4;

/** Whether the profile allows for a message at start-up. */
function isDeclared(profile: Profile, { message }: TimedMessage): boolean {
  return profile.midi.startup.some((address) => isFor(address, message)) ||
    allControls(profile).some((control) => habitsOf(control).isStateAtRest?.(control, message));
}

export const bootQuiet: Check = defineCheck({
  id: "boot.quiet",
  title: "Start-up sends nothing but the state of declared controls",
  needs: ["power", "midi"],
  appliesTo: speaksMidi,
  budget: {
    bootMs: {
      description: "Longest time from power-on to the first answer, in ms",
      range: [1, 120_000],
    },
  },
  *run(context) {
    const { profile, budget } = context;
    if (!speaksMidi(profile) || !exercisable(profile).length) {
      return notMeasured("the profile has no controls that answer by MIDI");
    }
    // A device that is not there at all must not be blamed for starting badly.
    yield* surveyStartup(context);
    const startup = yield* surveyPowerOn(context);
    const { bootMs, waitedMs, leadUs, untouched: trace } = startup;
    const messages = startup.messages.filter((sent) => !isDeclaredRealtime(profile, sent));
    const resets = observed(trace, "reset");
    const restartsOnce = resets.length === 1 && resets[0].atUs < leadUs && bootMs !== undefined;
    const crash = crashIn(trace, restartsOnce ? leadUs : 0);
    if (crash) return crash;
    if (bootMs === undefined) {
      return {
        status: "fail",
        message: `the device never spoke: no control drew an answer in ${
          ms(waitedMs)
        } from power-on`,
        mend: "Check that the profile's pins are the sketch's and that MIDI goes through Serial. " +
          'If it takes longer than that to start, set "startupMs".',
        measurements: { waitedMs, messages: messages.length },
        evidence: { trace, markUs: 0, toUs: 1_000_000 },
      };
    }

    const stray = messages.filter((sent) => !isDeclared(profile, sent));
    const up = `up in ${ms(bootMs)}`;
    const found = (
      status: Finding["status"],
      what: string,
      mend?: string,
      markUs = 0,
    ): Finding => ({
      status,
      message: `${up}; ${what}`,
      mend,
      measurements: { bootMs, messages: messages.length, stray: stray.length },
      margin: budget.bootMs === undefined || stray.length
        ? atMost("stray messages", stray.length, 0)
        : atMost("boot time", bootMs, budget.bootMs, "ms"),
      evidence: { trace, markUs, toUs: Math.max(markUs, stray.at(-1)?.atUs ?? 0) + 20_000 },
    });
    if (stray.length) {
      const mend = printedText(stray)
        ? REMOVE_PRINTS
        : "Let the inputs settle and read them once before sending. If it is meant, declare its " +
          'control, or list it under "midi": { "startup": […] }.';
      return found("fail", `start-up sent ${described(stray)}`, mend, stray[0].startUs);
    }
    if (bootMs > (budget.bootMs ?? Infinity)) {
      return found("fail", `the limit is ${ms(budget.bootMs!)}`, "Shorten the delays in set-up.");
    }

    let doubt = restartsOnce
      ? found(
        "marginal",
        `it restarts once: ${resets[0].cause}`,
        "Check that it is meant.",
        resets[0].atUs,
      )
      : undefined;
    for (const pot of controlsOf(profile, "pot")) {
      const readings = potReadings(trace, pot).filter(({ atUs }) => atUs < leadUs);
      const survey = readings.length ? yield* surveyPot(context, pot) : undefined;
      if (!survey?.works) continue;
      const wrong = readings.filter(({ value }) =>
        Math.abs(value - survey.restValue) > REST_STEPS * stepOf(pot)
      );
      if (wrong.length === 0) continue;
      const mend = "Seed the pot's filter with a real reading before the first message.";
      const what = `${pot.id} sent ${wrong[0].value} while it stood at ${survey.restValue}`;
      if (wrong.at(-1) === readings.at(-1)) {
        const error = Math.abs(wrong.at(-1)!.value - survey.restValue);
        const margin = atMost("error at rest", error, REST_STEPS * stepOf(pot));
        return { ...found("fail", what, mend, wrong[0].atUs), margin };
      }
      doubt ??= found("marginal", `${what}, then caught up`, mend, wrong[0].atUs);
    }
    const sent = messages.length ? `${count(messages.length, "message")}, all declared` : "silent";
    return doubt ?? found("pass", sent);
  },
});
