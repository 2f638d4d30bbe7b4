// The whole rig on one printed page.

import { groupBy } from "../../maths/ordered.ts";
import { figure } from "../../maths/wording.ts";
import { type Run, verdictOf } from "../../result/result.ts";
import { goWord, scopeOf, tally } from "../../result/verdict_words.ts";
import { tasksOf, whoOf } from "../content/digest.ts";
import { type Markup, markup } from "./markup.ts";
import { badge, scopeNote } from "./parts.ts";

/** Rows and tasks share the page: what is sound gives way first. */
const [MOST_LINES, LEAST_TASKS, LONGEST_TEXT] = [26, 3, 150];

const short = (text: string, most = LONGEST_TEXT): string =>
  text.length > most ? `${text.slice(0, most)}…` : text;

export function sheet(run: Run): Markup {
  const all = [...groupBy(run.results, ({ device = "" }) => device)].map(([name, results]) => ({
    name,
    results,
    verdict: verdictOf(results),
  })).sort((a, b) => Number(a.verdict === "pass") - Number(b.verdict === "pass"));
  const tasks = tasksOf(run);
  const shown = all.slice(0, MOST_LINES - 2 * Math.min(LEAST_TASKS, tasks.length));
  const listed = tasks.slice(0, Math.floor((MOST_LINES - shown.length) / 2));
  const rows = shown.map(({ name, results, verdict }) => {
    const { rig } = run.devices.find((each) => each.name === name) ?? {};
    const times = results.filter(({ check, measurements }) =>
      check === "input.latency" && "p99" in measurements
    ).map(({ measurements }) => measurements.p99);
    return markup`<tr><td>${badge(verdict)}</td><td><b>${short(name, 32)}</b></td><td>${
      tally({ results })
    }</td><td>${
      rig ? [rig.timing, rig.firmware?.sha256.slice(0, 8)].filter(Boolean).join(", ") : "project"
    }</td><td>${times.length > 0 && `${figure(Math.max(...times))} ms`}</td></tr>`;
  });
  const unshown = all.slice(shown.length);
  return markup`<header class="card sheet ${run.verdict}">
<h1><span class="verdict">${goWord(run)}</span> ${
    all.filter(({ verdict }) => verdict === "pass").length
  } of ${all.length} ${scopeOf(run) ? "passed" : "are ready"}${scopeNote(run)}</h1>
<p class="dim">${run.startedAt.replace(/T(.{5}).*/, " $1")} UTC. ${tally(run)}.</p>
<table><thead><tr><th></th><th>Controller or project</th><th>Checks</th><th>How</th><th>Press, p99</th></tr></thead><tbody>${rows}</tbody></table>
${
    unshown.length > 0 &&
    markup`<p>And ${unshown.length} more, of which ${
      unshown.filter(({ verdict }) => verdict === "pass").length
    } are ready.</p>`
  }
${
    listed.map(({ status, check, results: [first, ...more] }, index) =>
      markup`<p>${badge(status)} <a href="#task-${index}">${check}</a> <b>${
        short(whoOf(run, first), 50)
      }${more.length > 0 && ` and ${more.length} more`}:</b> ${short(first.message)}</p>`
    )
  }
${
    tasks.length > listed.length &&
    markup`<p>And ${tasks.length - listed.length} more, in the whole report.</p>`
  }
</header>`;
}
