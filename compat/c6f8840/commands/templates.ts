import type { Use } from "../../use.ts";

const SIDES = "songs/base.jsonc songs/master.jsonc songs/opener.jsonc";

// The master has four changes: a label, and the mixer's master, drums (a conflict) and bass.

export const mergesATemplate: Use[] = [
  {
    line: `template merge ${SIDES} --reject /mixer --accept 3 --out merged.jsonc ` +
      "--patch patch.json --html merge.html --json",
    prints: { merged: { mixer: { master: -3, drums: 1, bass: 0 } }, conflicts: [] },
    files: {
      "merged.jsonc": /"Hall"[^]*The drums are loud/,
      "patch.json": /\/mixer\/drums/,
      "merge.html": /<html/,
    },
  },
  {
    line: `template merge ${SIDES} --interactive --json`,
    input: "y\nn\nn\ny\n",
    prints: { merged: { mixer: { master: -3, drums: -2, bass: 2 } } },
  },
  {
    line: `template merge ${SIDES} -i --json`,
    input: "y\ny\ny\nn\n",
    prints: { merged: { mixer: { master: -6, drums: 1, bass: 0 } } },
  },
];

export const failsAMergeWithAConflict: Use[] = [
  { line: `template merge ${SIDES}`, code: 1, says: /\/mixer\/drums/ },
];

export const refreshesAProject: Use[] = [
  {
    line: "template status --check --html status.html --json",
    code: 1,
    prints: { projects: [{ behind: 4 }] },
    files: { "status.html": /<html/ },
  },
  {
    line: "template refresh songs --dry-run --interactive --html refresh.html --json",
    input: "y\nn\ny\ny\n",
    prints: { dryRun: true, projects: [{ rejected: [{ path: "/mixer/master" }] }] },
    files: { "songs/opener.jsonc": /"label": "Reverb"/, "refresh.html": /<html/ },
  },
  {
    line: "template refresh songs/opener.jsonc --reject 1,2 --accept /mixer/drums -i",
    input: "n\n",
    files: {
      "songs/opener.jsonc": /"master": -3, "drums": 1, "bass": 0/,
      "songs/opener.jsonc.1.bak": /"drums": -2/,
    },
  },
  { line: "template status songs/opener.jsonc --check" },
];

export const linksProjects: Use[] = [
  {
    line: "template unlink songs --json",
    prints: { projects: [{ project: "songs/opener.jsonc" }] },
    noFiles: ["songs/opener.jsonc.link"],
  },
  {
    line: "template link songs/master.jsonc songs/opener.jsonc --base songs/base.jsonc --json",
    prints: { projects: [{ outcome: "linked" }] },
    files: { "songs/opener.jsonc.link": /"master": ?-3/ },
  },
  {
    line: "template link songs/master.jsonc songs/encore.jsonc songs/finale.yaml --create",
    files: { "songs/encore.jsonc": /"Hall"/, "songs/finale.yaml.link": /master\.jsonc/ },
  },
];

export const resolvesAWidget: Use[] = [
  {
    line: "template resolve songs/opener.jsonc --global songs/defaults.json --widget reverb --json",
    prints: { widgets: [{ id: "reverb", values: { range: [0, 100] } }] },
  },
];
