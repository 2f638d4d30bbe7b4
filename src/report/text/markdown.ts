import { plainText } from "../../files/plain_text.ts";
import type { Run } from "../../result/result.ts";
import {
  subjectOf,
  tally,
  verdictWord,
  withScope,
  worstFirst,
} from "../../result/verdict_words.ts";
import { cluesOf, tasksOf, whoOf } from "../content/digest.ts";

const MARKS = { fail: "❌", error: "🔌", marginal: "⚠️", pass: "✅", skip: "➖" };

/** Text that stays text: no markup, link, table cell or mention comes out of it. */
function escape(text: string): string {
  return plainText(text).replace(/[\\`*_[\]<>|~&#$]/g, "\\$&").replaceAll("@", "@\u200b");
}

/** A run as a comment for a pull request: what to mend, and everything else folded away. */
export function renderMarkdown(run: Run): string {
  const tasks = tasksOf(run).flatMap((task) => [
    `### ${MARKS[task.status]} ${escape(task.check)}`,
    "",
    ...task.results.map((result) => {
      const who = escape(whoOf(run, result));
      return `- ${who && `**${who}**: `}${escape(result.message)}`;
    }),
    ...cluesOf(task).map((clue) => `- Seen: ${escape(clue)}`),
    "",
    ...task.mend ? [`**Mend:** ${escape(task.mend)}`, ""] : [],
  ]);
  const rows = worstFirst(run).map((result) => {
    const cells = [result.check, whoOf(run, result), result.message].map(escape);
    return `| ${MARKS[result.status]} ${result.status} | ${cells.join(" | ")} |`;
  });
  const devices = run.devices.flatMap(({ name, rig, assumptions }) => [
    `${escape(name)}: ${escape(rig.description)}` +
    `${
      rig.firmware ? `, firmware \`${rig.firmware.sha256.slice(0, 12)}\`` : ""
    }, seed ${run.seed}.`,
    ...assumptions.map(escape),
    "",
  ]);
  return [
    `## ${MARKS[run.verdict]} linecheck ${verdictWord(run)}: ${
      escape(withScope(subjectOf(run), run))
    }`,
    "",
    `${tally(run)}.`,
    "",
    ...tasks,
    `<details><summary>All ${run.results.length} results</summary>`,
    "",
    "| Status | Check | Control | Measured |",
    "| --- | --- | --- | --- |",
    ...rows,
    "",
    "</details>",
    "",
    ...(run.notes ?? []).map(escape),
    ...devices,
  ].join("\n");
}
