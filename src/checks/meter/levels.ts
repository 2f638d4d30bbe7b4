import { atMost } from "../../result/margin.ts";
import { MATCH_PROFILE } from "../../result/wording.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { METER, meterBytes, meterLit } from "../../wire/mackie.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { cellOf, drawn, heightOf, lookAt } from "./lights.ts";

const HOLD_MS = 120;
/** A meter may have begun to fall by the end of that, so it is judged at its highest, looked at this often. */
const GLANCE_US = 4000;

export const meterLevels: Check = defineCheck({
  id: "meter.levels",
  title: "A meter shows each level, and overload",
  needs: ["lights", "midi"],
  each: "meter",
  appliesTo: has("meter"),
  *run(_context, meter) {
    const { track, length, extra } = meter;
    const plan = new PlanBuilder();
    const send = (
      name: string,
      to: number,
      level: number,
      wanted: { height?: number; isOver?: boolean },
    ) => {
      plan.send(meterBytes(to, 0)).wait(HOLD_MS);
      return {
        name,
        ...wanted,
        fromUs: plan.nowUs,
        toUs: plan.send(meterBytes(to, level)).wait(HOLD_MS).nowUs,
      };
    };
    const steps = [
      ...Array.from({ length: METER.top + 1 }, (_, level) => METER.top - level).map((level) =>
        send(`level ${level}`, track, level, { height: meterLit(level, length), isOver: false })
      ),
      send("another track's level", track % 8 + 1, METER.top, { height: 0, isOver: false }),
      ...extra
        ? [
          send("overload", track, METER.overload, { isOver: true }),
          send("level 1 after it", track, 1, { isOver: true }),
          send("its clearing", track, METER.clearOverload, { isOver: false }),
        ]
        : [],
    ];
    const trace = yield plan.send(meterBytes(track % 8 + 1, 0)).wait(5).build();
    const look = lookAt(trace, meter);
    const outcomes = steps.map((step) => {
      const glances = Array.from(
        { length: 1000 * HOLD_MS / GLANCE_US },
        (_, index) => look(step.toUs - index * GLANCE_US, GLANCE_US),
      );
      const lit = glances.reduce((a, b) => heightOf(meter, b) > heightOf(meter, a) ? b : a);
      const height = heightOf(meter, lit);
      // With other than 12 lights, firmware may round either way.
      const slack = Number(
        length !== METER.top && step.height !== 0 && step.name !== `level ${METER.top}`,
      );
      const hasGap = lit.slice(0, height).includes(false) &&
        lit.slice(0, height).filter(Boolean).length > 2;
      const isWrong = Math.abs(height - (step.height ?? height)) > slack || hasGap ||
        (extra !== undefined && look(step.toUs)[length] !== step.isOver);
      return { ...step, lit, isWrong };
    });
    const wrong = outcomes.filter(({ isWrong }) => isWrong);
    const figures = {
      measurements: { steps: steps.length, wrong: wrong.length },
      margin: atMost("wrong levels", wrong.length, 0),
      chart: {
        kind: "grid" as const,
        rows: outcomes.map(({ name, lit, isWrong }) => ({ name, cells: [cellOf(lit, isWrong)] })),
      },
    };
    if (!wrong.length) {
      return {
        status: "pass",
        message: `all 13 levels${extra ? " and overload" : ""} show on ${length} lights`,
        ...figures,
      };
    }
    const [{ name, lit, height, isOver, fromUs, toUs }] = wrong;
    return {
      status: "fail",
      message: `${name} shows ${drawn(lit)}; expected ${
        [height !== undefined && `${height} high`, extra && `overload ${isOver ? "on" : "off"}`]
          .filter(Boolean).join(", with ")
      }`,
      mend: outcomes.some((each) => each.lit.includes(true))
        ? "The upper four bits are the track, from 0; the lower are the level, with 14 for overload and 15 to clear it."
        : MATCH_PROFILE,
      ...figures,
      evidence: { trace, markUs: fromUs, toUs },
    };
  },
});
