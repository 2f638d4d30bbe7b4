import { count } from "../../maths/wording.ts";
import { controlsOf } from "../../profile/controls.ts";
import type { Led } from "../../profile/kinds/led.ts";
import type { LightStyle } from "../../reference/light_style.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { type Check, type CheckContext, defineCheck, type Playing } from "../base/check.ts";
import { brokenLight, movingOn, surveyLight } from "../surveys/light.ts";
import { flawIn, lengthUs, offBeatUs, show, type Showing, usesClock } from "./showing.ts";
import { mostInASecond } from "./waveform.ts";

/** Neither is 120, which is what a device with a tempo of its own would have. */
const TEMPOS = [96, 140];
/** With the looper's tempo known, it is tried at that and at this share of it. */
const SLOWER = 0.75;

const isStyled = ({ styles, isSafe }: Led): boolean => Boolean(styles?.length || isSafe);

function* judge(
  context: CheckContext,
  led: Led,
  { toleranceMs, flashesPerSecond }: Record<"toleranceMs" | "flashesPerSecond", number>,
): Playing<Finding[]> {
  const light = yield* surveyLight(context, led);
  if (light.crash || (!light.works && !movingOn(led) && led.styles)) return [brokenLight(light)];
  const { tempo } = context.profile.looper ?? {};
  const isSafe = led.isSafe ||
    context.profile.budgets["feedback.style"]?.flashesPerSecond !== undefined;
  const styles: LightStyle[] = led.styles ?? [{ name: "on", kind: "steady", value: led.on }];
  const measurements: Record<string, number | undefined> = {};
  const showings: Showing[] = [];
  let fastest = 0;
  for (const style of styles) {
    for (
      const bpm of usesClock(style)
        ? tempo ? [tempo, Math.round(SLOWER * tempo)] : TEMPOS
        : [undefined]
    ) {
      const showing = yield* show(light, style, bpm, context.random);
      const { trace, swells, askedUs, untilUs, periodUs } = showing;
      const slackUs = 1000 * (toleranceMs + (light.works ? 1.5 * light.responseMs : 0)) +
        (trace.doubt?.overUs ?? 0);
      const rate = mostInASecond(swells, Math.min(slackUs, 100_000));
      showings.push(showing);
      fastest = measurements.flashesPerSecond = Math.max(fastest, rate);
      const tookUs = lengthUs(showing);
      const offUs = offBeatUs(showing);
      if (tookUs !== undefined) {
        measurements[`${style.name} ms${bpm ? ` at ${bpm}` : ""}`] = tookUs / 1000;
      }
      if (offUs !== undefined) {
        measurements.offBeatMs = Math.max(measurements.offBeatMs ?? 0, offUs / 1000);
      }
      const flaw = isSafe && rate > flashesPerSecond
        ? {
          what: `flashes ${rate} times in a second, and the safe limit is ${flashesPerSecond}`,
          mend: "Slow it down: fast flashing can set off seizures.",
          margin: atMost("flashes a second", rate, flashesPerSecond),
        }
        : led.styles && flawIn(showing, slackUs);
      if (!flaw) continue;
      const toUs = Math.min(
        untilUs + 600_000,
        Math.max(askedUs + 2 * periodUs, swells.at(-1)?.endUs ?? untilUs + 600_000) + 100_000,
      );
      return [{
        status: "fail",
        message: `"${style.name}" (${style.kind}, value ${style.value}${
          bpm ? `, at ${bpm} BPM` : ""
        }) ${flaw.what}`,
        mend: flaw.mend,
        margin: flaw.margin,
        measurements,
        evidence: { trace, markUs: askedUs, fromUs: askedUs - 50_000, toUs },
      }];
    }
  }
  if (showings.every(({ swells }) => !swells.length)) return [brokenLight(light)];
  const isColorUnseen = showings.some(({ style, swells }) =>
    style.color !== undefined && swells[0].color === undefined
  );
  return [
    {
      status: "pass",
      message: `${led.styles ? `${count(styles.length, "style")} as declared; ` : ""}at most ${
        count(fastest, "flash", "flashes")
      } a second`,
      measurements,
      margin: isSafe
        ? atMost("flashes a second", fastest, flashesPerSecond)
        : atMost("wrong styles", 0, 0),
    },
    ...isColorUnseen
      ? [{
        ...notMeasured("the rig sees only this light's brightness"),
        control: `${led.id} colours`,
      }]
      : [],
  ];
}

export const feedbackStyle: Check = defineCheck({
  id: "feedback.style",
  title: "Flashes, pulses and glows have the declared colour, count, length and beat",
  needs: ["lights", "midi"],
  appliesTo: (profile) => controlsOf(profile, "led").some(isStyled),
  budget: {
    toleranceMs: {
      default: 20,
      description: "How far a length or a beat may be off, besides 5%, in ms",
      range: [1, 500],
    },
    flashesPerSecond: {
      default: 3,
      description: "The safe limit; to set it applies it to every styled light",
      range: [1, 50],
    },
  },
  *run(context) {
    const findings: Finding[] = [];
    for (const led of controlsOf(context.profile, "led").filter(isStyled)) {
      for (const finding of yield* judge(context, led, context.budget)) {
        findings.push({ control: led.id, ...finding });
      }
    }
    return findings.length
      ? findings
      : notMeasured('no LED that the rig sees has "styles" or "safe"');
  },
});
