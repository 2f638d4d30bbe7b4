import { plainText } from "../../files/plain_text.ts";
import { type Groove, stepped } from "../../groove/groove.ts";
import { count, figure } from "../../maths/wording.ts";
import { columns } from "./columns.ts";

export function renderSteps(groove: Groove): string {
  const { name, about, grid, beats, points } = groove;
  const rows = stepped(groove, grid!).map(({ step, deviation, velocity }, index) => [
    String(step + 1),
    figure(Math.round(1e4 * points[index].at) / 1e4),
    `${deviation >= 0.0005 ? "+" : ""}${(Math.round(1000 * deviation) / 10 + 0).toFixed(1)}%`,
    String(velocity ?? ""),
    String(points[index].notes ?? ""),
  ]).sort(([a], [b]) => Number(a) - Number(b));
  const heading = [
    "Step",
    "Beat",
    "Offset",
    ...["Velocity", "Notes"].map((title, i) => rows.some((row) => row[3 + i]) ? title : ""),
  ];
  return [
    plainText(
      `${name}: ${count(Number(figure(beats)), "beat")} of ${grid}${about ? `. ${about}` : ""}`,
    ),
    ...columns([heading, ...rows], "  "),
  ].join("\n");
}
