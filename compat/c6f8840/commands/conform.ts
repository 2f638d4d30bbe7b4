import type { Use } from "../../use.ts";

export const holdsSubjects: Use[] = [
  {
    line: "conform golden silence.json --out out --json",
    prints: { version: 1, verdict: "pass" },
    files: { "out/result.json": /"conform\.pid"/ },
  },
  {
    line: 'conform silence.json --subject "sh subject.sh 0.3" --timeout 50 --name slow --json',
    code: 1,
    prints: { results: [{ check: "conform.debounce", status: "fail" }] },
    files: { "reports/slow/result.json": /subject\.sh/ },
  },
];

export const updatesGoldenFiles: Use[] = [
  {
    line: 'conform golden/debounce.json --subject "sh subject.sh 0" --update --dry-run --json',
    code: 1,
    prints: { dryRun: true, cases: 3, revisions: [{}, {}, {}], backups: [] },
    files: { "golden/debounce.json": /"press"/ },
  },
  {
    line: 'conform golden/debounce.json --subject "sh subject.sh 0" --update',
    files: { "golden/debounce.json": /"edges": ?\[\]/, "golden/debounce.json.1.bak": /"press"/ },
  },
];
