import type { Run } from "../../result/result.ts";
import { worstFirst } from "../../result/verdict_words.ts";
import { describeBestFit, noteRows } from "../text/groove_table.ts";
import { chartCard } from "./chart_sections.ts";
import { figureBox } from "./figure_box.ts";
import { type Markup, markup } from "./markup.ts";
import { section, table } from "./parts.ts";

const LISTED_NOTES = 500;

export function grooves(run: Run): Markup | false {
  return section(
    "Groove",
    worstFirst(run).map((result) => {
      const { chart, groove } = result;
      if (chart?.kind !== "groove" || !groove) return false;
      const { steps, roll, ...time } = chart;
      const rows = noteRows(groove, LISTED_NOTES);
      const list = rows.length > 0 &&
        markup`<details${rows.length <= 12 && markup` open`}><summary>Notes that are not in place${
          groove.notes.length > LISTED_NOTES && `: the first ${LISTED_NOTES}; result.json has more`
        }</summary>${table(rows)}</details>`;
      return chartCard(
        run,
        result,
        markup`<p class="dim">${describeBestFit(groove)}</p>
<h4>Piano roll</h4>${
          figureBox(
            { ...time, kind: "roll", roll },
            "Piano roll of played, expected and actual notes",
          )
        }
<h4>Offset at each step</h4>${
          figureBox({ kind: "steps", steps }, "Offset from the straight grid at each step")
        }${list}`,
      );
    }),
    "The roll opens at the worst note. Drag to zoom, double-click for all of it, and slide to move along.",
  );
}
