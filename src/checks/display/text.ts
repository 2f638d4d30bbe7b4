import { count } from "../../maths/wording.ts";
import type { Digits } from "../../profile/kinds/digits.ts";
import type { Lcd } from "../../profile/kinds/lcd.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed } from "../../trace/trace.ts";
import { type Check, defineCheck, has, type Limit } from "../base/check.ts";
import { DIGITS_TRIAL } from "./digits.ts";
import { LCD_TRIAL } from "./lcd.ts";
import type { TextTrial } from "./scenes.ts";

export const SETTLE_MS = {
  default: 500,
  description: "How long a display has to show what it was sent, in ms",
  range: [20, 10_000],
} satisfies Limit;

const TRIALS: Record<"lcd" | "digits", TextTrial<Lcd | Digits>> = {
  lcd: LCD_TRIAL,
  digits: DIGITS_TRIAL,
};

export const displayText: Check = defineCheck({
  id: "display.text",
  title: "Displays show the text",
  needs: ["lights", "midi"],
  each: ["lcd", "digits"],
  appliesTo: has("lcd", "digits"),
  budget: { settleMs: SETTLE_MS },
  *run({ budget }, display) {
    const plan = new PlanBuilder();
    const trial = TRIALS[display.kind];
    const scenes = trial.scenes(display)
      .map((scene) => ({
        ...scene,
        fromUs: plan.nowUs,
        toUs: plan.send(scene.bytes).wait(budget.settleMs + scene.bytes.length / 3).nowUs,
      }));
    const trace = yield plan.build();
    const seen = observed(trace, "display", display.id);
    const outcomes = scenes.slice(trial.unjudged).map((scene) => ({
      ...scene,
      shown: lastBefore(seen, scene.toUs)?.shows ?? "",
    }));
    const wrong = outcomes.filter(({ shown, wanted }) => shown !== wanted);
    const figures = {
      measurements: { texts: outcomes.length, wrong: wrong.length },
      margin: atMost("wrong texts", wrong.length, 0),
      chart: {
        kind: "grid" as const,
        columns: ["expected", "shown"],
        rows: outcomes.map(({ name, wanted, shown }) => ({
          name,
          cells: [{ text: wanted }, { text: shown, isWrong: shown !== wanted }],
        })),
      },
    };
    if (!wrong.length) {
      return { status: "pass", message: `shows all ${count(outcomes.length, "text")}`, ...figures };
    }
    const [{ name, shown, wanted, fromUs }] = wrong;

    return {
      status: "fail",
      message: `after ${name} it shows ${
        shown.trim() ? JSON.stringify(shown) : "nothing"
      }; expected ${JSON.stringify(wanted)}`,
      mend: !seen.length
        ? "Nothing reached the display: make the firmware and the profile agree on its pins or its address."
        : trial.mend(shown, wanted),
      ...figures,
      evidence: { trace, markUs: fromUs, toUs: fromUs + 40_000 },
    };
  },
});
