import type { Chart } from "../../../result/result.ts";
import type { Lane } from "../../content/lanes.ts";

/** Some times, and the limit that they are held against if there is one. */
export interface Distribution {
  series: Extract<Chart, { kind: "latency" }>["series"];
  limitMs?: number;
}

type GrooveChart = Extract<Chart, { kind: "groove" }>;

/** What the page's script draws in one box. */
export type Figure =
  | ({ kind: "histogram" } & Distribution)
  | ({ kind: "percentiles" } & Distribution)
  | Extract<Chart, { kind: "transfer" | "lines" }>
  | ({ kind: "roll" } & Omit<GrooveChart, "kind" | "steps">)
  | ({ kind: "steps" } & Pick<GrooveChart, "steps">)
  | {
    kind: "analyser";
    lanes: Lane[];
    startUs: number;
    endUs: number;
    markUs: number;
    byteUs: number;
  };

export type FigureOf<K extends Figure["kind"]> = Extract<Figure, { kind: K }>;
