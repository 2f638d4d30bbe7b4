import type { Use } from "../../use.ts";

const PASS = { status: "pass" };

export const checksAController: Use[] = [
  {
    line: "check pedal.jsonc --rig draft --only button.debounce --seed 7 --jobs 1 --out out --json",
    code: 1,
    prints: { version: 1, verdict: "fail", seed: 7, devices: [{ rig: { kind: "avr" } }] },
    results: { "button.debounce drums": { status: "fail" } },
    leavesOut: ["boot.quiet"],
    files: {
      "out/result.json": /"button\.debounce"/,
      "out/report.html": /<html/,
      "out/junit.xml": /<failure/,
      "out/summary.md": /button\.debounce/,
      "out/trace-1-button.debounce-drums.vcd": /\$enddefinitions/,
    },
  },
  {
    line: "check pedal.jsonc --only input.latency --seed 7 --jobs 2 --baseline results/good --json",
    results: {
      "baseline.latency input.latency drums": { ...PASS, measurements: { baselineP50: 1.073 } },
    },
    files: { "reports/show-pedal-1/result.json": /"baseline\.verdict"/ },
  },
];

export const checksSeveralThingsInShards: Use[] = [
  {
    line: "check pedal.jsonc profiles/script.yaml projects/master.lpproj --rig model " +
      "--only boot.quiet,button.mapping --only pot.range --shard 1/2 --name share-{take} --json",
    prints: {
      devices: [{ name: "Pedal", rig: { kind: "model" } }, { name: "script" }],
      projects: ["master.lpproj"],
      shard: { index: 1, count: 2 },
    },
    results: { "boot.quiet": PASS, "pot.range volume": PASS, "project.bindings": PASS },
    files: { "reports/share-1/result.json": /"shard"/ },
  },
];

export const playsScenariosAndSoaks: Use[] = [
  {
    line: "check pedal.jsonc --scenario scenarios/intro.yaml --scenario scenarios/tap.json " +
      "--update --json",
    results: { "scenario.golden Intro": PASS, "scenario.steps tap": PASS },
    files: { "scenarios/tap.golden.json": /B0 14 7F[^]*B0 14 00/ },
  },
  {
    line: "check pedal.jsonc --rig model --soak 1m30s --part 2-3 --json",
    results: { "soak.worst": { ...PASS, measurements: { seconds: 60 } } },
  },
];

export const checksFirmwareWithNoProfile: Use[] = [
  {
    line: "check firmware/pedal.hex --only boot.quiet --out out --json",
    results: { "boot.quiet": PASS },
    files: { "out/learned.yaml": /D2.*cc: 20/ },
  },
];
