import type UPlot from "uplot";
import type { FigureOf } from "./figure.ts";
import { axis, color, plot, rule } from "./plot.ts";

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
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.setLineDash([]);
  for (const { note, played, expected, actual, length, isFaulty } of roll) {
    const top = chart.valToPos(keys.indexOf(note) + 0.5, "y", true);
    const width = Math.max(5 * px, x(length) - x(0));
    const box = (
      beat: number,
      from: number,
      to: number,
    ): [number, number, number, number] => [
      x(beat),
      top + from * rowHeight,
      width,
      (to - from) * rowHeight,
    ];
    ctx.fillStyle = dim;
    if (played !== null) ctx.fillRect(...box(played, 0.08, 0.32));
    ctx.fillStyle = isFaulty ? bad : good;
    if (actual !== null) ctx.fillRect(...box(actual, 0.5, 0.8));
    Object.assign(ctx, { strokeStyle: actual === null && isFaulty ? bad : frame, lineWidth: px });
    if (expected !== null) ctx.strokeRect(...box(expected, 0.4, 0.9));
  }
  ctx.restore();
}

export function drawRoll(box: HTMLElement, figure: FigureOf<"roll">): void {
  const { roll, stepBeats, barBeats, originBeats, markBeats } = figure;
  const keys = [...new Set(roll.map(({ note }) => note))].sort((a, b) => a - b);
  const beats = roll.flatMap(({ played, expected, actual }) => [played, expected, actual]).filter((
    beat,
  ) => beat !== null);
  const first = Math.min(...beats) - stepBeats;
  const last = Math.max(...beats) + 2 * stepBeats;
  const key = (label: string, stroke: string, fill?: string): UPlot.Series => ({
    label,
    stroke: color(stroke),
    fill: fill && color(fill),
    width: 1,
    points: { show: false },
  });
  const position = (beat: number): string => {
    const whole = Math.round(beat - originBeats);
    return Math.abs(beat - originBeats - whole) > 1e-6 || whole < 0
      ? ""
      : `${Math.floor(whole / barBeats) + 1}:${Math.floor(whole % barBeats) + 1}`;
  };
  const slider = Object.assign(document.createElement("input"), {
    type: "range",
    min: "0",
    max: "1",
    step: "any",
    ariaLabel: "Place in the roll",
  });
  const chart = plot(box, {
    height: 60 + keys.length * Math.max(9, Math.min(28, 440 / keys.length)),
    scales: { x: { time: false }, y: { range: [-0.5, keys.length - 0.5] } },
    axes: [
      axis("bar and beat; lines are straight steps", {
        splits(_chart, _axis, min, max) {
          const fits = (beats: number, pixels: number): boolean =>
            (max - min) / beats * pixels < box.clientWidth;
          let gap = fits(stepBeats, 11) && fits(1, 40) ? stepBeats : fits(1, 40) ? 1 : barBeats;
          while (gap >= barBeats && !fits(gap, 45)) gap *= 2;
          const start = Math.ceil((min - originBeats) / gap);
          return Array.from(
            { length: Math.floor((max - originBeats) / gap) - start + 1 },
            (_, i) => originBeats + (start + i) * gap,
          );
        },
        values: (_chart, at) => at.map(position),
      }),
      axis("note", {
        size: 34,
        grid: { show: false },
        splits: keys.map((_, row) => row),
        values: (_chart, rows) => rows.map((row) => keys.length > 40 && row % 2 ? "" : keys[row]),
      }),
    ],
    series: [
      {},
      key("played", "data-byte", "data-byte"),
      key("expected", "text"),
      key("actual", "series-0", "series-0"),
      key("off, lost or extra", "fail", "fail"),
    ],
    hooks: {
      draw: [(chart) => {
        drawNotes(chart, figure, keys);
        if (markBeats !== undefined) rule(chart, "x", markBeats, color("fail"), "");
      }],
      setScale: [({ scales: { x: { min, max } } }) => {
        slider.disabled = max! - min! >= last - first - 1e-6;
        slider.value = String((min! - first) / (last - first - (max! - min!)) || 0);
      }],
    },
  }, [[first, last], ...Array(4).fill([null, null])]);
  const show = (from: number, span: number): void => {
    const min = Math.max(first, Math.min(from, last - span));
    chart.setScale("x", { min, max: Math.min(last, min + span) });
  };
  const span = stepBeats * Math.max(8, box.clientWidth / 44);
  show(markBeats === undefined ? first : markBeats - span / 2, span);
  slider.oninput = () => {
    const span = chart.scales.x.max! - chart.scales.x.min!;
    show(first + Number(slider.value) * (last - first - span), span);
  };
  box.append(slider);
}

export function drawSteps(box: HTMLElement, { steps }: FigureOf<"steps">): void {
  const dots = (
    label: string,
    stroke: string,
    size: number,
    fill = "transparent",
  ): UPlot.Series => (
    {
      label,
      stroke: color(stroke),
      fill: fill === "transparent" ? undefined : fill,
      paths: () => null,
      points: { show: true, size, width: 1.5, stroke: color(stroke), fill },
    }
  );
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
