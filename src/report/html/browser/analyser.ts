import type UPlot from "uplot";
import type { Lane } from "../../content/lanes.ts";
import type { FigureOf } from "./figure.ts";
import { axis, clipToPlot, color, plot, verticalRule, write } from "./plot.ts";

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
  const { ctx } = chart;
  const px = uPlot.pxRatio;
  const x = (atUs: number): number => chart.valToPos((atUs - figure.markUs) / 1000, "x", true);
  const top = chart.valToPos(floor + 0.45, "y", true);
  const bottom = chart.valToPos(floor, "y", true);
  const middle = (top + bottom) / 2;

  ctx.save();
  clipToPlot(chart);
  for (const [atUs, byte] of lane.points) {
    const left = x(atUs - figure.byteUs);
    const right = x(atUs);
    ctx.fillStyle = color(byte & 0x80 ? "status-byte" : "data-byte");
    ctx.fillRect(left, top, Math.max(1.5 * px, right - left - px), bottom - top);

    if (right - left > 17 * px) {
      const hex = byte.toString(16).toUpperCase().padStart(2, "0");
      write(chart, hex, (left + right) / 2, middle, color("text"), "center", "transparent");
    }
  }
  ctx.restore();
}

/** A lane's line: times in ms from the mark, and heights above `floor` on the y scale. */
export function laneData(
  { startUs, endUs, markUs }: FigureOf<"analyser">,
  lane: Lane,
  floor: number,
): UPlot.AlignedData {
  const levels = new Map<number, number>(lane.kind === "midi" ? [[startUs, 0]] : lane.points);
  levels.set(endUs, [...levels.values()].at(-1)!);

  const { low, high } = laneScale(lane);
  const timesMs = [...levels.keys()].map((atUs) => (atUs - markUs) / 1000);
  const heights = [...levels.values()].map((value) => floor + 0.45 * (value - low) / (high - low));
  return [timesMs, heights];
}

export function laneSeries({ kind }: Lane): UPlot.Series {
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

  return {
    width: kind === "midi" ? 1 : 1.5,
    stroke: color(strokes[kind]),
    spanGaps: true,
    points: { show: false },
    paths: uPlot.paths.stepped!({ align: 1 }),
  };
}

export function drawAnalyser(box: HTMLElement, figure: FigureOf<"analyser">): void {
  const { lanes } = figure;
  const floorOf = (index: number): number => lanes.length - 1 - index + 0.12;
  const labels = lanes.map((lane) => laneScale(lane).label);
  const tables = lanes.map((lane, index) => laneData(figure, lane, floorOf(index)));

  const drawOverlay = (chart: UPlot): void => {
    verticalRule(chart, 0, color("fail"), "");
    lanes.forEach((lane, index) => {
      if (lane.kind === "midi") drawBytes(chart, figure, lane, floorOf(index));
      const y = chart.valToPos(floorOf(index) + 0.64, "y", true);
      write(chart, labels[index], chart.bbox.left + 2, y, color("text"), "left");
    });
  };

  plot(box, {
    height: 54 * lanes.length + 56,
    legend: { show: false },
    scales: { x: { time: false }, y: { range: [0, lanes.length] } },
    axes: [axis("ms from the dashed line"), { show: false }],
    padding: [4, 16, 0, 16],
    series: [{}, ...lanes.map(laneSeries)],
    hooks: { draw: [drawOverlay] },
  }, uPlot.join(tables));
}
