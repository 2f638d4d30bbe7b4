import { ms } from "../../maths/wording.ts";
import { notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { METER, meterBytes, meterLit } from "../../wire/mackie.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { heightOf, lookAt } from "./lights.ts";

const GLANCE_US = 4000;
/** How long a meter that holds is watched. */
const HOLD_MS = 4000;

export const meterDecay: Check = defineCheck({
  id: "meter.decay",
  title: "A meter falls on time",
  needs: ["lights", "midi"],
  each: "meter",
  appliesTo: has("meter"),
  budget: {
    percent: {
      default: 15,
      description: "How far the time of its fall may be off, in percent",
      range: [1, 100],
    },
  },
  *run({ budget }, meter) {
    const { track, length, decayMs } = meter;
    const watchMs = decayMs ? 2.5 * METER.top * decayMs : HOLD_MS;
    const trace = yield new PlanBuilder().send(meterBytes(track, METER.top)).wait(watchMs).send(
      meterBytes(track, 0),
    ).wait(50).build();
    const look = lookAt(trace, meter);
    const heights = Array.from(
      { length: 1000 * watchMs / GLANCE_US },
      (
        _,
        index,
      ): [number, number] => [
        (index + 1) * GLANCE_US / 1000,
        heightOf(meter, look((index + 1) * GLANCE_US, GLANCE_US)),
      ],
    );
    const top = heights.findIndex(([, height]) => height === length);
    if (top < 0) return notMeasured("it does not rise to the top (see meter.levels)");
    const changes = heights.slice(top).filter(([, height], index, all) =>
      height !== all[index - 1]?.[1]
    );
    const levels = Array.from({ length: METER.top + 1 }, (_, level) => level);
    const firstFall = changes.at(1);
    const darkMs = changes.find(([, height]) => height === 0)?.[0];
    // Its first step may come early, on a timer that runs freely, so the rate is taken from there on.
    const span = levels.findLast((level) => meterLit(level, length) < length)! -
      levels.findLast((level) => meterLit(level, length) === 0)!;
    const stepMs = darkMs && (span ? (darkMs - firstFall![0]) / span : darkMs / METER.top);
    const offPercent = decayMs
      ? stepMs ? 100 * Math.abs(stepMs / decayMs - 1) : 100 + budget.percent
      : firstFall
      ? 100 + budget.percent
      : 0;
    // With other than 12 lights, rounding moves either end by up to a level.
    const allowed = budget.percent + (length === METER.top ? 0 : 100 / Math.max(1, span));
    const isRight = offPercent <= allowed && (decayMs === 0 || stepMs !== undefined);
    const seen = stepMs
      ? `falls a level every ${ms(stepMs)}`
      : firstFall
      ? `is still ${changes.at(-1)![1]} high after ${ms(watchMs)}`
      : `holds its level for ${ms(watchMs)}`;
    return {
      status: isRight ? "pass" : "fail",
      message: isRight
        ? seen
        : `it ${seen}; expected ${decayMs ? `a level every ${ms(decayMs)}` : "it to hold"}`,
      ...(!isRight &&
        {
          mend:
            'A host sends only rises, so the controller must lower the meter by the clock. Make it and "decayMs" agree.',
        }),
      measurements: { decayMs: stepMs, darkMs },
      margin: atMost(
        "error of its rate",
        stepMs || isRight ? offPercent : allowed + 100,
        allowed,
        "%",
      ),
      chart: {
        kind: "lines",
        x: "ms",
        y: "lights",
        series: [
          {
            name: "declared",
            isStepped: true,
            points: decayMs
              ? levels.map((fallen) => [fallen * decayMs, meterLit(METER.top - fallen, length)])
              : [[0, length], [watchMs, length]],
          },
          {
            name: "shown",
            isStepped: true,
            points: [...changes, ...darkMs ? [] : [heights.at(-1)!]],
          },
        ],
      },
      evidence: { trace, markUs: 0, toUs: 1000 * ((darkMs ?? watchMs) + 100) },
    };
  },
});
