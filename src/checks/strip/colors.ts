import { contrast, describeColor, hueError, partsOf, SAME_HUE } from "../../maths/color.ts";
import { count } from "../../maths/wording.ts";
import { type Strip, stripColor } from "../../profile/kinds/strip.ts";
import { atMost } from "../../result/margin.ts";
import { MATCH_PROFILE } from "../../result/wording.ts";
import { PlanBuilder } from "../../trace/plan.ts";
import { lastBefore, observed } from "../../trace/trace.ts";
import { describeAddress } from "../../wire/address.ts";
import { type Check, defineCheck, has } from "../base/check.ts";
import { surveyStrip } from "./pixels.ts";

/** Dithering and rounding move a colour by less than this. */
const SAME_COLOR = 2.5 / 255;
/** A declared brightness may be missed by this share. */
const BRIGHTNESS_SHARE = 0.1;
const ORDERS = ["RGB", "RBG", "GRB", "GBR", "BRG", "BGR"];

function isLike({ brightness }: Strip, shown: number, wanted: number): boolean {
  return contrast(shown, wanted) <= SAME_COLOR ||
    (hueError(shown, wanted) <= SAME_HUE &&
      (brightness === undefined ||
        Math.abs(contrast(shown, 0) / contrast(wanted, 0) - 1) <= BRIGHTNESS_SHARE));
}

/** The order in which the firmware must be sending colours, if another one would make them all right. */
function otherOrder(strip: Strip, seen: { shown: number; wanted: number }[]): string | undefined {
  const reread = (color: number, order: string): number =>
    [..."RGB"].reduce(
      (all, letter) => all << 8 | partsOf(color)["RGB".indexOf(strip.order[order.indexOf(letter)])],
      0,
    );
  return ORDERS.find((order) =>
    seen.every(({ shown, wanted }) => isLike(strip, reread(shown, order), wanted))
  );
}

export const stripColors: Check = defineCheck({
  id: "strip.colors",
  title: "The right pixel takes the right colour",
  needs: ["lights", "midi"],
  each: "strip",
  appliesTo: has("strip"),
  *run(context, strip) {
    const { pixels, holdMs, bytes } = yield* surveyStrip(context, strip);
    const plan = new PlanBuilder();
    const set = (index: number, value: number): number =>
      plan.send(bytes(pixels[index], value)).wait(holdMs).nowUs;
    const restUs = Math.max(...pixels.map((_, index) => set(index, 0)));
    const places = pixels.map(({ on }, index) => ({
      index,
      fromUs: plan.nowUs,
      onUs: set(index, on),
      offUs: set(index, 0),
    }));
    const values = Object.keys(strip.colors).map(Number);
    const ends = [...new Set([0, pixels.length - 1])];
    const paints = ends.flatMap((index) =>
      values.map((value) => ({ index, value, fromUs: plan.nowUs, atUs: set(index, value) }))
    );
    for (const index of ends) set(index, 0);
    const trace = yield plan.build();

    const lights = pixels.map(({ id }) => observed(trace, "light", id));
    const colorAt = (index: number, atUs: number): number =>
      lastBefore(lights[index], atUs)?.color ?? 0;
    const change = (index: number, atUs: number): number =>
      contrast(colorAt(index, atUs), colorAt(index, restUs));
    const misplaced = places.flatMap((place) => {
      const { index, onUs, offUs } = place;
      const other = pixels.findIndex((_, each) =>
        each !== index && change(each, onUs) > SAME_COLOR &&
        change(each, place.fromUs) <= SAME_COLOR
      );
      const isLit = change(index, onUs) > 0;
      const what = other >= 0
        ? `lit ${pixels[other].id} ${isLit ? "as well as" : "in place of"}`
        : !isLit
        ? "did not change"
        : change(index, offUs) > SAME_COLOR
        ? "at 0 did not put out"
        : undefined;
      return what ? [{ ...place, other, what }] : [];
    });
    const painted = paints.map((paint) => ({
      ...paint,
      shown: colorAt(paint.index, paint.atUs),
      wanted: stripColor(strip, paint.value),
    }));
    const miscolored = misplaced.length
      ? []
      : painted.filter(({ shown, wanted }) => !isLike(strip, shown, wanted));
    const first = painted.filter(({ index }) => index === 0);
    const figures = {
      measurements: {
        pixels: pixels.length,
        colors: values.length,
        misplaced: misplaced.length,
        miscolored: miscolored.length,
      },
      margin: atMost("wrong pixels", misplaced.length + miscolored.length, 0),
      chart: {
        kind: "grid" as const,
        rows: [
          {
            name: "each pixel, lit",
            cells: places.map(({ index, onUs }) => ({
              text: String(pixels[index].follows.number),
              color: colorAt(index, onUs),
              isWrong: misplaced.some((each) => each.index === index),
            })),
          },
          ...values.length
            ? (["wanted", "shown"] as const).map((key) => ({
              name: key === "wanted" ? "declared, by value" : "shown",
              cells: first.map((paint) => ({
                text: String(paint.value),
                color: paint[key],
                isWrong: key === "shown" && miscolored.includes(paint),
              })),
            }))
            : [],
        ],
      },
    };
    if (misplaced.length) {
      const [{ index, other, what, fromUs, offUs }] = misplaced;
      const isReversed = misplaced.every((each) => each.other === pixels.length - 1 - each.index);
      return {
        status: "fail",
        message: `${describeAddress(pixels[index].follows)} ${what} ${
          pixels[index].id
        }; ${misplaced.length} of ${pixels.length} pixels went wrong`,
        mend: isReversed
          ? 'It runs the other way: turn it round in the firmware, or change "index".'
          : other >= 0
          ? 'Make the firmware and the profile agree on the first number and on "index".'
          : MATCH_PROFILE,
        ...figures,
        evidence: { trace, markUs: fromUs, toUs: offUs },
      };
    }
    if (!miscolored.length) {
      return {
        status: "pass",
        message: `each of ${count(pixels.length, "pixel")} follows its own message; ${
          values.length
            ? `${count(values.length, "colour")} as declared`
            : "no colours are declared"
        }`,
        ...figures,
      };
    }
    const [{ value, shown, wanted, fromUs, atUs }] = miscolored;
    const order = otherOrder(strip, painted);
    return {
      status: "fail",
      message: `the value ${value} shows ${describeColor(shown)}; expected ${
        describeColor(wanted)
      }${strip.brightness ? "" : ", at any brightness"}`,
      mend: order
        ? `Its colours are swapped: the firmware sends ${order}, and the strip takes ${strip.order}.`
        : 'Make the firmware and the profile agree on "colors", "brightness" and "correction".',
      ...figures,
      evidence: { trace, markUs: fromUs, toUs: atUs },
    };
  },
});
