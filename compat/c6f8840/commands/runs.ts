import type { Use } from "../../use.ts";

export const comparesAndMergesRuns: Use[] = [
  {
    line: "compare results/good/result.json 1 --out compared --json",
    results: { "baseline.verdict": { status: "pass" } },
    files: { "compared/result.json": /"baseline\.latency"/ },
  },
  {
    line: "compare pinned results/good --name compared",
    files: { "reports/compared/result.json": /"baseline\.latency"/ },
  },
  {
    line: "merge results/shard-1 results/shard-2/result.json --out merged --json",
    results: { "boot.quiet": { status: "pass" }, "button.mapping drums": { status: "pass" } },
    files: { "merged/report.html": /<html/ },
  },
  { line: "merge 2 --name merged", code: 1, files: { "reports/merged/junit.xml": /<failure/ } },
];

export const keepsAHistory: Use[] = [
  {
    line: "history rerun 1 --json",
    prints: { seed: 7 },
    results: { "input.latency drums": { status: "pass" }, "pot.range volume": { status: "pass" } },
    files: { "reports/show-pedal-1/result.json": /"pot\.range"/ },
  },
  {
    line: "history list --limit 1 --json",
    prints: {
      runs: [{ id: 3 }, { id: 1, isPinned: true }],
      profiles: [{ name: "Pedal", lastRun: 3 }],
      trends: [{ device: "Pedal", rig: "avr", runs: [{ id: 1, p99Ms: 1.108 }, {}, {}] }],
    },
  },
  { line: "history --device nobody --json", prints: { runs: [] } },
  { line: "history pin 2 3 --json", prints: { pinned: [2, 3] } },
  { line: "history unpin 1 2 --json", prints: { unpinned: [1, 2] } },
  { line: "history remove 1 --json", prints: { removed: [1] } },
  {
    line: "history list --device ped --json",
    prints: { runs: [{ id: 3, isPinned: true }, { id: 2, isPinned: false }] },
  },
  {
    line: "history names --report {project}/{date}-{time} --capture {device} --json",
    prints: { names: { report: "{project}/{date}-{time}", capture: "{device}" } },
    files: { "home/settings.json": /\{project\}\/\{date\}-\{time\}/ },
  },
];
