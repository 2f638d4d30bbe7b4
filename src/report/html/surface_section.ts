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

function screens({ shown, golden }: Extract<Chart, { kind: "picture" }>, file?: string): Markup {
  const screen = (name: string | Markup, picture: Picture, against?: Picture): Markup => {
    const pixels = pixelsOf(picture);
    const others = against && pixelsOf(against);
    return markup`<figure><svg class="screen" viewBox="0 0 ${picture.width} ${picture.height}" role="img">${
      strokes(pixels, picture.width, "#cfe8ff")
    }${
      others && strokes(pixels.map((isLit, at) => isLit !== others[at]), picture.width, "#ff4033")
    }</svg><figcaption class="dim">${name}</figcaption></figure>`;
  };
  const isAlike = golden?.bits === shown.bits;
  return markup`<div class="groups">${golden && !isAlike && screen("Golden", golden)}${
    screen(markup`Shown${file && markup`: <a href="${file}">${file}</a>`}`, shown)
  }${golden && !isAlike && screen("The pixels that differ, in red", shown, golden)}</div>`;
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
  const rows = results.map((
    { status, measurements },
    index,
  ) => [
    charts[index].set!.name,
    status,
    ...Object.keys(FIGURES).map((key) => key in measurements ? figure(measurements[key]) : "never"),
  ]);
  const series = [
    charts[0].series[0],
    ...charts.map((chart) => ({ ...chart.series[1], name: chart.set!.name })),
  ];
  return markup`<article class="card"><h3>${
    charts[0].set!.of
  } <small>gains compared</small></h3><div class="wide">${
    table([["Gains", "", ...Object.values(FIGURES)], ...rows])
  }</div>${
    figureBox(
      { kind: "lines", x: "s", y: "counts", series },
      "The position under each set of gains",
    )
  }</article>`;
}

export function surfaces(run: Run, files: ReadonlyMap<CheckResult, string>): Markup | false {
  const sets = groupBy(
    run.results.filter(({ chart }) => chart?.kind === "lines" && chart.set),
    ({ device, chart }) => `${device} ${chart?.kind === "lines" && chart.set!.of}`,
  );
  return section("In pictures", [
    ...[...sets.values()].map((results) => results.length > 1 && comparison(results)),
    ...worstFirst(run).map((result) => {
      const { chart, check, control } = result;
      const body = chart?.kind === "lines"
        ? figureBox(chart, `${check} of ${control}`)
        : chart?.kind === "grid"
        ? grid(chart)
        : chart?.kind === "picture" && screens(chart, files.get(result));
      return body && chartCard(run, result, body);
    }),
  ]);
}
