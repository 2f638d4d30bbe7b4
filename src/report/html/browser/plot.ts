/// <reference lib="dom" />

// The functions of this folder run in the report's page. assets.ts puts their source there, so each
// may use only the others, the browser and uPlot: no constants of its module, and no other imports.
// Only exported functions are collected, and they share one scope, so no two may have one name.

import type UPlot from "uplot";

declare const uPlot: typeof UPlot;

/** A colour of the current theme. */
export function color(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

export function font(size: number): string {
  return `${size}px system-ui, sans-serif`;
}

export function axis(label: string, more: UPlot.Axis = {}): UPlot.Axis {
  const line = { stroke: color("line"), width: 1 };
  const text = { stroke: color("dim"), font: font(11), labelFont: font(11) };
  return {
    label,
    labelSize: 16,
    size: 30,
    grid: line,
    ticks: { ...line, size: 4 },
    gap: 3,
    ...text,
    ...more,
  };
}

/** Draws a plot that fills a box's width. */
export function plot(
  box: HTMLElement,
  options: Partial<UPlot.Options>,
  data: UPlot.AlignedData,
): UPlot {
  const defaults = { width: box.clientWidth, height: 190, series: [], legend: { live: false } };
  return new uPlot(
    { ...defaults, cursor: { y: false, points: { show: false } }, ...options },
    data,
    box,
  );
}

/** Writes on a plot, at a place in canvas pixels. */
export function write(
  { ctx }: UPlot,
  text: string,
  x: number,
  y: number,
  fill: string,
  align: CanvasTextAlign,
  behind = color("card"),
): void {
  Object.assign(ctx, {
    font: font(11 * uPlot.pxRatio),
    fillStyle: fill,
    textAlign: align,
    textBaseline: "middle",
  });
  // An outline keeps it legible where a line crosses it.
  Object.assign(ctx, { strokeStyle: behind, lineWidth: 4 * uPlot.pxRatio, lineJoin: "round" });
  ctx.setLineDash([]);
  ctx.strokeText(text, x, y);
  ctx.fillText(text, x, y);
}

/** Keeps what is drawn within the axes, until the context is restored. */
export function clipToPlot({ ctx, bbox }: UPlot): void {
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
}

/** From one place to another, in canvas pixels. */
export function dashedLine(
  { ctx }: UPlot,
  from: [x: number, y: number],
  to: [x: number, y: number],
  stroke: string,
): void {
  const px = uPlot.pxRatio;
  Object.assign(ctx, { strokeStyle: stroke, lineWidth: 1.5 * px });
  ctx.setLineDash([5 * px, 4 * px]);

  ctx.beginPath();
  ctx.moveTo(...from);
  ctx.lineTo(...to);
  ctx.stroke();
}

/** Rules a dashed line across a plot, at a value of its y scale. */
export function horizontalRule(chart: UPlot, value: number, stroke: string, label: string): void {
  const { ctx, bbox: { left, width } } = chart;
  const y = chart.valToPos(value, "y", true);

  ctx.save();
  dashedLine(chart, [left, y], [left + width, y], stroke);
  write(chart, label, left + width, y - 9 * uPlot.pxRatio, stroke, "right");
  ctx.restore();
}

/** Rules a dashed line down a plot, at a value of its x scale. One beyond the right edge is pointed to. */
export function verticalRule(chart: UPlot, value: number, stroke: string, label: string): void {
  const { ctx, bbox: { left, top, width, height } } = chart;
  const px = uPlot.pxRatio;
  const x = chart.valToPos(value, "x", true);
  const labelY = top + 8 * px;

  ctx.save();
  if (x >= left && x <= left + width) {
    dashedLine(chart, [x, top], [x, top + height], stroke);
    if (x < left + width / 2) write(chart, label, x + 4 * px, labelY, stroke, "left");
    else write(chart, label, x - 4 * px, labelY, stroke, "right");
  } else if (label && x > left) {
    write(chart, `${label} →`, left + width, labelY, stroke, "right");
  }
  ctx.restore();
}
