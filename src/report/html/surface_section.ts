// The pictures of encoders, matrices, banks, strips, displays and faders.

import { type Picture, pixelsOf } from "../../files/picture.ts";
import { describeColor } from "../../maths/color.ts";
import { groupBy } from "../../maths/ordered.ts";
import { figure } from "../../maths/wording.ts";
import type { Cell, Chart, CheckResult, Run } from "../../result/result.ts";
import { worstFirst } from "../../result/verdict_words.ts";
import { chartCard } from "./chart_sections.ts";
import { figureBox } from "./figure_box.ts";
import { type Markup, markup } from "./markup.ts";
import { section, table } from "./parts.ts";

function cell({ text, color, isWrong }: Cell): Markup {
  const swatch = color !== undefined &&
    markup`<i style="background: ${describeColor(color)}" title="${describeColor(color)}"></i>`;
  return markup`<td${isWrong && markup` class="wrong"`}>${swatch}${
    text.split("\n").map((line, index) => markup`${index > 0 && markup`<br>`}${line}`)
  }</td>`;
}

function grid({ columns, rows }: Extract<Chart, { kind: "grid" }>): Markup {
  return markup`<div class="wide"><table class="grid">${
    columns && markup`<thead><tr><th></th>${
      columns.map((name) => markup`<th>${name}</th>`)
    }</tr></thead>`
  }<tbody>${
    rows.map(({ name, cells }) => markup`<tr><th>${name}</th>${cells.map(cell)}</tr>`)
  }</tbody></table></div>`;
}

/** Each run of lit pixels in a row is one stroke. */
function strokes(pixels: boolean[], width: number, stroke: string): Markup {
  const rows = Array.from(
    { length: pixels.length / width },
    (_, y) => pixels.slice(y * width, (y + 1) * width).map(Number).join(""),
  );
  return markup`<path stroke="${stroke}" d="${
    rows.flatMap((row, y) =>
      [...row.matchAll(/1+/g)].map(({ 0: run, index }) => `M${index} ${y + 0.5}h${run.length}`)
    )
  }"/>`;
}

/** With `against`, the pixels that differ from that are red. */
function screen(caption: string | Markup, picture: Picture, against?: Picture): Markup {
  const { width, height } = picture;
  const pixels = pixelsOf(picture);
  const paths = [strokes(pixels, width, "#cfe8ff")];

  if (against) {
    const others = pixelsOf(against);
    paths.push(strokes(pixels.map((isLit, at) => isLit !== others[at]), width, "#ff4033"));
  }

  const svg =
    markup`<svg class="screen" viewBox="0 0 ${width} ${height}" role="img">${paths}</svg>`;
  return markup`<figure>${svg}<figcaption class="dim">${caption}</figcaption></figure>`;
}

function screens({ shown, golden }: Extract<Chart, { kind: "picture" }>, file?: string): Markup {
  const link = file && markup`: <a href="${file}">${file}</a>`;
  const figures = [screen(markup`Shown${link}`, shown)];

  if (golden && golden.bits !== shown.bits) {
    figures.unshift(screen("Golden", golden));
    figures.push(screen("The pixels that differ, in red", shown, golden));
  }
  return markup`<div class="groups">${figures}</div>`;
}

const FIGURES = {
  riseMs: "Rise, ms",
  overshoot: "Overshoot, %",
  settleMs: "Settling, ms",
  steadyError: "Steady error, %",
  swings: "Swings",
};

/** Sets of gains for one fader, side by side. */
function comparison(results: CheckResult[]): Markup {
  const charts = results.map(({ chart }) => chart as Extract<Chart, { kind: "lines" }>);

  const rows = results.map(({ status, measurements }, index) => {
    const figures = Object.keys(FIGURES)
      .map((key) => key in measurements ? figure(measurements[key]) : "never");
    return [charts[index].set!.name, status, ...figures];
  });
  const figureTable = table([["Gains", "", ...Object.values(FIGURES)], ...rows]);

  const series = [
    charts[0].series[0],
    ...charts.map((chart) => ({ ...chart.series[1], name: chart.set!.name })),
  ];
  const label = "The position under each set of gains";
  const plot = figureBox({ kind: "lines", x: "s", y: "counts", series }, label);

  const heading = markup`<h3>${charts[0].set!.of} <small>gains compared</small></h3>`;
  return markup`<article class="card">${heading}<div class="wide">${figureTable}</div>${plot}</article>`;
}

/** The drawing of a result's chart, if that is of a kind for this section. */
function drawingOf({ chart, check, control }: CheckResult, file?: string): Markup | false {
  if (chart?.kind === "lines") return figureBox(chart, `${check} of ${control}`);
  if (chart?.kind === "grid") return grid(chart);
  if (chart?.kind === "picture") return screens(chart, file);
  return false;
}

export function surfaces(run: Run, files: ReadonlyMap<CheckResult, string>): Markup | false {
  const sets = groupBy(
    run.results.filter(({ chart }) => chart?.kind === "lines" && chart.set),
    ({ device, chart }) => `${device} ${chart?.kind === "lines" && chart.set!.of}`,
  );
  const comparisons = [...sets.values()].filter(({ length }) => length > 1).map(comparison);

  const cards = worstFirst(run).map((result) => {
    const drawing = drawingOf(result, files.get(result));
    return drawing && chartCard(run, result, drawing);
  });
  return section("In pictures", [...comparisons, ...cards]);
}
