import type UPlot from "uplot";
import type { Lane } from "../../content/lanes.ts";
import type { FigureOf } from "./figure.ts";
import { axis, color, plot, rule, write } from "./plot.ts";

/// <reference lib="dom" />

declare const uPlot: typeof UPlot;

/** The range of values that fills a lane's height, and its name with that range. */
export function laneScale(
  { kind, name, points }: Lane,
): { low: number; high: number; label: string } {
  const values = points.map(([, value]) => value);
  const low = Math.min(...values);
  const high = Math.max(...values);
  if (kind === "drive") return { low: -100, high: 100, label: `${name}: ${low} to ${high}%` };
  if (kind === "wiper" || kind === "fader") {
    return {
      low,
      high: Math.max(high, low + 1),
      label: `${name}: wiper, ${low} to ${high} counts`,
    };
  }
  if (kind === "value") {
    return { low, high: Math.max(high, low + 1), label: `${name}: value sent, ${low} to ${high}` };
  }
  if (kind === "light") {
    const brightness = high ? `up to ${Number((100 * high).toPrecision(2))}%` : "dark throughout";
    return { low: 0, high: high || 1, label: `${name}: light, ${brightness}` };
  }
  return { low: 0, high: 1, label: kind === "contact" ? `${name}: contact, high is closed` : name };
}

/** Draws a MIDI lane's bytes as boxes, with their hex where it fits. */
export function drawBytes(
  chart: UPlot,
  figure: FigureOf<"analyser">,
  lane: Lane,
  floor: number,
): void {
  const { ctx, bbox } = chart;
  const px = uPlot.pxRatio;
  const x = (atUs: number): number => chart.valToPos((atUs - figure.markUs) / 1000, "x", true);
  const [top, bottom] = [floor + 0.45, floor].map((y) => chart.valToPos(y, "y", true));
  const hex = (byte: number): string => byte.toString(16).toUpperCase().padStart(2, "0");
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  for (const [atUs, byte] of lane.points) {
    const left = x(atUs - figure.byteUs);
    const right = x(atUs);
    ctx.fillStyle = color(byte & 0x80 ? "status-byte" : "data-byte");
    ctx.fillRect(left, top, Math.max(1.5 * px, right - left - px), bottom - top);
    if (right - left > 17 * px) {
      write(
        chart,
        hex(byte),
        (left + right) / 2,
        (top + bottom) / 2,
        color("text"),
        "center",
        "transparent",
      );
    }
  }
  ctx.restore();
}

export function drawAnalyser(box: HTMLElement, figure: FigureOf<"analyser">): void {
  const { lanes, startUs, endUs, markUs } = figure;
  const ms = (atUs: number): number => (atUs - markUs) / 1000;
  const floorOf = (index: number): number => lanes.length - 1 - index + 0.12;
  const scales = lanes.map(laneScale);
  const tables = lanes.map((lane, index): UPlot.AlignedData => {
    const { low, high } = scales[index];
    const levels = new Map<number, number>(lane.kind === "midi" ? [[startUs, 0]] : lane.points);
    levels.set(endUs, [...levels.values()].at(-1)!);
    const heights = [...levels.values()].map((value) =>
      floorOf(index) + 0.45 * (value - low) / (high - low)
    );
    return [[...levels.keys()].map(ms), heights];
  });
  const strokes = {
    contact: "series-0",
    wiper: "series-0",
    midi: "dim",
    light: "series-1",
    value: "series-1",
    fader: "series-0",
    drive: "series-1",
    flag: "fail",
  };
  plot(box, {
    height: 54 * lanes.length + 56,
    legend: { show: false },
    scales: { x: { time: false }, y: { range: [0, lanes.length] } },
    axes: [axis("ms from the dashed line"), { show: false }],
    padding: [4, 16, 0, 16],
    series: [
      {},
      ...lanes.map(({ kind }) => ({
        width: kind === "midi" ? 1 : 1.5,
        stroke: color(strokes[kind]),
        spanGaps: true,
        points: { show: false },
        paths: uPlot.paths.stepped!({ align: 1 }),
      })),
    ],
    hooks: {
      draw: [(chart) => {
        rule(chart, "x", 0, color("fail"), "");
        lanes.forEach((lane, index) => {
          if (lane.kind === "midi") drawBytes(chart, figure, lane, floorOf(index));
          const y = chart.valToPos(floorOf(index) + 0.64, "y", true);
          write(chart, scales[index].label, chart.bbox.left + 2, y, color("text"), "left");
        });
      }],
    },
  }, uPlot.join(tables));
}
