import { atMost } from "../../result/margin.ts";
import { MATCH_PROFILE } from "../../result/wording.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { RING_CENTER, RING_LEDS, RING_MODES, ringBytes, ringLit } from "../../wire/mackie.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { cellOf, drawn, lookAt } from "./lights.ts";

const HOLD_MS = 100;

export const meterRing: Check = defineCheck({
  id: "meter.ring",
  title: "A V-Pot's ring shows each position in each mode",
  needs: ["lights", "midi"],
  each: "ring",
  appliesTo: has("ring"),
  *run(_context, ring) {
    const plan = new PlanBuilder();
    const positions = Array.from({ length: RING_LEDS + 1 }, (_, position) => position);
    const steps = positions.flatMap((position) =>
      RING_MODES.map((mode, index) => {
        const value = index << 4 | position | (position % 2 ? RING_CENTER : 0);
        const fromUs = plan.nowUs;
        // Another track's message follows, and must change nothing.
        plan.send(ringBytes(ring.track, value)).wait(HOLD_MS / 2).send(
          ringBytes(ring.track % 8 + 1, position ? 0 : 0x2b),
        ).wait(HOLD_MS / 2);
        return {
          mode,
          position,
          fromUs,
          toUs: plan.nowUs,
          wanted: [...ringLit(value), ...ring.extra ? [value >= RING_CENTER] : []],
        };
      })
    );
    const trace = yield plan.send(ringBytes(ring.track, 0)).wait(5).build();
    const look = lookAt(trace, ring);
    const outcomes = steps.map((step) => ({ ...step, lit: look(step.toUs) })).map((step) => ({
      ...step,
      isWrong: drawn(step.lit) !== drawn(step.wanted),
    }));
    // Hosts seldom send position 0 in the modes that spread from the middle, and firmware differs there.
    const isOpen = ({ mode, position }: (typeof steps)[number]): boolean =>
      position === 0 && (mode === "boost/cut" || mode === "spread");
    const wrong = outcomes.filter(({ isWrong }) => isWrong).sort((a, b) =>
      Number(isOpen(a)) - Number(isOpen(b))
    );
    const firm = wrong.filter((each) => !isOpen(each));
    const figures = {
      measurements: { patterns: steps.length, wrong: wrong.length },
      margin: atMost("wrong patterns", firm.length, 0),
      chart: {
        kind: "grid" as const,
        columns: [...RING_MODES],
        rows: positions.map((position) => ({
          name: String(position),
          cells: outcomes.filter((each) => each.position === position).map(({ lit, isWrong }) =>
            cellOf(lit, isWrong)
          ),
        })),
      },
    };
    if (!wrong.length) {
      return { status: "pass", message: `all ${steps.length} patterns are right`, ...figures };
    }
    const [{ mode, position, lit, wanted, fromUs, toUs }] = wrong;
    return {
      status: firm.length ? "fail" : "marginal",
      message: `position ${position} in ${mode} mode shows ${drawn(lit)}; expected ${
        drawn(wanted)
      }`,
      mend: outcomes.some((each) => each.lit.includes(true))
        ? "Bit 6 is the centre, bits 5 and 4 the mode, and the rest the position, where 0 is dark."
        : MATCH_PROFILE,
      ...figures,
      evidence: { trace, markUs: fromUs, toUs },
    };
  },
});
