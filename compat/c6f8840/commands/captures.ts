import type { Use } from "../../use.ts";

export const analyzesRecordings: Use[] = [
  {
    line:
      "analyze captures/night.cbor --profile pedal.jsonc --bpm 121 --jitter 0.3 --out out --json",
    code: 1,
    results: {
      "capture.double-trigger drums (Pedal)": { status: "fail" },
      "capture.clock-jitter Clock": { status: "fail", margin: { limit: 0.3 } },
      "capture.clock-drift Clock": { status: "fail" },
    },
    files: { "out/result.json": /"capture\.dropout"/ },
  },
  {
    // At the usual rate its presses are too far apart to be a fault.
    line: "analyze captures/jack.txt --rate 192000 --name log",
    code: 1,
    files: { "reports/log/result.json": /"capture\.double-trigger"/ },
  },
];

export const makesAScenario: Use[] = [
  {
    line: "scenario captures/jack.txt --profile pedal.jsonc --out made.yaml --rate 8000 " +
      "--from 0.2s --to 0:02 --json",
    prints: { version: 1, file: "made.yaml", steps: 3, leftOut: 0 },
    files: { "made.yaml": /wait: 250[^]*press: drums/ },
  },
];
