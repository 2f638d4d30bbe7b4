import { drawAnalyser } from "./analyser.ts";
import { drawHistogram, drawLines, drawPercentiles, drawTransfer } from "./charts.ts";
import type { Figure } from "./figure.ts";
import { drawRoll, drawSteps } from "./groove.ts";

/// <reference lib="dom" />

/** Draws every figure, and again when its width or the theme changes. */
export function start(): void {
  const boxes = [...document.querySelectorAll<HTMLElement>("[data-figure]")];
  const draw = (box: HTMLElement): void => {
    const figure: Figure = JSON.parse(box.dataset.figure!);
    box.replaceChildren();
    box.dataset.width = String(box.clientWidth);
    if (figure.kind === "histogram") drawHistogram(box, figure);
    else if (figure.kind === "percentiles") drawPercentiles(box, figure);
    else if (figure.kind === "transfer") drawTransfer(box, figure);
    else if (figure.kind === "lines") drawLines(box, figure);
    else if (figure.kind === "roll") drawRoll(box, figure);
    else if (figure.kind === "steps") drawSteps(box, figure);
    else drawAnalyser(box, figure);
  };
  boxes.forEach(draw);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => boxes.forEach(draw));
  addEventListener(
    "resize",
    () => boxes.filter((box) => box.dataset.width !== String(box.clientWidth)).forEach(draw),
  );
}
