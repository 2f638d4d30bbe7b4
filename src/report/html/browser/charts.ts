import type UPlot from "uplot";
import type { FigureOf } from "./figure.ts";
import { axis, color, plot, rule } from "./plot.ts";

/// <reference lib="dom" />

declare const uPlot: typeof UPlot;

export function drawHistogram(box: HTMLElement, { series, limitMs }: FigureOf<"histogram">): void {
  const bins = 30;
  const all = series.flatMap(({ samplesMs }) => samplesMs);
  const highest = all.reduce((a, b) => Math.max(a, b), 0);
  const lowest = all.reduce((a, b) => Math.min(a, b), highest);
  // A limit far above the samples would squeeze them into one bar, so it is only pointed to.
  const low = Math.min(lowest, limitMs ?? lowest);
  const width = Math.max(
    (limitMs && limitMs < 3 * highest ? Math.max(highest, limitMs) : highest) - low,
    0.03,
  ) /
    (bins - 1);
  const centres = Array.from({ length: bins }, (_, bin) => low + bin * width);
  const counts = series.map(({ samplesMs }) => {
    const inBin = centres.map(() => 0);
    for (const sample of samplesMs) inBin[Math.round((sample - low) / width)]++;
    return inBin;
  });
  plot(box, {
    scales: {
      x: { time: false, range: [low - width, low + bins * width] },
      y: { range: (_chart, _min, max) => [0, 1.25 * max] },
    },
    axes: [
      axis("ms"),
      axis("samples", { size: 34, incrs: [1, 2, 5, 10, 20, 50, 100, 500, 1e3, 1e4, 1e5] }),
    ],
    series: [
      {},
      ...series.map(({ name }, index) => ({
        label: name,
        width: 0,
        fill: color(`series-${index}`),
        points: { show: false },
        paths: uPlot.paths.bars!(
          series.length > 1 ? { size: [0.45], align: index ? 1 : -1 } : { size: [0.9] },
        ),
      })),
    ],
    hooks: {
      draw: limitMs === undefined
        ? []
        : [(chart) => rule(chart, "x", limitMs, color("fail"), `limit ${limitMs} ms`)],
    },
  }, [centres, ...counts]);
}

export function drawPercentiles(
  box: HTMLElement,
  { series, limitMs }: FigureOf<"percentiles">,
): void {
  // The scale counts nines, so that the tail, where the verdict is made, gets the room.
  const end = Math.log10(4 * Math.max(...series.map(({ samplesMs }) => samplesMs.length)));
  const nines = Array.from({ length: 241 }, (_, step) => end * step / 240);
  const names: Record<number, string> = {
    0.301: "p50",
    1: "p90",
    2: "p99",
    3: "p99.9",
    [end]: "max",
  };
  const splits = [...[0.301, 1, 2, 3].filter((x) => x < end - 0.4), end];
  const curves = series.map(({ samplesMs }) => {
    const sorted = [...samplesMs].sort((a, b) => a - b);
    return nines.map((x) =>
      sorted[Math.max(0, Math.ceil(sorted.length * (1 - 10 ** -x) - 1e-9) - 1)]
    );
  });
  plot(box, {
    scales: {
      x: { time: false, range: [0, end] },
      y: { range: (_chart, _min, max) => [0, 1.25 * Math.max(max, limitMs ?? 0.01)] },
    },
    axes: [
      axis("percentile", {
        splits,
        values: (_chart, at) => at.map((x) => names[x]),
      }),
      axis("ms", { size: 34 }),
    ],
    series: [
      {},
      ...series.map(({ name }, index) => ({
        label: name,
        width: 2,
        stroke: color(`series-${index}`),
        dash: index ? [6, 4] : [],
        points: { show: false },
      })),
    ],
    hooks: {
      draw: limitMs === undefined
        ? []
        : [(chart) => rule(chart, "y", limitMs, color("fail"), `limit ${limitMs} ms`)],
    },
  }, [nines, ...curves]);
}

export function drawTransfer(
  box: HTMLElement,
  { up, down, fullScale }: FigureOf<"transfer">,
): void {
  const counts = Array.from({ length: 1024 }, (_, count) => count);
  const line = (label: string, index: number): UPlot.Series => (
    {
      label,
      width: 1.5,
      stroke: color(`series-${index}`),
      points: { show: false },
      paths: uPlot.paths.stepped!({ align: 1 }),
    }
  );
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
