import { Buffer } from "node:buffer";
import { pixelsOf } from "../../files/picture.ts";
import { count } from "../../maths/wording.ts";
import type { Oled } from "../../profile/kinds/oled.ts";
import { type Finding, notMeasured } from "../../result/finding.ts";
import { atMost } from "../../result/margin.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed, type Trace } from "../../trace/trace.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { NOTHING_ARRIVED, SETTLE_MS, writeScene } from "./scenes.ts";

/** A picture, and the time that the display had to draw it. */
type TimedPicture = Oled["pictures"][number] & { fromUs: number; toUs: number };

function blankBits({ width, height }: Oled): string {
  return Buffer.alloc(width * height / 8).toString("base64");
}

function judge(oled: Oled, picture: TimedPicture, trace: Trace, mostPixels: number): Finding {
  const { id, width, height } = oled;
  const { name, file, golden, fromUs, toUs } = picture;
  const seen = observed(trace, "display", id);
  const shown = { width, height, bits: lastBefore(seen, toUs)?.shows ?? blankBits(oled) };

  const base = { control: `${id} (${name})`, chart: { kind: "picture" as const, shown, golden } };
  if (!golden) {
    const reason = `there is no ${file} yet. If the report's picture is right, copy its file there`;
    return { ...base, ...notMeasured(reason) };
  }

  const wanted = pixelsOf(golden);
  const differing = pixelsOf(shown).flatMap((isLit, at) => isLit === wanted[at] ? [] : [at]);
  const pixels = count(differing.length, "pixel");
  const figures = {
    ...base,
    measurements: { differing: differing.length },
    margin: atMost("differing pixels", differing.length, mostPixels),
  };
  if (differing.length <= mostPixels) {
    const likeness = differing.length ? `${pixels} from` : "just as";
    return { status: "pass", message: `${likeness} its golden picture`, ...figures };
  }

  const x = differing[0] % width;
  const y = Math.floor(differing[0] / width);
  return {
    status: "fail",
    message: `${pixels} unlike ${file}, the first at ${x}, ${y}`,
    mend: seen.length
      ? "If the new picture is meant, copy its file from the report's folder over the golden one."
      : NOTHING_ARRIVED,
    ...figures,
    evidence: { trace, markUs: fromUs, toUs: fromUs + 40_000 },
  };
}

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
  *run({ budget }, oled) {
    const plan = new PlanBuilder();
    const pictures = oled.pictures.map((picture) => ({
      ...picture,
      ...writeScene(plan, picture.send, budget.settleMs),
    }));

    const trace = yield plan.build();
    return pictures.map((picture) => judge(oled, picture, trace, budget.pixels));
  },
});
