import { Buffer } from "node:buffer";
import { pixelsOf } from "../../files/picture.ts";
import { count } from "../../maths/wording.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { SETTLE_MS } from "./text.ts";

export const displayImage: Check = defineCheck({
  id: "display.image",
  title: "A display shows its golden pictures",
  needs: ["lights", "midi"],
  each: "oled",
  appliesTo: has("oled"),
  budget: {
    pixels: { default: 0, description: "How many pixels may differ", range: [0, 8192] },
    settleMs: SETTLE_MS,
  },
  *run({ budget }, { id, width, height, pictures }) {
    const plan = new PlanBuilder();
    const scenes = pictures.map((picture) => ({
      ...picture,
      fromUs: plan.nowUs,
      toUs: plan.send(picture.send).wait(budget.settleMs + picture.send.length / 3).nowUs,
    }));
    const trace = yield plan.build();
    const seen = observed(trace, "display", id);
    return scenes.map(({ name, file, golden, fromUs, toUs }): Finding => {
      const shown = {
        width,
        height,
        bits: lastBefore(seen, toUs)?.shows ?? Buffer.alloc(width * height / 8).toString("base64"),
      };
      const base = {
        control: `${id} (${name})`,
        chart: { kind: "picture" as const, shown, golden },
      };
      if (!golden) {
        return {
          ...base,
          ...notMeasured(
            `there is no ${file} yet. If the report's picture is right, copy its file there`,
          ),
        };
      }
      const wanted = pixelsOf(golden);
      const differing = pixelsOf(shown).flatMap((isLit, at) => isLit === wanted[at] ? [] : [at]);
      const figures = {
        ...base,
        measurements: { differing: differing.length },
        margin: atMost("differing pixels", differing.length, budget.pixels),
      };
      if (differing.length <= budget.pixels) {
        return {
          status: "pass",
          message: `${
            differing.length ? `${count(differing.length, "pixel")} from` : "just as"
          } its golden picture`,
          ...figures,
        };
      }
      return {
        status: "fail",
        message: `${count(differing.length, "pixel")} unlike ${file}, the first at ${
          differing[0] % width
        }, ${Math.floor(differing[0] / width)}`,
        mend: seen.length
          ? "If the new picture is meant, copy its file from the report's folder over the golden one."
          : "Nothing reached the display: make the firmware and the profile agree on its pins or its address.",
        ...figures,
        evidence: { trace, markUs: fromUs, toUs: fromUs + 40_000 },
      };
    });
  },
});
