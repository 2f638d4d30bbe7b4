import { figure } from "../../maths/wording.ts";
import type { CheckResult, Run } from "../../result/result.ts";
import { worstFirst } from "../../result/verdict_words.ts";
import { whoOf } from "../content/digest.ts";
import { roundTripFigures } from "../text/round_trip.ts";
import type { Distribution } from "./browser/figure.ts";
import { figureBox } from "./figure_box.ts";
import { type Markup, markup } from "./markup.ts";
import { badge, section } from "./parts.ts";

const TIMED = [
  "count",
  "lost",
  "min",
  "p50",
  "p95",
  "p99",
  "max",
  "mean",
  "stddev",
  "jitter",
  "uncertainty",
  "stalled",
];

function figureList(figures: [name: string, value: number][]): Markup {
  return markup`<dl class="figures">${
    figures.map(([name, value]) => markup`<div><dt>${name}</dt><dd>${figure(value)}</dd></div>`)
  }</dl>`;
}

function distribution({ limitMs, series }: Distribution, name: string): Markup {
  return markup`<div class="pair">
${figureBox({ kind: "histogram", limitMs, series }, `Histogram of ${name}`)}
${figureBox({ kind: "percentiles", limitMs, series }, `Percentiles of ${name}`)}</div>`;
}

export function chartCard(run: Run, result: CheckResult, body: Markup): Markup {
  return markup`<article class="card"><h3>${badge(result.status)} ${
    whoOf(run, result)
  } <small>${result.check}</small></h3>
<p>${result.message}.</p>${body}</article>`;
}

export function latencies(run: Run): Markup | false {
  return section(
    "Latency",
    worstFirst(run).map((result) => {
      const { chart, measurements, check, control } = result;
      if (chart?.kind !== "latency" || chart.series.length === 0 || check === "link.roundtrip") {
        return false;
      }
      const figures = figureList(
        TIMED.filter((name) => name in measurements).map((name) => [name, measurements[name]]),
      );
      return chartCard(
        run,
        result,
        markup`${figures}${distribution(chart, `${check} ${control ?? ""}`)}`,
      );
    }),
    "Times are in milliseconds: from a contact or a wiper to the last bit sent, and from the last bit received to a light." +
      (run.devices.some(({ rig }) => rig.staysOn)
        ? " The rig's own delay is in them: each may read too long by its uncertainty."
        : "") +
      (run.devices.some(({ rig }) => rig.timing === "modelled")
        ? " They are modelled, not measured."
        : ""),
  );
}

export function roundTrips(run: Run): Markup | false {
  return section(
    "Round trip",
    worstFirst(run).map((result) => {
      const { chart, check } = result;
      if (chart?.kind !== "latency" || check !== "link.roundtrip") return false;
      const groups = Object.entries(roundTripFigures(result))
        .map(([title, figures]) => markup`<div><h4>${title}</h4>${figureList(figures)}</div>`);
      const { limitMs, series, noiseMs } = chart;
      const noise = noiseMs && markup`<h4>The host's own noise</h4>
<p class="dim">How late the measuring thread was, at worst in each 5 ms. A probe that met such a delay is not held against the device.</p>
${distribution({ series: [{ name: "host noise", samplesMs: noiseMs }] }, "the host's noise")}`;
      return chartCard(
        run,
        result,
        markup`<div class="groups">${groups}</div>${
          series.length > 0 && distribution({ limitMs, series }, check)
        }${noise}`,
      );
    }),
    "From handing a probe to the port until the last byte of its echo.",
  );
}

export function transferCurves(run: Run): Markup | false {
  return section(
    "Pots",
    worstFirst(run).map((result) =>
      result.chart?.kind === "transfer" &&
      chartCard(run, result, figureBox(result.chart, `Transfer curve of ${result.control}`))
    ),
    "The gap between the two curves is the hysteresis. Drag to zoom, double-click to go back.",
  );
}
