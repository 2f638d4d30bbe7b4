import type UPlot from "uplot";
import type { FigureOf } from "./figure.ts";
import { axis, clipToPlot, color, plot, verticalRule } from "./plot.ts";

/// <reference lib="dom" />

declare const uPlot: typeof UPlot;

/** Each key has a row: the note as it was played on top, and below it the actual one in the expected one's frame. */
export function drawNotes(chart: UPlot, { roll }: FigureOf<"roll">, keys: number[]): void {
  const { ctx, bbox } = chart;
  const px = uPlot.pxRatio;
  const x = (beat: number): number => chart.valToPos(beat, "x", true);
  const [dim, frame, good, bad] = ["data-byte", "text", "series-0", "fail"].map(color);
  const rowHeight = bbox.height / keys.length;

  ctx.save();
  clipToPlot(chart);
  ctx.setLineDash([]);

  for (const { note, played, expected, actual, length, isFaulty } of roll) {
    const top = chart.valToPos(keys.indexOf(note) + 0.5, "y", true);
    const width = Math.max(5 * px, x(length) - x(0));
    /** `from` and `to` are shares of the row's height. */
    const box = (beat: number, from: number, to: number): [number, number, number, number] => {
      return [x(beat), top + from * rowHeight, width, (to - from) * rowHeight];
    };

    ctx.fillStyle = dim;
    if (played !== null) ctx.fillRect(...box(played, 0.08, 0.32));

    ctx.fillStyle = isFaulty ? bad : good;
    if (actual !== null) ctx.fillRect(...box(actual, 0.5, 0.8));

    Object.assign(ctx, { strokeStyle: actual === null && isFaulty ? bad : frame, lineWidth: px });
    if (expected !== null) ctx.strokeRect(...box(expected, 0.4, 0.9));
  }
  ctx.restore();
}

/** The beats from one line of the roll to the next: a step, a beat or some bars, whichever has room. */
export function gridGapBeats(
  { stepBeats, barBeats }: FigureOf<"roll">,
  spanBeats: number,
  widthPx: number,
): number {
  const fits = (beats: number, leastPx: number): boolean => spanBeats / beats * leastPx < widthPx;

  let gap = barBeats;
  if (fits(1, 40)) gap = fits(stepBeats, 11) ? stepBeats : 1;
  while (gap >= barBeats && !fits(gap, 45)) gap *= 2;
  return gap;
}

/** "2:3", for the third beat of the second bar. Between beats, and before the first, it is empty. */
export function barAndBeat({ barBeats, originBeats }: FigureOf<"roll">, beat: number): string {
  const whole = Math.round(beat - originBeats);
  if (Math.abs(beat - originBeats - whole) > 1e-6 || whole < 0) return "";
  return `${Math.floor(whole / barBeats) + 1}:${Math.floor(whole % barBeats) + 1}`;
}

export function beatAxis(box: HTMLElement, figure: FigureOf<"roll">): UPlot.Axis {
  const { originBeats } = figure;
  return axis("bar and beat; lines are straight steps", {
    splits(_chart, _axis, min, max) {
      const gap = gridGapBeats(figure, max - min, box.clientWidth);
      const firstLine = Math.ceil((min - originBeats) / gap);
      const length = Math.floor((max - originBeats) / gap) - firstLine + 1;
      return Array.from({ length }, (_, index) => originBeats + (firstLine + index) * gap);
    },
    values: (_chart, beats) => beats.map((beat) => barAndBeat(figure, beat)),
  });
}

export function noteAxis(keys: number[]): UPlot.Axis {
  return axis("note", {
    size: 34,
    grid: { show: false },
    splits: keys.map((_, row) => row),
    values: (_chart, rows) => rows.map((row) => keys.length > 40 && row % 2 ? "" : keys[row]),
  });
}

/** Series that have no data, and are there for the legend. */
export function rollLegend(): UPlot.Series[] {
  const entry = (label: string, stroke: string, fill?: string): UPlot.Series => ({
    label,
    stroke: color(stroke),
    fill: fill && color(fill),
    width: 1,
    points: { show: false },
  });

  return [
    entry("played", "data-byte", "data-byte"),
    entry("expected", "text"),
    entry("actual", "series-0", "series-0"),
    entry("off, lost or extra", "fail", "fail"),
  ];
}

/** Adds the slider that moves along the roll, and shows the stretch around the worst note. */
export function addRollSlider(
  box: HTMLElement,
  chart: UPlot,
  { stepBeats, markBeats }: FigureOf<"roll">,
  [firstBeat, lastBeat]: [number, number],
): void {
  const slider = Object.assign(document.createElement("input"), {
    type: "range",
    min: "0",
    max: "1",
    step: "any",
    ariaLabel: "Place in the roll",
  });

  const wholeBeats = lastBeat - firstBeat;
  const shownBeats = (): number => chart.scales.x.max! - chart.scales.x.min!;
  const show = (fromBeat: number, spanBeats: number): void => {
    const min = Math.max(firstBeat, Math.min(fromBeat, lastBeat - spanBeats));
    chart.setScale("x", { min, max: Math.min(lastBeat, min + spanBeats) });
  };

  chart.hooks.setScale = [() => {
    slider.disabled = shownBeats() >= wholeBeats - 1e-6;
    slider.value = String((chart.scales.x.min! - firstBeat) / (wholeBeats - shownBeats()) || 0);
  }];
  slider.oninput = () => {
    show(firstBeat + Number(slider.value) * (wholeBeats - shownBeats()), shownBeats());
  };

  const spanBeats = stepBeats * Math.max(8, box.clientWidth / 44);
  show(markBeats === undefined ? firstBeat : markBeats - spanBeats / 2, spanBeats);
  box.append(slider);
}

export function drawRoll(box: HTMLElement, figure: FigureOf<"roll">): void {
  const { roll, stepBeats, markBeats } = figure;
  const keys = [...new Set(roll.map(({ note }) => note))].sort((a, b) => a - b);
  const rowPx = Math.max(9, Math.min(28, 440 / keys.length));

  const beats = roll
    .flatMap(({ played, expected, actual }) => [played, expected, actual])
    .filter((beat) => beat !== null);
  const firstBeat = Math.min(...beats) - stepBeats;
  const lastBeat = Math.max(...beats) + 2 * stepBeats;

  const drawOverlay = (chart: UPlot): void => {
    drawNotes(chart, figure, keys);
    if (markBeats !== undefined) verticalRule(chart, markBeats, color("fail"), "");
  };

  const legend = rollLegend();
  const chart = plot(box, {
    height: 60 + keys.length * rowPx,
    scales: { x: { time: false }, y: { range: [-0.5, keys.length - 0.5] } },
    axes: [beatAxis(box, figure), noteAxis(keys)],
    series: [{}, ...legend],
    hooks: { draw: [drawOverlay] },
  }, [[firstBeat, lastBeat], ...legend.map(() => [null, null])]);

  addRollSlider(box, chart, figure, [firstBeat, lastBeat]);
}

export function drawSteps(box: HTMLElement, { steps }: FigureOf<"steps">): void {
  const dots = (
    label: string,
    stroke: string,
    size: number,
    fill = "transparent",
  ): UPlot.Series => ({
    label,
    stroke: color(stroke),
    fill: fill === "transparent" ? undefined : fill,
    paths: () => null,
    points: { show: true, size, width: 1.5, stroke: color(stroke), fill },
  });

  plot(box, {
    height: 220,
    scales: {
      x: { time: false, range: [0.5, steps.length + 0.5] },
      y: { range: (_chart, min, max) => [Math.min(-10, min - 8), Math.max(10, max + 8)] },
    },
    axes: [
      axis("step", { incrs: [1, 2, 4, 8, 16, 32], space: 22 }),
      axis("median, % of a step late", { size: 38 }),
    ],
    series: [
      {},
      dots("played", "dim", 5, color("dim")),
      dots("expected", "text", 14),
      dots("actual", "series-0", 8, color("series-0")),
      dots("actual, with faulty notes", "fail", 8, color("fail")),
    ],
  }, [
    steps.map((_, index) => index + 1),
    steps.map(({ played }) => played),
    steps.map(({ expected }) => expected),
    steps.map(({ actual, faults }) => faults ? null : actual),
    steps.map(({ actual, faults }) => faults ? actual : null),
  ]);
}
