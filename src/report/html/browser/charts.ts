import type UPlot from "uplot";
import type { Distribution, FigureOf } from "./figure.ts";
import { axis, color, horizontalRule, plot, verticalRule } from "./plot.ts";

/// <reference lib="dom" />

declare const uPlot: typeof UPlot;

/** The hooks that rule a line at a limit, if there is one. */
export function limitHooks(
  limitMs: number | undefined,
  rule: typeof verticalRule,
): UPlot.Hooks.Arrays {
  if (limitMs === undefined) return { draw: [] };
  return { draw: [(chart) => rule(chart, limitMs, color("fail"), `limit ${limitMs} ms`)] };
}

/** The centre of a histogram's first bin, and the width of each. */
export function binScale(
  { series, limitMs }: Distribution,
  binCount: number,
): { lowMs: number; widthMs: number } {
  const all = series.flatMap(({ samplesMs }) => samplesMs);
  const slowestMs = all.reduce((a, b) => Math.max(a, b), 0);
  const fastestMs = all.reduce((a, b) => Math.min(a, b), slowestMs);

  const lowMs = Math.min(fastestMs, limitMs ?? fastestMs);
  // A limit far above the samples would squeeze them into one bar, so it is only pointed to.
  const highMs = limitMs && limitMs < 3 * slowestMs ? Math.max(slowestMs, limitMs) : slowestMs;
  return { lowMs, widthMs: Math.max(highMs - lowMs, 0.03) / (binCount - 1) };
}

export function drawHistogram(box: HTMLElement, figure: FigureOf<"histogram">): void {
  const { series, limitMs } = figure;
  const binCount = 30;
  const { lowMs, widthMs } = binScale(figure, binCount);

  const centres = Array.from({ length: binCount }, (_, bin) => lowMs + bin * widthMs);
  const counts = series.map(({ samplesMs }) => {
    const inBin = centres.map(() => 0);
    for (const sample of samplesMs) inBin[Math.round((sample - lowMs) / widthMs)]++;
    return inBin;
  });

  const bars = series.map(({ name }, index): UPlot.Series => {
    const align = index ? 1 : -1;
    return {
      label: name,
      width: 0,
      fill: color(`series-${index}`),
      points: { show: false },
      paths: uPlot.paths.bars!(series.length > 1 ? { size: [0.45], align } : { size: [0.9] }),
    };
  });

  plot(box, {
    scales: {
      x: { time: false, range: [lowMs - widthMs, lowMs + binCount * widthMs] },
      y: { range: (_chart, _min, max) => [0, 1.25 * max] },
    },
    axes: [
      axis("ms"),
      axis("samples", { size: 34, incrs: [1, 2, 5, 10, 20, 50, 100, 500, 1e3, 1e4, 1e5] }),
    ],
    series: [{}, ...bars],
    hooks: limitHooks(limitMs, verticalRule),
  }, [centres, ...counts]);
}

/** An axis in nines, on which 2 is p99 and `end` is the slowest sample. */
export function percentileAxis(end: number): UPlot.Axis {
  const names: Record<number, string> = {
    0.301: "p50",
    1: "p90",
    2: "p99",
    3: "p99.9",
    [end]: "max",
  };
  const splits = [...[0.301, 1, 2, 3].filter((x) => x < end - 0.4), end];
  return axis("percentile", { splits, values: (_chart, at) => at.map((x) => names[x]) });
}

export function drawPercentiles(
  box: HTMLElement,
  { series, limitMs }: FigureOf<"percentiles">,
): void {
  // The scale counts nines, so that the tail, where the verdict is made, gets the room.
  const end = Math.log10(4 * Math.max(...series.map(({ samplesMs }) => samplesMs.length)));
  const nines = Array.from({ length: 241 }, (_, step) => end * step / 240);

  const curves = series.map(({ samplesMs }) => {
    const sorted = [...samplesMs].sort((a, b) => a - b);
    return nines.map((x) => {
      const rank = Math.ceil(sorted.length * (1 - 10 ** -x) - 1e-9);
      return sorted[Math.max(0, rank - 1)];
    });
  });

  const lines = series.map(({ name }, index) => ({
    label: name,
    width: 2,
    stroke: color(`series-${index}`),
    dash: index ? [6, 4] : [],
    points: { show: false },
  }));

  plot(box, {
    scales: {
      x: { time: false, range: [0, end] },
      y: { range: (_chart, _min, max) => [0, 1.25 * Math.max(max, limitMs ?? 0.01)] },
    },
    axes: [percentileAxis(end), axis("ms", { size: 34 })],
    series: [{}, ...lines],
    hooks: limitHooks(limitMs, horizontalRule),
  }, [nines, ...curves]);
}

export function drawTransfer(
  box: HTMLElement,
  { up, down, fullScale }: FigureOf<"transfer">,
): void {
  const counts = Array.from({ length: 1024 }, (_, count) => count);
  const line = (label: string, index: number): UPlot.Series => ({
    label,
    width: 1.5,
    stroke: color(`series-${index}`),
    points: { show: false },
    paths: uPlot.paths.stepped!({ align: 1 }),
  });

  plot(box, {
    height: 280,
    scales: { x: { time: false } },
    axes: [axis("wiper, in counts"), axis("value sent", { size: fullScale > 127 ? 50 : 34 })],
    series: [{}, line("turning up", 0), line("turning down", 1)],
  }, [
    counts,
    counts.map((count) => up.findLast(([at]) => at <= count)?.[1] ?? null),
    counts.map((count) => down.findLast(([at]) => at >= count)?.[1] ?? null),
  ]);
}

export function drawLines(box: HTMLElement, { x, y, y2, series }: FigureOf<"lines">): void {
  const tables = series.map(({ points }): UPlot.AlignedData => {
    const values = new Map(points);
    return [[...values.keys()], [...values.values()]];
  });
  const strokes = ["dim", "series-0", "series-1", "pass", "error", "fail"];

  plot(box, {
    height: 260,
    scales: { x: { time: false }, second: { range: [-105, 105] } },
    axes: [
      axis(x),
      axis(y, { size: 44 }),
      ...y2 ? [axis(y2, { scale: "second", side: 1, size: 40, grid: { show: false } })] : [],
    ],
    series: [
      {},
      ...series.map(({ name, isStepped, isSecond }, index) => ({
        label: name,
        width: isSecond ? 0.7 : 1.5,
        stroke: color(strokes[(index + Number(series.length === 1)) % strokes.length]),
        dash: index || series.length === 1 ? [] : [5, 3],
        spanGaps: true,
        points: { show: false },
        ...(isSecond && { scale: "second" }),
        ...(isStepped && { paths: uPlot.paths.stepped!({ align: 1 }) }),
      })),
    ],
  }, uPlot.join(tables));
}
